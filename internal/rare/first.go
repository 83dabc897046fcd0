package rare

import (
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// firstEncoder says how the first decoder sees a set of wrong input bits.
type firstEncoder struct {
	eventList
	trellis *trellis.Trellis
	layout  design.Layout
	// reach is the longest event that is followed, in trellis steps.
	reach     int
	strayCost int

	times []int // scratch: the ones in hand, unrolled from the circle
}

func newFirstEncoder(t design.Turbo) *firstEncoder {
	f := &firstEncoder{trellis: trellis.New(t.Component.Feedback, t.Component.Feedforward), layout: t.Layout()}
	f.eventList = newEventList(t, f.layout.Len(), t.Sent())
	// Six cycles of the register send a few parity ones even at rate 8/9.
	f.reach = 6 * f.trellis.States
	// The slopes of measured floors at rate 4/5 put a stray at a weight of 2 to 3.
	f.strayCost = f.oneCost + 1
	return f
}

// explain splits ones, which are in rising order, into error events and strays that
// belong to none. It returns the sent parity ones of those events, valid until the
// next call, and the number of strays. It goes greedily from left to right.
func (f *firstEncoder) explain(ones []int32) (parity []int32, strays int) {
	f.unroll(ones)
	f.parity = f.parity[:0]
	for rest := f.times; len(rest) > 0; {
		before := len(f.parity)
		taken := f.event(rest)
		if taken == 0 || len(f.parity)-before >= taken*f.strayCost {
			f.parity, taken = f.parity[:before], 1
			strays++
		}
		rest = rest[taken:]
	}
	return f.parity, strays
}

// unroll cuts a circular block open in the widest gap between its ones.
func (f *firstEncoder) unroll(ones []int32) {
	k, cut := f.layout.K, 0
	if f.layout.Tail == 0 {
		cut = arith.AfterWidestGap(ones, k)
	}
	f.times = f.times[:0]
	for _, one := range ones[cut:] {
		f.times = append(f.times, int(one))
	}
	for _, one := range ones[:cut] {
		f.times = append(f.times, int(one)+k)
	}
}

// event follows the path that leaves state 0 at the first of the times, and notes
// its parity. It returns how many of the times it takes to return, or 0 if it does not.
func (f *firstEncoder) event(times []int) (taken int) {
	end := times[0] + f.reach
	if len(times) < 2 || times[1] > end {
		return 0
	}
	state := uint8(0)
	for time := times[0]; taken < len(times) && times[taken] <= end; time++ {
		input := uint8(0)
		if time == times[taken] {
			input, taken = 1, taken+1
		}
		for stream := range f.layout.Parities {
			if f.trellis.Parity[state][input]>>stream&1 == 1 {
				f.parity = append(f.parity, f.places[f.layout.Parity(0, stream, time%f.layout.K)]...)
			}
		}
		if state = f.trellis.Next[state][input]; state == 0 {
			return taken
		}
	}
	return 0
}
