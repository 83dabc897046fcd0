package dmin

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/arpsearch/arpsearch/internal/distance/growth"
)

// errUnaffordable ends a pass that has used up its steps.
var errUnaffordable = errors.New("dmin: out of steps")

// ladder chooses the limits of successive passes. Work grows exponentially with
// the limit, so the passes before the last cost little, give bounds on the way,
// and predict the cost of the next.
type ladder struct {
	// Limits and Steps are those of the last two passes, the later one second.
	Limits [2]int   `json:"limits"`
	Steps  [2]int64 `json:"steps"`
}

const (
	// rungGrowth is the factor by which a pass should outweigh the one before.
	rungGrowth = 5
	// noiseSteps is the work below which a pass predicts nothing.
	noiseSteps = 2000
)

func (l *ladder) record(limit int, steps int64) {
	l.Limits, l.Steps = [2]int{l.Limits[1], limit}, [2]int64{l.Steps[1], max(steps, noiseSteps)}
}

// predict extrapolates the steps of a pass. It keeps to integers, since the
// result of an estimate depends on it and must be the same on every CPU.
func (l *ladder) predict(limit int) int64 {
	const unit, ceiling = 64, 1 << 50
	grow := func(steps, factor int64, times int) int64 {
		for ; times > 0 && steps < ceiling; times-- {
			steps = steps * factor / unit
		}
		return steps
	}
	factor := int64(unit + 4)
	for span := l.Limits[1] - l.Limits[0]; span > 0 && factor < 32*unit && grow(max(l.Steps[0], noiseSteps), factor, span) < l.Steps[1]; {
		factor++
	}
	return grow(l.Steps[1], factor, limit-l.Limits[1])
}

// next returns the limit of the next pass on the way to goal.
func (l *ladder) next(goal int) int {
	last := l.Limits[1]
	farthest := min(goal, last+1+last/4)
	limit := min(goal, last+1)
	for limit < farthest && l.predict(limit) < rungGrowth*l.Steps[1] {
		limit++
	}
	return limit
}

// within returns the next limit whose pass should fit the budget, if any does.
func (l *ladder) within(goal int, budget int64) (limit int, ok bool) {
	for limit = l.next(goal); limit > l.Limits[1]; limit-- {
		if l.predict(limit) <= budget {
			return limit, true
		}
	}
	return 0, false
}

// sweep walks from every root of o. It returns errUnaffordable if that takes
// more than budget steps, which does not depend on the workers. visit is called
// concurrently, with the rank of the root.
func (j *job) sweep(ctx context.Context, o *order, limit, sums int, budget int64, visit func(rank int, ones []int32, weight int)) (steps []int64, err error) {
	var spent atomic.Int64
	steps = make([]int64, len(o.roots))
	err = inParallel(ctx, j.Workers, len(o.roots), func(ctx context.Context) func(int) error {
		var walker growth.Walker
		return func(rank int) error {
			charge := func(more int64) bool {
				steps[rank] += more
				return spent.Add(more) <= budget && ctx.Err() == nil
			}
			if walker.Run(growth.Walk{Code: o.code, Tables: o.tables[rank](), Root: o.roots[rank], Limit: limit, Sums: sums, Poll: charge,
				Visit: func(ones []int32, weight int) bool {
					visit(rank, ones, weight)
					return charge(visitSteps * int64(len(ones)))
				}}) {
				return nil
			}
			if ctx.Err() != nil {
				return ctx.Err()
			}
			return errUnaffordable
		}
	})
	return steps, err
}

// visitSteps is the work charged for each 1 of a codeword that is counted.
const visitSteps = 8

func sum(steps []int64) (total int64) {
	for _, s := range steps {
		total += s
	}
	return total
}
