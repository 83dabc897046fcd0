package search_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
)

// TestADesignIsStoredBeforeThePlan stops a long search at its first stored design.
func TestADesignIsStoredBeforeThePlan(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var stage string
	var state []byte
	var stored []metrics.Record
	o := search.Options{Time: time.Hour}
	o.K, o.Masks = 176, &design.Masks{X: "1", Parity: []design.Mask{"1000"}}
	o.Progress = func(p search.Progress) { stage = p.Stage }
	o.Save = func(saved []byte, found []metrics.Record) error {
		if state == nil && stage != "building a first design" {
			t.Errorf("the first design is stored while %s", stage)
		}
		if state == nil {
			state, stored = saved, found
		}
		stop()
		return nil
	}
	found, err := search.Run(ctx, o)
	if !errors.Is(err, context.Canceled) || len(stored) != 1 || len(found) != 1 ||
		found[0].Design.ID() != stored[0].Design.ID() {
		t.Fatalf("it stores %d designs, and returns %d with %v", len(stored), len(found), err)
	}
	o.Resume = state
	if _, err := search.Run(t.Context(), o); !errors.Is(err, search.ErrState) {
		t.Errorf("a search that resumes must plan again, but returns %v", err)
	}
}
