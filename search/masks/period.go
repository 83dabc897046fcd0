package masks

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/trellis"
	"github.com/arpsearch/arpsearch/search/internal/advice"
)

// standardStreams is the number of parity streams of the standard component.
const standardStreams = 6

// lowest returns the lowest rate that the masks must reach.
func (o Options) lowest() design.Rate { return cmp.Or(o.Lowest, o.Rate) }

// component returns the encoder, by default with as few streams as will do.
func (o Options) component() design.Component {
	if o.Component.Feedback != 0 {
		return o.Component
	}
	r := o.lowest()
	return design.StandardComponent(min(max((r.Den+r.Num-1)/(2*r.Num), 1), standardStreams))
}

func (o Options) validate() error {
	if o.K < design.MinK || o.K > design.MaxK {
		return bad.Inputf("K=%d is out of range; K must be %d to %d", o.K, design.MinK, design.MaxK)
	}
	if o.Period < 0 || o.Period > design.MaxPeriod {
		return bad.Inputf("a mask period of %d is out of range; it must be 1 to %d", o.Period, design.MaxPeriod)
	}
	for _, r := range []design.Rate{o.Rate, o.lowest()} {
		if r.Num < 1 || r.Num >= r.Den {
			return bad.Inputf("rate %v must lie above 0 and below 1: it is information bits over sent bits", r)
		}
	}
	if o.lowest().Float() > o.Rate.Float() {
		return bad.Inputf("the lowest rate %v of a family must not lie above its top rate %v", o.Lowest, o.Rate)
	}
	c := o.component()
	if err := c.Validate(); err != nil {
		return err
	}
	if streams, r := len(c.Feedforward), o.lowest(); r.Den > r.Num*(1+2*streams) {
		return bad.Inputf("rate %v lies below 1/%d, the unpunctured rate with %d feedforward polynomials; "+
			"it needs %d of them",
			r, 1+2*streams, streams, (r.Den+r.Num-1)/(2*r.Num))
	}
	return nil
}

// sentIn returns the bits that a period sends at a rate, and whether that is a
// whole number which leaves each encoder a parity bit.
func sentIn(period int, r design.Rate) (int, bool) {
	sent := period * r.Den / r.Num
	return sent, period*r.Den%r.Num == 0 && sent >= period+2
}

func (o Options) reaches(period int) bool {
	_, top := sentIn(period, o.Rate)
	_, bottom := sentIn(period, o.lowest())
	return top && bottom
}

// periods lists the mask periods that o allows, in rising order.
func (o Options) periods() []int {
	var periods []int
	for period := cmp.Or(o.Period, 1); period <= cmp.Or(o.Period, design.MaxPeriod); period++ {
		if o.K%period == 0 && o.reaches(period) {
			periods = append(periods, period)
		}
	}
	return periods
}

// Periods returns the mask periods that divide K and give the rate (and the
// lowest rate, if there is one), the most promising first. If there is none,
// the error names the nearest rates and sizes that work.
func Periods(o Options) ([]int, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	// One bit beyond the period leaves each encoder alone a rate of 1. That is
	// never proposed, but the caller may ask for it.
	if o.Period != 0 && o.K%o.Period == 0 && o.Period%o.Rate.Num == 0 && o.Period%o.lowest().Num == 0 {
		return []int{o.Period}, nil
	}
	periods := o.periods()
	if len(periods) == 0 {
		return nil, o.unreachable()
	}
	// A longer period has more masks, but leaves an ARP fewer shifts for each layer.
	ideal := min(16, max(o.K/6, 4))
	cycle := trellis.New(o.component().Feedback, nil).Period()
	cost := func(period int) float64 {
		ratio := float64(max(period, ideal)) / float64(min(period, ideal))
		if sent, _ := sentIn(period, o.Rate); (sent-period)%2 == 1 {
			ratio *= 3 // The encoders would need different masks.
		}
		if period%cycle == 0 {
			ratio *= 4 // The masks would sample the encoder's cycle always at the same places.
		}
		return ratio
	}
	slices.SortStableFunc(periods, func(a, b int) int { return cmp.Compare(cost(a), cost(b)) })
	return periods, nil
}

// unreachable explains why o has no period, and what would.
func (o Options) unreachable() error {
	rates := "rate " + o.Rate.String()
	if o.lowest() != o.Rate {
		rates = fmt.Sprintf("rates %v and %v", o.Rate, o.Lowest)
	}
	var reason string
	switch {
	case o.Period == 0:
		reason = fmt.Sprintf("no mask whose period divides K=%d (and is at most %d) gives %s",
			o.K, design.MaxPeriod, rates)
	case !o.reaches(o.Period):
		reason = fmt.Sprintf("no mask of period %d gives %s", o.Period, rates)
	default:
		reason = fmt.Sprintf("the mask period %d does not divide K=%d", o.Period, o.K)
	}
	works := func(other Options) bool { return other.validate() == nil && len(other.periods()) > 0 }
	var ways []string
	if o.Period != 0 {
		fits := func(period int) bool { return o.K%period == 0 && o.reaches(period) }
		ways = append(ways, advice.Way("period ", arith.Nearest(o.Period, 1, design.MaxPeriod, fits)))
	}
	ways = append(ways, advice.Way("rate ", advice.Rates(o.K, o.Rate, func(r design.Rate) bool {
		other := o
		other.Rate = r
		return works(other)
	})))
	if o.lowest() != o.Rate {
		ways = append(ways, advice.Way("the lowest rate ", advice.Rates(o.K, o.Lowest, func(r design.Rate) bool {
			other := o
			other.Lowest = r
			return works(other)
		})))
	}
	// The sizes offered also allow tail-biting, unless the rate rules that out.
	tr := trellis.New(o.component().Feedback, nil)
	circulates := func(k int) bool { _, ok := tr.Circulation(k); return ok }
	if step := cmp.Or(o.Period, arith.LCM(o.Rate.Num, o.lowest().Num)); step <= design.MaxPeriod {
		ways = append(ways, advice.Way("K=", arith.Nearest(o.K, design.MinK, design.MaxK, func(k int) bool {
			other := o
			other.K = k
			return k%step == 0 && (circulates(k) || !circulates(step)) && works(other)
		})))
	}
	return advice.Refuse(reason, ways...)
}
