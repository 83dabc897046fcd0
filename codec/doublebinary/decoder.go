package doublebinary

import (
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/kernel/couples"
)

// decoder is an iterative.Bank.
type decoder struct {
	iterative.Lanes
	options codec.Options
	scales  iterative.Schedule

	soft    *couples.Soft
	slots   kernel.Slots // of each sent bit in soft.Channel
	pairs   kernel.Slots // of each A and each Y that is sent, or whose W is
	siso    [2]*couples.SISO
	decided [2][]codec.Bits
}

func newStreamer(d design.DoubleBinary, o codec.Options) *iterative.Streamer[*decoder] {
	another := func(like *decoder) *decoder { return newDecoder(d, o, like.soft.Another()) }
	return iterative.NewStreamer(newDecoder(d, o, couples.NewSoft(d.States, d.K)), kernel.Lanes, another)
}

func newDecoder(d design.DoubleBinary, o codec.Options, soft *couples.Soft) *decoder {
	f := &decoder{options: o, scales: iterative.ScheduleOf(o, iterative.MaxLogScale)}
	f.soft, f.slots = soft, kernel.NewSlots(d.Sent())
	pairs := d.Sent()
	for i := range pairs {
		pairs[i] &^= 1
	}
	slices.Sort(pairs)
	f.pairs = kernel.NewSlots(slices.Compact(pairs))
	for encoder := range 2 {
		f.siso[encoder] = couples.NewSISO(f.soft, encoder, d.Order(encoder))
		f.decided[encoder] = make([]codec.Bits, d.K)
	}
	f.Lanes = iterative.Lanes{
		Stop: o.Stop, CRC: iterative.CRCOf(o), Decided: f.decided[1],
		Weakest:     func(lane int) float64 { return float64(f.siso[1].Weakest()[lane]) * o.LLRStep },
		Disagreeing: func() codec.Bits { return kernel.Differing(f.decided[0], f.decided[1]) },
	}
	return f
}

func (f *decoder) Load(batch []codec.Soft, _ int) {
	factor := int16(math.Round((1 << 15) / (codec.Unit * f.options.LLRStep)))
	kernel.Scatter(f.soft.Channel, f.slots, batch, factor, largest(f.options.LLRBits))
	f.soft.Forget()
	for _, siso := range f.siso {
		siso.Restart()
	}
}

func (f *decoder) Take(from *decoder, route kernel.Route) {
	kernel.MoveLanes(f.soft.Channel, from.soft.Channel, f.pairs, route)
	f.soft.TakePriors(from.soft, route)
	for encoder, siso := range f.siso {
		siso.Take(from.siso[encoder], route)
	}
}

func (f *decoder) Iterate(busy codec.Bits) (last codec.Bits) {
	var scale [2]kernel.Vector
	for l := range iterative.EachLane(busy) {
		for encoder := range scale {
			scale[encoder][l] = kernel.Scale(f.scales[2*f.Iterations[l]+encoder])
		}
	}
	last, wanted := f.Count(busy, f.options.Iterations, f.decided)
	for encoder, siso := range f.siso {
		siso.Pass(&scale[encoder], largest(f.options.ExtrinsicBits), wanted[encoder])
	}
	return last
}
