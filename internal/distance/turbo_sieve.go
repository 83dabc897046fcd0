package distance

import (
	"context"
	"sync/atomic"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/distance/sieve"
	"github.com/arpsearch/arpsearch/internal/shard"
)

const (
	// sieveSteps is the work, at about 20 ns a step, after which the sieve is not
	// run again more thoroughly. A further run takes about four times as long.
	sieveSteps = 15_000_000
	// maxSieveSteps cuts short a run that grows far more than that.
	maxSieveSteps = 16 * sieveSteps
)

// sievable returns the interleaver as an ARP whose Q is a multiple of the period of
// the masks, if package sieve can take the design.
func sievable(d design.Turbo) (il design.Interleaver, ok bool) {
	pi := d.Permutation()
	il = design.FromTable(pi)
	q := arith.LCM(max(len(il.S), 1), d.Masks.Period())
	if !il.IsARP() || d.RateMatching != nil || q > sieve.MaxQ {
		return il, false
	}
	il.S = make([]int, q)
	for layer := range il.S {
		il.S[layer] = arith.Mod(pi[layer]-il.P*layer, d.K)
	}
	return il, true
}

// sieve looks for codewords of two, three and four cycles, for as long as that
// stays cheap. Halving the surcharge makes a run more thorough; two cycles are
// cheap enough to start with a low one.
func (t *turboCode) sieve(ctx context.Context, m *measurement, il design.Interleaver) error {
	classMap := sieve.ClassMap(il, t.design.K, len(il.S))
	for inner := twoCycles; inner <= sieve.MaxInner; inner += 2 {
		limit := min(m.horizon(), sieve.MaxLimit)
		m.report(Sieve, limit, 0, 1)
		table, err := sieve.NewTableContext(ctx, t.design, classMap, limit, inner)
		if err != nil {
			return err
		}
		surcharges := []int{3 * limit, 3 * limit / 2, 3 * limit / 4}
		if inner == twoCycles {
			surcharges = []int{limit / 2}
		}
		for _, surcharge := range surcharges {
			steps, err := t.sieveOnce(ctx, m, il, table, sieve.Level{Inner: inner, Surcharge: surcharge})
			m.learn(m.pool.tally(), Sieve)
			if err != nil || inner > twoCycles && steps > sieveSteps {
				return err
			}
		}
	}
	return nil
}

// sieveOnce tests each layer against those before it. Each has its own cap on the
// work, so the result does not depend on the workers.
func (t *turboCode) sieveOnce(
	ctx context.Context, m *measurement, il design.Interleaver, table *sieve.Table, level sieve.Level,
) (int64, error) {
	k, q, limit := t.design.K, len(il.S), min(m.horizon(), sieve.MaxLimit)
	var steps atomic.Int64
	err := shard.Each(ctx, m.Workers, q, func(ctx context.Context, _, task int) error {
		last := q - 1 - task // the dearest first
		s := sieve.Sieve{MaxSteps: maxSieveSteps / int64(q), Done: ctx.Done()}
		s.Reset(k, q, il.P)
		for layer := range last + 1 {
			s.Place(layer, il.S[layer])
		}
		weigher := t.code.NewWeigher()
		s.Run(table, level, last, limit, func(ones []int32, _ int) bool {
			// With tails each rotation is a codeword of its own, or none.
			rotations := (t.code.Period + q - 1) / q
			t.addRotations(ctx, m.pool, weigher, Codeword{Ones: ones, Rotations: rotations, Period: q}, limit)
			s.Steps += visitSteps * int64(len(ones)*rotations)
			return ctx.Err() == nil
		})
		steps.Add(s.Steps)
		return nil
	})
	return steps.Load(), err
}
