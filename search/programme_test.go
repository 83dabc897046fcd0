package search

import (
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/search/driver"
)

func TestOnlyOneLongCodeThatIsCountedHasEasierTrials(t *testing.T) {
	half, third := design.Rate{Num: 1, Den: 2}, design.Rate{Num: 1, Den: 3}
	for name, c := range map[string]struct {
		Settings
		trials float64
	}{
		"a long code":   {Settings{K: 1504, TargetBLER: 1e-4}, 1e-3},
		"a short code":  {Settings{K: 96, TargetBLER: 1e-4}, 1e-4},
		"a high target": {Settings{K: 1504, TargetBLER: 1e-3}, 1e-3},
		"a floor":       {Settings{K: 1504, TargetBLER: 5e-5}, 5e-5},
		"a family":      {Settings{K: 1504, TargetBLER: 1e-4, Rate: half, Lowest: third}, 1e-4},
		"a drop-in":     {Settings{K: 1504, TargetBLER: 1e-4, Rates: []design.Rate{half}}, 1e-4},
	} {
		if p := c.programme(); p.goal.BLER != c.trials || p.eased != (c.trials != c.TargetBLER) {
			t.Errorf("%s: %+v", name, p)
		}
	}
}

// The shards must race where the code meets the target itself, and not the easier goal.
func TestTheMarkMovesOnFromAnEasierGoal(t *testing.T) {
	masks := design.Masks{X: "1", Parity: []design.Mask{"10"}}
	o, err := Options{Settings: Settings{K: 1024, Masks: &masks, Q: 8, TargetBLER: 1e-4}}.complete()
	if err != nil {
		t.Fatal(err)
	}
	r := newRacing(&o)
	if _, err := driver.Plan(t.Context(), r, o.forDriver()); err != nil {
		t.Fatal(err)
	}
	// LTE's code of this size and rate needs about 1.67 dB for 1e-3, and 1.84 dB for 1e-4.
	if db := r.Marks[0].EbN0; db < 1.72 || db > 1.95 {
		t.Errorf("the mark is at %g dB", db)
	}
}
