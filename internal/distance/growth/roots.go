package growth

import (
	"cmp"
	"slices"
	"sync"
)

// maxTables bounds the sets of tables, and so the memory, of one list of roots.
const maxTables = 16

// Root is where one walk of a pass starts. A pass takes positions of one period
// as roots, in some order. Each is banned, in all periods, for the walks after
// its own: a codeword is found from the first root whose rotations it touches.
type Root struct {
	code     *Code
	position int
	tables   func() *Tables
}

// ByClass returns the positions of one period, with the classes of the tables one
// after the other. In that order bans tighten the bounds as early as they can.
func (c *Code) ByClass() []int {
	positions := make([]int, c.Period)
	for i := range positions {
		positions[i] = i
	}
	slices.SortStableFunc(positions, func(a, b int) int { return cmp.Compare(a%c.classes[0], b%c.classes[0]) })
	return positions
}

// RankRoots ranks positions of the first period, and their rotations, in the
// given order. All other positions come after them.
func (c *Code) RankRoots(order []int) {
	ranks := slices.Repeat([]int{len(order)}, c.Period)
	for rank, position := range order {
		ranks[position] = rank
	}
	for i := range c.K {
		c.SetRank(i, ranks[i%c.Period])
	}
}

// Roots returns the roots of a pass, in the order that RankRoots was given. Tables
// are built when first used, and neighbours may share those of the earliest.
func (c *Code) Roots(order []int, mode Mode) []Root {
	roots := make([]Root, len(order))
	sharing := (len(order) + maxTables - 1) / maxTables
	var tables func() *Tables
	for rank, position := range order {
		if rank%sharing == 0 {
			tables = sync.OnceValue(func() *Tables { return c.NewTables(mode, rank) })
		}
		roots[rank] = Root{c, position, tables}
	}
	return roots
}

// Walk returns the walk from r, for the caller to add a limit and a visitor.
func (r Root) Walk() Walk { return Walk{Code: r.code, Tables: r.tables(), Root: r.position} }
