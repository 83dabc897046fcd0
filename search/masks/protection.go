package masks

import (
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/punctured"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// Protection ranks the classes of positions modulo q from the weakest to the
// best protected, for encoder 1 in natural order and for encoder 2 in
// interleaved order: step 2 of the search of R1-167413.
//
// A class is the weaker the more of the lightest events have an input 1 in it,
// which is to say the more the spectrum would suffer if its systematic bit were
// punctured. Under catastrophic masks, which have no spectrum, it is the weaker
// the fewer bits are sent at it. The component and the masks must be valid.
func Protection(c design.Component, m design.Masks, q int) (natural, interleaved []int) {
	const lines = 4
	tr := trellis.New(c.Feedback, c.Feedforward)
	var ranks [2][]int
	for encoder, steps := range patternOf(m, m.Period()) {
		// Classes that agree modulo this have the same place in the masks.
		kinds := arith.GCD(q, len(steps))
		harm := make([][]float64, kinds)
		for kind := range harm {
			ofKind := func(phase int) bool { return phase%kinds == kind }
			spectrum, finite := punctured.Code{Trellis: tr, Steps: steps}.SpectrumAt(lines, ofKind)
			for _, line := range spectrum {
				harm[kind] = append(harm[kind], line.Ones)
			}
			if !finite {
				class := every(steps, kind, kinds)
				harm[kind] = []float64{float64(class.punctured()), -float64(class.parities(0))}
			}
		}
		for class := range q {
			ranks[encoder] = append(ranks[encoder], class)
		}
		weakestFirst := func(a, b int) int { return slices.Compare(harm[b%kinds], harm[a%kinds]) }
		slices.SortStableFunc(ranks[encoder], weakestFirst)
	}
	return ranks[0], ranks[1]
}

// every returns the steps first, first+stride, ... as a pattern to count in.
func every(steps []punctured.Step, first, stride int) pattern {
	var p pattern
	for i := first; i < len(steps); i += stride {
		p[0] = append(p[0], steps[i])
	}
	return p
}

// ClassMap returns the class map of R1-167413: entry l is the natural class
// modulo q that encoder 2 reads at its times l modulo q. Classes whose
// systematic bits are punctured go to such classes, and apart from that the
// weakest of one order is joined to the best protected of the other.
func ClassMap(c design.Component, m design.Masks, q int) []int {
	natural, interleaved := Protection(c, m, q)
	steps := patternOf(m, m.Period())[0]
	kinds := arith.GCD(q, len(steps))
	unsent := func(class int) int { return every(steps, class%kinds, kinds).punctured() }
	slices.Reverse(natural)
	for _, order := range [][]int{natural, interleaved} {
		slices.SortStableFunc(order, func(a, b int) int { return unsent(a) - unsent(b) })
	}
	classes := make([]int, q)
	for i, layer := range interleaved {
		classes[layer] = natural[i]
	}
	return classes
}
