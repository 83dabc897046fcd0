package layers

import (
	"slices"

	"github.com/arpsearch/arpsearch/internal/portable"
)

// The local search lowers the total cost of the listed codewords. Like a term of
// the union bound, a codeword costs exponentially more the lighter it is.
const (
	// unitCost is the cost of a codeword at its member's limit, with its rotations,
	// while there are few such. It is large so that whole numbers can hold its fractions.
	unitCost = 1 << 16
	// steepness is the factor for each unit of weight below the limit, and maxDeficit
	// the units that count, which keeps a full list's cost far from overflow.
	steepness, maxDeficit = 4, 10
	// halvingCount is the number of codewords at a limit that halves their price.
	halvingCount = 4
)

// basePrice is unitCost, less for a member of a higher limit than the others: one unit
// of distance is a smaller gain to it.
func (b *Builder) basePrice(member int) int64 {
	return unitCost * int64(slices.Min(b.limits)) / int64(b.limits[member])
}

func (b *Builder) price(w word) int64 {
	cost := b.prices[w.member]
	if deficit := b.limits[w.member] - w.weight; deficit > 0 {
		cost = b.basePrice(w.member)
		for range min(deficit, maxDeficit) {
			cost *= steepness
		}
	}
	// A codeword with few rotations adds little to the multiplicity, but holds the
	// distance down as much as any. So only a quarter of the cost follows the rotations.
	full := int64(b.k / b.period)
	return max(1, cost*(3*full+int64(w.rotations))/(4*full))
}

// reprice lowers the price of a member's codewords at its limit as they grow
// many. The cost then follows the logarithm of the multiplicity: a member that
// has just been raised neither drowns the others, nor trades a few of its many
// codewords for a lighter one.
func (b *Builder) reprice() {
	scale := int64(halvingCount * b.k / b.period)
	counts := make([]int64, len(b.limits))
	for _, w := range b.words {
		if w.weight == b.limits[w.member] {
			counts[w.member] += int64(w.rotations)
		}
	}
	for member, count := range counts {
		b.prices[member] = b.basePrice(member) * scale / (scale + count)
	}
	for i, w := range b.words {
		b.words[i].cost = b.price(w)
	}
}

func totalCost(words []word) (total int64) {
	for _, w := range words {
		total += w.cost
	}
	return total
}

// Figure is a member's distance, as far as it is known.
type Figure struct {
	Distance int `json:"distance"`
	// Multiplicity is 0 when it has not been counted.
	Multiplicity int64 `json:"multiplicity"`
}

// Figures returns what the builder knows of each member. One that has no listed
// codeword gets its limit plus one.
func (b *Builder) Figures() []Figure {
	figures := make([]Figure, len(b.limits))
	for member, limit := range b.limits {
		figures[member].Distance = limit + 1
	}
	for _, w := range b.words {
		if f := &figures[w.member]; w.weight < f.Distance {
			*f = Figure{w.weight, int64(w.rotations)}
		} else if w.weight == f.Distance {
			f.Multiplicity += int64(w.rotations)
		}
	}
	return figures
}

// Words returns the number of listed codewords of each member, rotations aside.
func (b *Builder) Words() []int {
	counts := make([]int, len(b.limits))
	for _, w := range b.words {
		counts[w.member]++
	}
	return counts
}

// Score rates the figures of codes of length k; higher is better. It is the mean
// logarithm of the distances, each with a bonus below one half for a low
// multiplicity. For one code it orders by distance and then by multiplicity.
func Score(figures []Figure, k int) (score float64) {
	for _, f := range figures {
		bonus := 1.0 / 1024 // the least, for a multiplicity that is not counted
		if f.Multiplicity > 0 {
			bonus += float64(k) / float64(2*int64(k+1)+4*f.Multiplicity)
		}
		score += portable.Log(float64(f.Distance) + bonus)
	}
	return score / float64(len(figures))
}
