package dmin

import (
	"cmp"
	"slices"
	"sync"

	"github.com/arpsearch/arpsearch/internal/distance/growth"
)

const (
	// maxTables bounds the sets of bound tables that an order keeps.
	maxTables = 16
	// maxTuned is the longest period whose order is worth tuning.
	maxTuned = 64
)

// order is the sequence in which a pass takes the positions of one period as
// roots. Each root is banned, in all periods, for those after it: a codeword is
// found from the first root whose class it touches.
type order struct {
	code  *growth.Code
	roots []int
	// tables[i] serves roots[i]; neighbours may share one set.
	tables []func() *growth.Tables
}

// defaultRoots takes the classes of the tables one after the other, so that
// bans tighten the bounds as early as they can.
func defaultRoots(code *growth.Code) []int {
	roots := make([]int, code.Period)
	for i := range roots {
		roots[i] = i
	}
	slices.SortStableFunc(roots, func(a, b int) int { return cmp.Compare(a%code.Classes(), b%code.Classes()) })
	return roots
}

func newOrder(code *growth.Code, roots []int, mode growth.Mode) *order {
	o := &order{code: code.Clone(), roots: roots, tables: make([]func() *growth.Tables, len(roots))}
	group := (len(roots) + maxTables - 1) / maxTables
	for rank, root := range roots {
		rankClass(o.code, root, rank)
		if rank%group == 0 {
			o.tables[rank] = sync.OnceValue(func() *growth.Tables { return o.code.NewTables(mode, rank) })
		} else {
			o.tables[rank] = o.tables[rank-1]
		}
	}
	return o
}

func rankClass(code *growth.Code, root, rank int) {
	for i := root; i < code.K; i += code.Period {
		code.SetRank(i, rank)
	}
}

// tuneRoots shortens a pass by exchanging neighbouring roots, judged by walks up
// to a low limit. An exchange alters the work of those two roots alone. stopped
// is asked between walks.
func tuneRoots(code *growth.Code, roots []int, limit int, stopped func() bool) []int {
	const sweeps = 4
	if len(roots) > maxTuned {
		return roots
	}
	code, roots = code.Clone(), slices.Clone(roots)
	var walker growth.Walker
	cost := func(root int, tables *growth.Tables) (steps int64) {
		walker.Run(growth.Walk{Code: code, Tables: tables, Root: root, Limit: limit,
			Visit: func([]int32, int) bool { return true },
			Poll:  func(more int64) bool { steps += more; return !stopped() }})
		return steps
	}

	// A root whose own tree is small goes first: it takes its codewords out of
	// the larger trees of the others.
	alone, unbanned := make([]int64, len(roots)), code.NewTables(growth.Exact, 0)
	for _, root := range roots {
		alone[root] = cost(root, unbanned)
	}
	slices.SortStableFunc(roots, func(a, b int) int { return cmp.Compare(alone[a], alone[b]) })
	for rank, root := range roots {
		rankClass(code, root, rank)
	}

	pair := func(rank int, tables *growth.Tables) int64 {
		rankClass(code, roots[rank], rank)
		rankClass(code, roots[rank+1], rank+1)
		return cost(roots[rank], tables) + cost(roots[rank+1], code.NewTables(growth.Exact, rank+1))
	}
	for sweep, moved := 0, true; sweep < sweeps && moved && !stopped(); sweep++ {
		moved = false
		for rank := len(roots) - 2; rank >= 0; rank-- {
			tables := code.NewTables(growth.Exact, rank)
			kept := pair(rank, tables)
			roots[rank], roots[rank+1] = roots[rank+1], roots[rank]
			if pair(rank, tables) < kept {
				moved = true
				continue
			}
			roots[rank], roots[rank+1] = roots[rank+1], roots[rank]
			rankClass(code, roots[rank], rank)
			rankClass(code, roots[rank+1], rank+1)
		}
	}
	return roots
}
