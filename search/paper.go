package search

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/search/internal/layers"
)

// paper searches as R1-167413 describes. The class map of the setup is its steps
// 2 and 3. Distance plays no part in building: it only picks among the
// interleavers whose span and girth are as high as random layers can make them.
func (su *setup) paper(ctx context.Context, settings layers.Settings, random *rand.Rand) (best *layers.Candidate) {
	k, q := su.problem.K(), len(su.ClassMap)
	steps := spreadingSteps(k)
	// The targets start high, fall at each failure and rise at each success.
	span, girth := spanBound(k)*3/4, girthBound(k)*2/3
	for work, round := int64(0), 0; work < settings.Budget && ctx.Err() == nil; round++ {
		shape := layers.Settings{P: steps[random.IntN(len(steps))], Budget: settings.Budget}
		shape.MinSpan, shape.MinGirth = max(span, settings.MinSpan), max(girth, settings.MinGirth)
		b := layers.New(ctx, su.problem, shape, su.Limits, random)
		built := layers.LatticeSpan(k, q, shape.P) >= shape.MinSpan && b.Build(su.order)
		work += b.Work + stepWork
		change := -1
		if built {
			change = 1
			measure := settings
			measure.P, measure.MinGirth, measure.Budget = shape.P, 0, 2*settings.Budget
			candidate, spent := su.measure(ctx, measure, b.Interleaver().S, best)
			work += spent
			if candidate != nil && (best == nil || candidate.Score(k) > best.Score(k)) {
				best = candidate
			}
		}
		// A step of girth is as hard as many of span, so only every eighth round takes one.
		if round%8 == 7 {
			girth = max(girth+change, 0)
		} else {
			span = max(span+change*(1+span/32), 0)
		}
	}
	return best
}

// measure returns the figures of an interleaver, unless they are below those of
// the best so far, and the work that took.
func (su *setup) measure(ctx context.Context, settings layers.Settings, shifts []int,
	best *layers.Candidate) (*layers.Candidate, int64) {
	limits := make([]int, len(su.Limits))
	for member := range limits {
		limits[member] = su.Limits[member] / 2
		if best != nil {
			limits[member] = best.Figures[member].Distance
		}
	}
	b := layers.New(ctx, su.problem, settings, limits, nil)
	for ok := b.Adopt(shifts); ok; {
		clean := slices.Index(b.Words(), 0)
		if clean < 0 {
			return &layers.Candidate{Interleaver: b.Interleaver(), Figures: b.Figures()}, b.Work
		}
		ok = b.Raise(clean)
	}
	return nil, b.Work
}

// spreadingSteps returns the tenth of all P whose regular interleavers P*i mod K
// have the highest span: the paper's step 1.
func spreadingSteps(k int) []int {
	var steps []int
	spans := make([]int, k)
	for p := 1; p < k; p++ {
		if arith.GCD(p, k) == 1 {
			steps, spans[p] = append(steps, p), layers.LatticeSpan(k, 1, p)
		}
	}
	slices.SortStableFunc(steps, func(a, b int) int { return cmp.Compare(spans[b], spans[a]) })
	return steps[:max(len(steps)/10, min(len(steps), 4))]
}
