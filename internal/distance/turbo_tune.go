package distance

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/internal/distance/growth"
)

// Each exchange of two roots builds three sets of tables, so tuning is kept to
// short periods and a few sweeps.
const (
	maxTunedPeriod = 64
	tuningSweeps   = 4
)

// windows are those that are tried. The best is the shortest in which a lone 1 pays all
// that it must: about 8 at rate 1/5, 10 at 1/3, 16 at 1/2 and 24 at 2/3.
var windows = []int{6, 8, 10, 12, 16, 20, 24, 32}

// A window gains more as the limit rises, so one is taken that needs up to
// windowCredit percent of the work of a plain trial.
const windowCredit = 120

// stepsOfWalk returns the work of a walk, or some number above most.
func stepsOfWalk(ctx context.Context, walker *growth.Walker, walk growth.Walk, most int64) (steps int64) {
	walk.Visit = func([]int32, int) bool { return true }
	walk.Poll = func(more int64) bool {
		steps += more
		return steps <= most && ctx.Err() == nil
	}
	walker.Run(walk)
	return steps
}

func (t *turboCode) tuneWindow(ctx context.Context, order []int, limit int) (best int) {
	code, walker := t.code.Clone(), new(growth.Walker)
	code.RankRoots(order)
	work := func(window int, most int64) (steps int64) {
		for _, root := range code.Roots(order, growth.Windowed(window)) {
			if steps > most || ctx.Err() != nil {
				break
			}
			walk := root.Walk()
			walk.Limit = limit
			steps += stepsOfWalk(ctx, walker, walk, most-steps)
		}
		return steps
	}
	least := work(0, math.MaxInt64) * windowCredit / 100
	for _, window := range windows {
		if !code.AllowsWindow(window) {
			continue
		}
		if steps := work(window, least); steps < least {
			best, least = window, steps
		}
	}
	return best
}

// tuneRoots shortens a pass by a bubble sort on the work of its walks. A root is
// banned for those after it, so exchanging neighbours alters the work of those
// two alone.
func (t *turboCode) tuneRoots(ctx context.Context, roots []int, window, limit int) []int {
	if len(roots) > maxTunedPeriod {
		return roots
	}
	code, roots := t.code.Clone(), slices.Clone(roots)
	mode, walker := growth.Windowed(window), new(growth.Walker)
	work := func(root int, tables *growth.Tables) int64 {
		return stepsOfWalk(ctx, walker, growth.Walk{Code: code, Tables: tables, Root: root, Limit: limit}, math.MaxInt64)
	}

	// A root whose own tree is small goes first: it takes its codewords out of
	// the larger trees of the others.
	alone, unbanned := make([]int64, len(roots)), code.NewTables(mode, 0)
	for _, root := range roots {
		alone[root] = work(root, unbanned)
	}
	slices.SortStableFunc(roots, func(a, b int) int { return cmp.Compare(alone[a], alone[b]) })
	code.RankRoots(roots)

	exchange := func(rank int) {
		roots[rank], roots[rank+1] = roots[rank+1], roots[rank]
		code.RankRoots(roots)
	}
	for sweep, moved := 0, true; sweep < tuningSweeps && moved; sweep++ {
		moved = false
		for rank := len(roots) - 2; rank >= 0 && ctx.Err() == nil; rank-- {
			tables := code.NewTables(mode, rank)
			workOfBoth := func() int64 {
				return work(roots[rank], tables) + work(roots[rank+1], code.NewTables(mode, rank+1))
			}
			before := workOfBoth()
			exchange(rank)
			if workOfBoth() < before {
				moved = true
			} else {
				exchange(rank)
			}
		}
	}
	return roots
}
