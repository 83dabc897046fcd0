package distance

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// Plan does the standard check, and cuts the one pass that should complete the
// proof into numbered shards. It returns no shards if nothing is left to prove.
//
// Give the plan to RunShards on any machines, join their states with Merge, and
// pass the joined state to Prove as Options.Resume. Prove does whatever is still
// missing, and returns what it would have returned alone.
func Plan(ctx context.Context, e Enumerator, options Options) (plan []byte, shards int, err error) {
	m, err := openProof(ctx, e, options)
	if err != nil {
		return nil, 0, err
	}
	if m.Pending == nil && !m.finished() {
		m.plan(ctx, m.goal())
	}
	if m.Pending != nil {
		shards = m.Pending.total()
	}
	plan, err = m.save()
	return plan, shards, cmp.Or(err, ctx.Err())
}

// RunShards does the shards first..end-1 of the plan in options.Resume, but for
// those that it holds already, and returns the plan with their results. When ctx
// ends it returns those that it has finished, with the context's error.
func RunShards(ctx context.Context, e Enumerator, first, end int, options Options) (state []byte, err error) {
	if options.Resume == nil {
		return nil, bad.Inputf("shards need a plan")
	}
	m, err := openProof(ctx, e, options)
	if err != nil {
		return nil, err
	}
	if m.Pending == nil || first < 0 || first > end || end > m.Pending.total() {
		return nil, bad.Inputf("the plan has no shards %d to %d", first, end-1)
	}
	cause := m.runShards(ctx, first, end)
	state, err = m.save()
	return state, cmp.Or(err, cause)
}

// Merge joins states of one plan, and lists the shards that none of them holds.
// A shard that several hold counts once.
func Merge(states ...[]byte) (merged []byte, missing []int, err error) {
	if len(states) == 0 {
		return nil, nil, bad.Inputf("there is no state to merge")
	}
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
			all.join(s)
		}
	}
	if all.Pending != nil {
		missing = all.Pending.missing(0, all.Pending.total())
	}
	merged, err = json.Marshal(all)
	return merged, missing, err
}

func (s *state) samePlan(other state) bool {
	a, b := s.Pending, other.Pending
	if a == nil || b == nil {
		return s.Design == other.Design && a == b
	}
	sameProof := s.Design == other.Design && s.Terms == other.Terms && slices.Equal(s.Roots, other.Roots)
	samePass := a.Limit == b.Limit && a.Sums == b.Sums && slices.Equal(a.Shards, b.Shards)
	return sameProof && samePass && s.Window == other.Window
}

// join adds what another state of the same pending pass has found.
func (s *state) join(other state) {
	maps.Copy(s.Pending.Done, other.Pending.Done)
	s.learn(other.Lines, other.UpperMethod)
	s.Relaxed = min(s.Relaxed, other.Relaxed)
	s.Words = append(s.Words, other.Words...)
	slices.SortFunc(s.Words, compareCodewords)
	s.Words = slices.CompactFunc(s.Words, func(a, b Codeword) bool { return compareCodewords(a, b) == 0 })
}
