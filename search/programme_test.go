package search

import (
	"context"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/search/race"
	"github.com/arpsearch/arpsearch/published"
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

// A linear interleaver has a floor far above the target, which must cost it the lead.
func TestAFinalistWithAFloorIsDropped(t *testing.T) {
	code, _ := published.Lookup("lte:1024:1/2")
	linear := code.Design.(design.Turbo)
	linear.Interleaver = design.Interleaver{P: 33, S: []int{0}}
	var trials []*trial
	for _, d := range []design.Design{linear, code.Design} {
		trials = append(trials, &trial{builds: []*race.Entrant{race.Enter([]design.Design{d})}})
	}
	var r racing
	r.Settings, r.Marks = Settings{K: 1024, TargetBLER: 1e-4}, []race.Mark{{EbN0: 1.67, Slope: 12}}
	sound, err := r.backToTarget(t.Context(), 2, trials, nil)
	if db := r.Marks[0].EbN0; err != nil || !slices.Equal(sound, trials[1:]) || db < 1.72 || db > 1.95 {
		t.Errorf("%d finalists stay, at %+v; %v", len(sound), r.Marks, err)
	}

	late, cancel := context.WithCancel(t.Context())
	cancel()
	r.Marks = []race.Mark{{EbN0: 1.67, Slope: 12}}
	if sound, _ = r.backToTarget(late, 2, trials, nil); len(sound) != 2 || r.Marks[0].EbN0 != 1.86 {
		t.Errorf("without time, %d finalists stay, at %+v", len(sound), r.Marks)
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
