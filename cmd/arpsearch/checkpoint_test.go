package main

import (
	"context"
	"testing"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/search"
)

// FuzzCheckpoints reads saved proofs and searches, and does no work on them.
func FuzzCheckpoints(f *testing.F) {
	d := resolve.Default()
	d.K, d.Interleaver = 16, design.Interleaver{P: 3, S: []int{0, 4}}
	proof, _, err := dmin.Plan(f.Context(), d, dmin.Options{})
	check(f, err)
	f.Add(proof)
	plan, err := search.Plan(f.Context(), search.Options{Settings: search.Settings{K: 16, Q: 4, Masks: &d.Masks}})
	check(f, err)
	f.Add(plan)
	ended, cancel := context.WithCancel(f.Context())
	cancel()
	f.Fuzz(func(t *testing.T, state []byte) {
		if merged, _, err := dmin.Merge(state, state); err == nil {
			if r, _ := metrics.Prove(ended, d, dmin.Options{Workers: 1, Resume: merged}); r.Measured() {
				check(t, metrics.Verify(r))
			}
		}
		if outcome, err := search.RunShard(ended, state, 0); err == nil {
			t.Errorf("a shard that could not run has the outcome %s", outcome)
		}
	})
}
