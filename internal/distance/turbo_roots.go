package distance

import (
	"cmp"
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/internal/distance/growth"
)

// Each exchange of two roots builds three sets of tables, so tuning is kept to
// short periods and a few sweeps.
const (
	maxTunedPeriod = 64
	tuningSweeps   = 4
)

// tuneRoots shortens a pass by a bubble sort on the work of its walks. A root is
// banned for those after it, so exchanging neighbours alters the work of those
// two alone.
func (t *turboCode) tuneRoots(ctx context.Context, roots []int, limit int) []int {
	if len(roots) > maxTunedPeriod {
		return roots
	}
	code, roots := t.code.Clone(), slices.Clone(roots)
	var walker growth.Walker
	work := func(root int, tables *growth.Tables) (steps int64) {
		walker.Run(growth.Walk{
			Code: code, Tables: tables, Root: root, Limit: limit,
			Visit: func([]int32, int) bool { return true },
			Poll: func(more int64) bool {
				steps += more
				return ctx.Err() == nil
			},
		})
		return steps
	}

	// A root whose own tree is small goes first: it takes its codewords out of
	// the larger trees of the others.
	alone, unbanned := make([]int64, len(roots)), code.NewTables(growth.Exact, 0)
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
			tables := code.NewTables(growth.Exact, rank)
			workOfBoth := func() int64 {
				return work(roots[rank], tables) + work(roots[rank+1], code.NewTables(growth.Exact, rank+1))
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
