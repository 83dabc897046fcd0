package search

import (
	"context"
	"errors"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/search/race"
	"github.com/arpsearch/arpsearch/search/internal/layers"
)

// planned is a search that lends its run to a test, once the plan is made.
type planned struct {
	*racing
	then func(*driver.Run)
}

func (p planned) Plan(ctx context.Context, run *driver.Run) error {
	err := p.racing.Plan(ctx, run)
	if err == nil {
		p.then(run)
	}
	return err
}

// The newcomer leads until the check finds the light codewords of an interleaver that permutes nothing.
// That calls for more laps of the other, for which there is no time.
func TestACheckedDesignOutlastsTheLapsUnlessThereIsABudget(t *testing.T) {
	linear := func(p int) design.Interleaver { return design.Interleaver{P: p, S: []int{0, 0, 0, 0}} }
	masks := design.Masks{X: "1", Parity: []design.Mask{"10"}}
	o, err := Options{Settings: Settings{K: 176, Masks: &masks, TargetBLER: 5e-5, Start: new(linear(13))}}.complete()
	if err != nil {
		t.Fatal(err)
	}
	late, cancel := context.WithCancel(t.Context())
	cancel()
	const laps = 4
	r := newRacing(&o)
	admit := func(run *driver.Run) {
		r.Contenders[0].Tallies = []race.Tally{{Laps: laps / 2, Sum: laps / 2 * o.TargetBLER}}
		out := raced{outcome{Candidate: &layers.Candidate{Interleaver: linear(1)}}, []race.Tally{{Laps: laps}}}
		o.Budget = 0
		contenders, found, err := r.admit(late, run, r.Contenders, out, laps)
		if err != nil || len(contenders) != 2 || len(found) != 1 || contenders[1].Records[0].Design.ID() != found[0].Design.ID() {
			t.Errorf("against the clock: %d contenders, %d checked, %v", len(contenders), len(found), err)
		}
		o.Budget = 1
		contenders, found, err = r.admit(late, run, r.Contenders, out, laps)
		if !errors.Is(err, context.Canceled) || len(contenders) != 1 || len(found) != 1 {
			t.Errorf("under a budget: %d contenders, %d checked, %v", len(contenders), len(found), err)
		}
	}
	if _, err := driver.Plan(t.Context(), planned{r, admit}, o.forDriver()); err != nil {
		t.Fatal(err)
	}
}
