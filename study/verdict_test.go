package study_test

import (
	"testing"

	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

func TestSummaryNamesTheStrongestRivalAndTheUnmeasured(t *testing.T) {
	rival := func(name string, db float64) study.Rival {
		return study.Rival{Name: name, Gain: &sim.Estimate{DB: db, Low: db - 0.1, High: db + 0.1}}
	}
	for want, rivals := range map[string][]study.Rival{
		"It needs 0.20 dB less than b.":                                                 {rival("a", 1), rival("b", 0.2)},
		"It needs 1.00 dB less than a. Not measured: b.":                                {rival("a", 1), {Name: "b"}},
		"The search found nothing clearly better than a at this BLER.":                  {rival("a", 0.05)},
		"The search found nothing better than a at this BLER: that needs 0.30 dB less.": {rival("a", -0.3)},
	} {
		if got := (study.Verdict{Needed: metrics.Needed{BLER: 1e-3}, Rivals: rivals}).Summary(); got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}
