package race

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/theory"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// aboveUnion is how far the floor of the iterative decoder is taken to lie above the union
// bound. Counts and estimates put it at 1.3 times for LTE's rate, and 7 times and more for punctured long blocks.
const aboveUnion = 3

// Know tells the race of the codewords that were found in each of an entrant's codes. On the floor of a long block
// laps miss those with many input ones, so that a code would win for the very failures that rule its floor.
func (r Race) Know(e *Entrant, found []dmin.Result) {
	if !r.onLongFloor() {
		return
	}
	for i, code := range e.Codes {
		link, err := r.Link.For(code)
		if hasFloor, _ := theory.Predictable(link); err != nil || !hasFloor || found[i].Multiplicity == 0 {
			continue
		}
		bler := aboveUnion * theory.Floor(code, found[i], link).BLER(r.Marks[i].EbN0)
		if bler > negligible*r.BLER {
			// To a tenth, since the last digits of the bound differ between CPUs.
			e.Tallies[i].Known = max(e.Tallies[i].Known, portable.Exp(math.Round(10*portable.Log(bler))/10))
		}
	}
}
