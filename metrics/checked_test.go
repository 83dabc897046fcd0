package metrics_test

import (
	"context"
	"errors"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/published"
)

func designNamed(t *testing.T, name string) design.Design {
	t.Helper()
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return code.Design
}

func TestACheckCutShortNeverRanks(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	weakest := metrics.Record{Design: designNamed(t, "lte:40"), Dmin: dmin.Result{Upper: 1, Witness: []int{0}}}
	type method = func(context.Context, design.Design, dmin.Options) (metrics.Record, error)
	for _, name := range []string{"lte:1504:4/5", "qctc:992:4/5", "precoded:1504:4/5:hybrid", "btc:424:1/2"} {
		for _, measure := range []method{metrics.Estimate, metrics.Prove} {
			r, err := measure(ended, designNamed(t, name), dmin.Options{})
			if !errors.Is(err, context.Canceled) || r.Checked() {
				t.Fatalf("%s: error %v, checked %v", name, err, r.Checked())
			}
			if metrics.Compare(weakest, r) >= 0 || len(metrics.Front([]metrics.Record{r})) > 0 {
				t.Errorf("%s ranks with the bound %d", name, r.Dmin.Upper)
			}
			if merged, err := metrics.Merge(metrics.Describe(r.Design), r); err != nil || merged.Checked() {
				t.Errorf("%s: merging gives error %v, checked %v", name, err, merged.Checked())
			}
		}
	}
}

func TestAProofCutShortAfterItsCheckRanks(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := dmin.Options{Terms: 20, Checkpoint: func([]byte) error { cancel(); return nil }}
	r, err := metrics.Prove(ctx, designNamed(t, "lte:320"), options)
	if !errors.Is(err, context.Canceled) || !r.Checked() {
		t.Errorf("error %v, checked %v", err, r.Checked())
	}
}

func TestAPredictionFollowsItsTargetAndItsCodewords(t *testing.T) {
	predicted := func(distance int, target float64) metrics.Record {
		r := metrics.Record{Design: designNamed(t, "lte:96"), Details: map[string]float64{},
			Dmin: dmin.Result{Upper: distance, Multiplicity: 10, Witness: []int{0}}}
		r.SetPrediction(0.5, target)
		return r
	}
	lighter := predicted(5, 1e-3)
	lighter.Details = nil
	for _, c := range []struct{ later, want metrics.Record }{
		{predicted(12, 1e-8), predicted(12, 1e-8)},
		{lighter, predicted(5, 1e-3)},
	} {
		first := predicted(12, 1e-3)
		got, err := metrics.Merge(first, c.later)
		ebn0 := got.Details["predicted_ebn0_db"]
		if err != nil || ebn0 != c.want.Details["predicted_ebn0_db"] || ebn0 <= first.Details["predicted_ebn0_db"] ||
			got.Details["predicted_bler"] != c.want.Details["predicted_bler"] {
			t.Errorf("details %v, error %v; want %v", got.Details, err, c.want.Details)
		}
	}
}
