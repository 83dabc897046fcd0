// Command catalogue adds the winners of searches to the catalogue that ships with arpsearch.
// In the root of a clone:
//
//	arpsearch search --k 96 --rate 1/2 --target-bler 1e-8 --budget 8 --limit 1 --json | go run ./internal/catalogue
//
// It takes only what a budget finds again, and what is not worse than the known codes.
// It never replaces an entry: people may have encoded data with it.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/study"
)

const file = "published/data/catalogue.jsonl"

// dropInLoss is the dB that a drop-in may lose at one rate, since it must serve them all.
const dropInLoss = 0.05

// incidental matches the flags that do not bear on what a search finds.
var incidental = regexp.MustCompile(` --(json|resume|quiet|(db|workers)[ =]\S+)`)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "catalogue:", err)
		os.Exit(1)
	}
}

func run() error {
	lines, err := entries(os.Stdin, published.Catalogue())
	if err != nil {
		return err
	}
	out, err := os.OpenFile(file, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = out.Write(lines)
	return errors.Join(err, out.Close())
}

// entries returns a line for each verdict in the JSON of a search, or none if one is refused.
func entries(search io.Reader, have []metrics.Record) (lines []byte, err error) {
	var found study.Found
	if err := json.NewDecoder(search).Decode(&found); err != nil {
		return nil, fmt.Errorf("the input is not the JSON of a search: %w", err)
	}
	if len(found.Verdicts) == 0 {
		return nil, errors.New("the search has no verdict")
	}
	for _, v := range found.Verdicts {
		i := slices.IndexFunc(found.Designs, func(r metrics.Record) bool { return r.Design.ID() == v.Design })
		if i < 0 {
			return nil, fmt.Errorf("design %s of a verdict is missing", v.Design)
		}
		r, err := entry(found.Designs[i], v)
		if err != nil {
			return nil, fmt.Errorf("design %s: %w", v.Design, err)
		}
		taken := func(old metrics.Record) bool { return old.Name == r.Name || old.Design.ID() == v.Design }
		if i := slices.IndexFunc(have, taken); i >= 0 {
			return nil, fmt.Errorf("the catalogue has %s already", have[i].Name)
		}
		line, err := json.Marshal(r)
		if err != nil {
			return nil, err
		}
		lines = append(append(lines, line...), '\n')
	}
	return lines, nil
}

// entry names a winner, and keeps of its origin what finds it again.
func entry(r metrics.Record, v study.Verdict) (metrics.Record, error) {
	t, ok := system.Turbo(r.Design, system.Contains)
	switch command := r.Origin.Command; {
	case !ok || !r.Needed.Known() || r.Needed.Link != "":
		return r, errors.New("it was not found for a target BLER with the default channel and decoder")
	case !strings.Contains(command, " --budget") || strings.Contains(command, " --time"):
		return r, errors.New("only a search with --budget and without --time can be repeated")
	}
	target, mayLose := published.Target{BLER: v.BLER, States: 1 << t.Component.Memory()}, 0.0
	r.Name = fmt.Sprintf("catalogue:%d:%v%v", v.K, v.Rate, target)
	if t.RateMatching != nil && t.RateMatching.Type == design.MatchLTE {
		r.Name, mayLose = fmt.Sprintf("catalogue:lte:%d:%v", v.K, v.Rate), dropInLoss
	}
	for _, rival := range v.Rivals {
		if rival.Gain == nil || rival.Gain.DB < -mayLose {
			return r, fmt.Errorf("it was not shown to be as good as %s", rival.Name)
		}
	}
	r.Origin = metrics.Origin{Command: incidental.ReplaceAllString(r.Origin.Command, ""), Seed: r.Origin.Seed}
	return r, metrics.Verify(r)
}
