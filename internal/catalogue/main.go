// Command catalogue searches for entries of the catalogue that ships with arpsearch. In the
// root of a clone:
//
//	go run ./internal/catalogue -budget 4 96:1/2@1e-5 96:1/2@1e-5:16 lte:56
//
// It adds a winner unless the known code needs less, and notes the gain or the loss either way.
// It never replaces an entry: people may have encoded data with it.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/arpsearch/arpsearch/internal/search/finder"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/search"
)

const (
	catalogueFile = "published/data/catalogue.jsonl"
	gainsFile     = "docs/gains.csv"
)

func main() {
	budget := flag.Int("budget", 2, "the shards of each search")
	seed := flag.Uint64("seed", 1, "the seed of the searches and of the noise")
	flag.Parse()
	if err := run(context.Background(), flag.Args(), *budget, *seed); err != nil {
		fmt.Fprintln(os.Stderr, "catalogue:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, names []string, budget int, seed uint64) error {
	if budget < 1 || len(names) == 0 {
		return errors.New("give a -budget of 1 or more, and names such as 96:1/2@1e-5:16 or lte:56")
	}
	var orders []order
	have := published.Catalogue()
	for _, name := range names {
		o, err := parseOrder(name, budget, seed, have)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if slices.ContainsFunc(orders, func(earlier order) bool { return earlier.name == o.name }) {
			return fmt.Errorf("%s is named twice", name)
		}
		orders = append(orders, o)
	}
	if err := write(nil, nil); err != nil {
		return fmt.Errorf("run it in the root of a clone: %w", err)
	}
	j := judge{}
	for _, o := range orders {
		entries, added, err := fill(ctx, o.modelled(have), j)
		if err != nil && len(entries) > 0 {
			// The search may have taken an hour, so its winner is printed.
			err = errors.Join(err, json.NewEncoder(os.Stdout).Encode(entries))
		}
		if err != nil {
			return err
		}
		if added {
			have = append(have, entries...)
		}
	}
	return nil
}

// fill searches for an order, judges the winner and writes the outcome. It returns the winner even if it then fails.
func fill(ctx context.Context, o order, j judge) (entries []metrics.Record, added bool, err error) {
	if entries, err = find(ctx, o); err != nil {
		return entries, false, err
	}
	rows, err := j.rows(ctx, o, entries)
	if err != nil {
		return entries, false, err
	}
	return entries, rows[0].added, write(entries, rows)
}

// noStore keeps no checkpoint.
type noStore struct{}

func (noStore) Checkpoint(string) ([]byte, error)                      { return nil, nil }
func (noStore) SaveCheckpoint(string, []byte, ...metrics.Record) error { return nil }

// find returns the winner of an order's search, as an entry for each of its rates.
func find(ctx context.Context, o order) ([]metrics.Record, error) {
	stage := ""
	progress := func(_ int, elapsed time.Duration, p search.Progress) {
		if now, _, _ := strings.Cut(p.Stage, ","); now != stage {
			stage = now
			fmt.Fprintln(os.Stderr, o.name, elapsed.Round(time.Second), stage)
		}
	}
	f := finder.Finder{Store: noStore{}, Budget: o.budget, Progress: progress}
	entries, err := f.Find(ctx, finder.Request{Settings: o.settings})
	for i, r := range entries {
		entries[i].Name, entries[i].Origin = o.nameOf(r), metrics.Origin{Command: o.command(), Seed: o.settings.Seed}
		err = errors.Join(err, metrics.Verify(r))
	}
	return entries, err
}

func write(entries []metrics.Record, rows []row) error {
	var lines, gains []byte
	for i, r := range entries {
		gains = fmt.Appendln(gains, rows[i])
		if rows[i].added {
			line, err := json.Marshal(r)
			if err != nil {
				return err
			}
			lines = append(append(lines, line...), '\n')
		}
	}
	fmt.Printf("%s", gains)
	return errors.Join(appendTo(catalogueFile, lines), appendTo(gainsFile, gains))
}

func appendTo(path string, lines []byte) error {
	out, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = out.Write(lines)
	return errors.Join(err, out.Close())
}
