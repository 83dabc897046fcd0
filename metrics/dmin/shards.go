package dmin

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// Plan does the standard check, and cuts the one pass that should complete the
// proof into numbered shards. It returns no shards if nothing is left to prove.
//
// Give the plan to RunShards on any machines, join their states with Merge, and
// pass the joined state to Exact as Options.Resume. Exact does whatever is still
// missing, and returns what it would have returned alone.
func Plan(ctx context.Context, d design.Turbo, options Options) (plan []byte, shards int, err error) {
	p, err := openProof(ctx, d, options)
	if err != nil {
		return nil, 0, err
	}
	if p.pending == nil && !p.finished() {
		p.plan(ctx, p.goal(p.Terms))
	}
	if p.pending != nil {
		shards = p.pending.total()
	}
	if plan, err = p.save(); err == nil {
		err = ctx.Err()
	}
	return plan, shards, err
}

// RunShards does the shards first..end-1 of the plan in options.Resume, but for
// those that it holds already, and returns the plan with their results. When ctx
// ends it returns those that it has finished, with the context's error.
func RunShards(ctx context.Context, d design.Turbo, first, end int, options Options) (state []byte, err error) {
	if options.Resume == nil {
		return nil, bad.Inputf("shards need a plan")
	}
	p, err := openProof(ctx, d, options)
	if err != nil {
		return nil, err
	}
	if p.pending == nil || first < 0 || first > end || end > p.pending.total() {
		return nil, bad.Inputf("the plan has no shards %d to %d", first, end-1)
	}
	cause := p.runShards(ctx, first, end)
	if state, err = p.save(); err != nil {
		return nil, err
	}
	return state, cause
}

// Merge joins states of one plan, and lists the shards that none of them holds.
// A shard that several hold counts once.
func Merge(states ...[]byte) (merged []byte, missing []int, err error) {
	var all state
	for i, data := range states {
		s, err := parseState(data)
		switch {
		case err != nil:
			return nil, nil, err
		case i == 0:
			all = s
		case !all.samePlan(s):
			return nil, nil, fmt.Errorf("%w: the states belong to different plans", ErrState)
		case s.Pending != nil:
			maps.Copy(all.Pending.Done, s.Pending.Done)
			all.learn(s.Lines, s.UpperMethod)
		}
	}
	if len(states) == 0 {
		return nil, nil, bad.Inputf("there is no state to merge")
	}
	if all.Pending != nil {
		for shard := range all.Pending.total() {
			if _, done := all.Pending.Done[shard]; !done {
				missing = append(missing, shard)
			}
		}
	}
	merged, err = json.Marshal(all)
	return merged, missing, err
}

func (s state) samePlan(other state) bool {
	a, b := s.Pending, other.Pending
	if s.Design != other.Design || !slices.Equal(s.Roots, other.Roots) || a == nil || b == nil {
		return s.Design == other.Design && a == nil && b == nil
	}
	return a.Limit == b.Limit && a.Sums == b.Sums && slices.Equal(a.Shards, b.Shards)
}
