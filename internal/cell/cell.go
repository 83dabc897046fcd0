// Package cell writes one figure for a reader, marked so that a bound cannot be taken for a value.
package cell

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

// Label returns a design's name, or else its id.
func Label(r metrics.Record) string { return cmp.Or(r.Name, r.Design.ID()) }

// Distance is the distance, with <= before it unless it is proven.
func Distance(r metrics.Record) string {
	switch {
	case !r.Measured():
		return "-"
	case r.Unchecked:
		return fmt.Sprintf("<=%d (unchecked)", r.Dmin.Upper)
	case r.Dmin.Proven():
		return strconv.Itoa(r.Dmin.Upper)
	}
	return "<=" + strconv.Itoa(r.Dmin.Upper)
}

// Multiplicity is the number of the lightest codewords, as Count writes it.
func Multiplicity(r metrics.Record) string {
	if !r.Measured() {
		return "-"
	}
	return Count(r.Dmin.Multiplicity, r.Dmin.CountsExact)
}

// Count is a count, with >= before it unless it is exact.
func Count(count int64, exact bool) string {
	if exact {
		return fmt.Sprint(count)
	}
	return fmt.Sprint(">=", count)
}

// Rate is an error rate, or its upper bound where no error occurred.
func Rate(rate, high float64) string {
	if math.IsNaN(rate) {
		return "-"
	}
	if rate == 0 {
		return fmt.Sprintf("<%.2e", high)
	}
	return fmt.Sprintf("%.2e", rate)
}

// PointRates returns the BLER and the BER of a point. ~ marks an estimate of rare
// events, >~ one that may miss failures, and < the upper bound of a point with no errors.
func PointRates(p sim.Point) (bler, ber string) {
	mark := map[sim.Method]string{sim.Splitting: "~", sim.SplittingBound: ">~"}[p.Method]
	if p.BLER == 0 {
		bound := Rate(0, p.High)
		if p.Method == sim.Splitting {
			bound = strings.Replace(bound, "<", "<~", 1)
		}
		// A bound on the BLER is one on the BER too.
		return bound, bound
	}
	return mark + Rate(p.BLER, p.High), mark + Rate(p.BER, p.High)
}

// PointCounts returns the frames and the block errors of a point, or dashes if it has none.
func PointCounts(p sim.Point) (frames, errors string) {
	if p.Estimated() || p.Method == sim.Quoted {
		return "-", "-"
	}
	return fmt.Sprint(p.Frames), fmt.Sprint(p.BlockErrors)
}

// Estimate returns a figure in dB and its interval.
func Estimate(e *sim.Estimate, verb string) (figure, interval string) {
	if e == nil {
		return "-", "-"
	}
	figure = "not reached"
	if e.Reached() {
		figure = fmt.Sprintf(verb, e.DB)
	}
	switch low, high := !math.IsInf(e.Low, 0), !math.IsInf(e.High, 0); {
	case low && high:
		return figure, fmt.Sprintf(verb+" to "+verb, e.Low, e.High)
	case low:
		return figure, fmt.Sprintf("above "+verb, e.Low)
	case high:
		return figure, fmt.Sprintf("below "+verb, e.High)
	}
	return figure, "-"
}

// Optional is a figure, or a dash for nil.
func Optional(x *float64, verb string) string {
	if x == nil {
		return "-"
	}
	return fmt.Sprintf(verb, *x)
}

// OrGap is a number, or a dash for 0.
func OrGap(v int) string {
	if v == 0 {
		return "-"
	}
	return strconv.Itoa(v)
}
