package main

import (
	"bytes"
	"encoding/json"
	"regexp"
	"testing"

	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

func TestOnlyRepeatableGainsAreAdded(t *testing.T) {
	have := published.Catalogue()[:1]
	for name, c := range map[string]struct {
		command string
		gain    float64
		have    []metrics.Record
		want    string
	}{
		"a gain":   {"--budget 2 --db x.db --json", 0.1, nil, `"catalogue:32:1/5@1e-8".*"command":"arpsearch search --budget 2",`},
		"a loss":   {"--budget 2", -0.01, nil, "not shown to be as good"},
		"timed":    {"--budget 2 --time 9s", 0.1, nil, "can be repeated"},
		"an entry": {"--budget 2", 0.1, have, "already"},
	} {
		r := have[0]
		r.Origin.Command, r.Needed = "arpsearch search "+c.command, metrics.Needed{BLER: 1e-8, EbN0: 5}
		v := study.Verdict{Design: r.Design.ID(), K: 32, Rate: r.NominalRate(), BLER: 1e-8}
		v.Rivals = []study.Rival{{Name: "theirs", Gain: &sim.Estimate{DB: c.gain}}}
		search, err := json.Marshal(study.Found{Designs: []metrics.Record{r}, Verdicts: []study.Verdict{v}})
		if err != nil {
			t.Fatal(err)
		}
		lines, err := entries(bytes.NewReader(search), c.have)
		if err != nil {
			lines = []byte(err.Error())
		}
		if !regexp.MustCompile(c.want).Match(lines) {
			t.Errorf("%s gives %s", name, lines)
		}
	}
}
