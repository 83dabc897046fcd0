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

// decoder is an iterative.LaneDecoder.
type decoder struct {
	iterative.Lanes
	options codec.Options
	scales  iterative.Schedule

	soft    *couples.Soft
	slots   kernel.Slots    // of each sent bit in soft.Channel
	staged  []kernel.Vector // a batch laid out as soft.Channel, from which single frames move in
	pairs   kernel.Slots    // of each A and each Y that is sent, or whose W is
	siso    [2]*couples.SISO
	decided [2][]codec.Bits
}

func newDecoder(d design.DoubleBinary, o codec.Options) *decoder {
	f := &decoder{options: o, scales: iterative.ScheduleOf(o, iterative.MaxLogScale)}
	f.soft, f.slots = couples.NewSoft(d.States, d.K), kernel.NewSlots(d.Sent())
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

func (f *decoder) Admit(batch []codec.Soft, route kernel.Route, first bool) {
	if route == kernel.Straight {
		f.quantize(f.soft.Channel, batch)
		return
	}
	if f.staged == nil {
		f.staged = kernel.Vectors(len(f.soft.Channel))
	}
	if first {
		f.quantize(f.staged, batch)
	}
	kernel.MoveLanes(f.soft.Channel, f.staged, f.pairs, route)
}

func (f *decoder) quantize(dst []kernel.Vector, batch []codec.Soft) {
	factor := int16(math.Round((1 << 15) / (codec.Unit * f.options.LLRStep)))
	kernel.Scatter(dst, f.slots, batch, factor, largest(f.options.LLRBits))
}

func (f *decoder) Iterate(busy, fresh codec.Bits) (last codec.Bits) {
	var scale [2]kernel.Vector
	for l := range iterative.EachLane(busy) {
		for encoder := range scale {
			scale[encoder][l] = kernel.Scale(f.scales[2*f.Iterations[l]+encoder])
		}
		f.Iterations[l]++
		if f.Iterations[l] == f.options.Iterations {
			last |= 1 << l
		}
	}
	var wanted [2][]codec.Bits
	if f.Stop == codec.StopAgreement {
		wanted[0] = f.decided[0]
	}
	if f.Stop != codec.StopNone || last != 0 {
		wanted[1] = f.decided[1]
	}
	if fresh != 0 {
		f.soft.Forget(fresh)
	}
	for encoder, siso := range f.siso {
		siso.Restart(fresh)
		siso.Pass(&scale[encoder], largest(f.options.ExtrinsicBits), wanted[encoder])
	}
	return last
}
