// Package advice words the changes that would make a refused request work.
package advice

import (
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/spelling"
)

// Opening separates the cause of a refusal from its advice.
const Opening = "; use "

// Way returns, for example, "Q=4 or 6"; or "" if there are no values.
func Way[T comparable](name string, values []T) string {
	if len(values) == 0 {
		return ""
	}
	return name + spelling.Join(values, " or ")
}

// Refuse returns the input error of a cause, with the ways that are not empty.
func Refuse(cause string, ways ...string) error {
	ways = slices.DeleteFunc(ways, func(way string) bool { return way == "" })
	if len(ways) == 0 {
		return bad.Inputf("%s", cause)
	}
	return bad.Inputf("%s%s%s", cause, Opening, strings.Join(ways, ", or "))
}

// Rates returns the closest rates on either side of the wanted one that masks can give
// a block of k bits, among those that work.
func Rates(k int, wanted design.Rate, works func(design.Rate) bool) []design.Rate {
	var below, above design.Rate
	for _, period := range arith.Divisors(k) {
		if period > design.MaxPeriod {
			continue
		}
		// Each encoder needs a parity bit in the period.
		around := int(float64(period) / wanted.Float())
		for _, sent := range []int{around, max(around+1, period+2)} {
			switch r := design.NewRate(period, sent); {
			case r.Float() < wanted.Float() && (below.Den == 0 || r.Float() > below.Float()) && works(r):
				below = r
			case r.Float() > wanted.Float() && (above.Den == 0 || r.Float() < above.Float()) && works(r):
				above = r
			}
		}
	}
	return slices.DeleteFunc([]design.Rate{below, above}, func(r design.Rate) bool { return r.Den == 0 })
}
