package dmin

import (
	"context"
	"sync/atomic"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/distance/sieve"
)

// sieveSteps is the work, at about 20 ns a step, after which the sieve is not run
// again more thoroughly. A further run takes about four times as long.
const sieveSteps = 15_000_000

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

// sift runs the sieve for codewords of two, three and four cycles, each with less
// and less doubt, for as long as that stays cheap.
func (j *job) sift(ctx context.Context, il design.Interleaver) error {
	classMap := il.Permutation(j.code.K)[:len(il.S)]
	for layer := range classMap {
		classMap[layer] %= len(il.S)
	}
	for inner := 2; inner <= sieve.MaxInner; inner += 2 {
		limit := min(j.upper()+j.Terms-1, sieve.MaxLimit)
		j.report(Sieve, limit, 0, 1)
		table := sieve.NewTable(j.design, classMap, limit, inner)
		doubts := []int{3 * limit, 3 * limit / 2, 3 * limit / 4}
		if inner == 2 {
			doubts = []int{limit / 2}
		}
		for _, doubt := range doubts {
			steps, err := j.siftOnce(ctx, il, table, sieve.Level{Inner: inner, Surcharge: doubt}, min(j.upper()+j.Terms-1, limit))
			if j.learn(j.found.tally(), Sieve); err != nil || inner > 2 && steps > sieveSteps {
				return err
			}
		}
	}
	return nil
}

// siftOnce tests each layer against those before it. Each has its own cap on the
// work, so the result does not depend on the workers.
func (j *job) siftOnce(ctx context.Context, il design.Interleaver, table *sieve.Table, level sieve.Level, limit int) (int64, error) {
	k, q := j.code.K, len(il.S)
	var steps atomic.Int64
	err := inParallel(ctx, j.Workers, q, func(context.Context) func(int) error {
		var s sieve.Sieve
		scale := j.code.NewScale()
		return func(task int) error {
			last := q - 1 - task // the dearest first
			s.Reset(k, q, il.P)
			for layer := range last + 1 {
				s.Place(layer, il.S[layer])
			}
			s.Steps, s.MaxSteps = 0, 16*sieveSteps/int64(q)
			s.Run(table, level, last, limit, func(ones []int32, _ int) bool {
				// With tails each rotation is a codeword of its own, or none.
				for turn := 0; turn < j.code.Period; turn += q {
					turned := make([]int32, len(ones))
					for i, one := range ones {
						turned[i] = (one + int32(turn)) % int32(k)
					}
					if weight := scale.Weigh(turned, limit); weight <= limit {
						j.found.add(turned, weight)
					}
					s.Steps += visitSteps * int64(len(ones))
				}
				return true
			})
			steps.Add(s.Steps)
			return nil
		}
	})
	return steps.Load(), err
}
