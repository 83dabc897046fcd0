package precoded

import (
	"math"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/kernel/accumulator"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// Receiver is the three soft decoders of a precoded code on a batch of frames:
// SISO 0 for the accumulator, and SISO 1 and 2 for the turbo code's encoders.
// Each takes the sum of the others' extrinsics on w as its prior. It is not
// safe for concurrent use.
type Receiver struct {
	// Unit is the LLR of value 1, and Clip the greatest LLR from the channel.
	Unit, Clip int16
	// Data is the channel's LLRs of the data.
	Data []kernel.Vector
	// Cells are in the order of w. Systematic is the extrinsic of SISO 0, and
	// Extrinsic that of the last component to run.
	Cells []kernel.Cell
	// First is the extrinsic of SISO 1.
	First []kernel.Vector

	layout      design.Layout
	trellis     *trellis.Trellis
	exact       bool
	extrinsic   int16 // the greatest
	accumulator *accumulator.SISO
	components  [2]component
	// parity and tails are each encoder's LLRs, as package kernel takes them.
	parity [2][]kernel.Vector
	tails  [2][]kernel.Cell
	fresh  [2]bool

	// The LLRs of a bit that is sent more than once are first added in sums,
	// and then go to their slots of arena.
	arena, sums    []kernel.Vector
	repeats, slots kernel.Slots
}

// component is SISO 1 or 2. Its passes run only on the lanes asked for, or on more.
type component interface {
	// begin readies it for new frames.
	begin(cells, tail []kernel.Cell, parity []kernel.Vector)
	pass(cells []kernel.Cell, parity []kernel.Vector, scale float64, clip int16, lanes uint16, decided []uint16)
	// weakest returns the least magnitude of a lane's posteriors in the last
	// pass, if that wrote decisions.
	weakest(lane int) float64
}

// NewReceiver returns a receiver for a valid design. It is Log-MAP if exact,
// with messages in steps of 1/64, and else runs on the vector kernels:
// Max-Log-MAP in the components, with a linear correction in SISO 0.
func NewReceiver(d design.Precoded, exact bool) *Receiver {
	t, l := d.Turbo, d.Turbo.Layout()
	r := &Receiver{
		layout: l, trellis: trellis.New(t.Component.Feedback, t.Component.Feedforward), exact: exact,
		accumulator: accumulator.New(d.Precoder.Roles(l.K)), Cells: kernel.Cells(kernel.Vectors(2 * l.K)),
		First: kernel.Vectors(l.K),
	}
	// SISO 0 gives up to twice the channel's LLR. With the other extrinsic and
	// the parities that must stay within the kernel's limit.
	r.Unit, r.extrinsic = 16, 1023
	if k, n := d.Size(); 2*k >= n {
		r.Unit = 8
	}
	r.Clip = int16(min(255, (kernel.Limit(r.trellis.Memory)-int(r.extrinsic))/(2+l.Parities)))
	r.accumulator.Knee = r.Unit * 11 / 4
	if exact {
		r.Unit, r.Clip, r.extrinsic = exactUnit, exactChannel, exactExtrinsic
		r.accumulator.Correction = correction()
	}
	r.accumulator.Clip = 2 * r.Clip
	r.allocate(t.Sent())
	r.Reorder(d.Orders())
	return r
}

// allocate lays out the arena: the data, then each encoder's parities step by
// step and its tail inputs.
func (r *Receiver) allocate(sent []int) {
	l := r.layout
	steps := l.K + l.Tail
	size := steps*l.Parities + 2*l.Tail
	r.arena = kernel.Vectors(l.K + 2*size)
	r.Data = r.arena[:l.K]
	slotOf := make([]int, l.Len())
	for i := range l.K {
		slotOf[i] = i
	}
	for encoder := range 2 {
		parity := l.K + encoder*size
		tail := parity + steps*l.Parities
		r.parity[encoder], r.tails[encoder] = r.arena[parity:tail], kernel.Cells(r.arena[tail:parity+size])
		for i := range steps * l.Parities {
			slotOf[l.Parity(encoder, i%l.Parities, i/l.Parities)] = parity + i
		}
		for step := range l.Tail {
			slotOf[l.TailInput(encoder, step)] = tail + 2*step
		}
	}
	var slots, places []int
	place := map[int]int{}
	for _, bit := range sent {
		if _, seen := place[bit]; !seen {
			place[bit], slots = len(slots), append(slots, slotOf[bit])
		}
		places = append(places, place[bit])
	}
	r.slots = kernel.NewSlots(slots)
	if len(slots) < len(sent) {
		r.repeats, r.sums = kernel.NewSlots(places), kernel.Vectors(len(slots))
	}
}

// Reorder replaces the orders in which the two encoders read w.
func (r *Receiver) Reorder(pi1, pi12 []int) {
	k, streams := r.layout.K, r.layout.Parities
	for encoder, order := range [2][]int{pi1, pi12} {
		if r.exact {
			r.components[encoder] = newLogMAP(kernel.NewFloatSISO(r.trellis, streams, order, k, true), k, streams)
			continue
		}
		v := &vectorSISO{SISO: kernel.NewSISO(r.trellis, streams, order, k), streams: streams}
		r.components[encoder] = v
		if encoder == 1 {
			v.Share(r.components[0].(*vectorSISO).SISO)
		}
	}
}

// MaxLog takes the correction out of SISO 0, for LLRs whose scale means nothing.
func (r *Receiver) MaxLog() { r.accumulator.Knee = 0 }

// Load starts on new frames, from the LLRs of the sent bits.
func (r *Receiver) Load(llr []codec.Soft) {
	if r.sums != nil {
		clear(r.sums)
		kernel.ScatterSum(r.sums, r.repeats, llr)
		llr = r.sums
	}
	kernel.Scatter(r.arena, r.slots, llr, (math.MaxInt16+1)/codec.Unit*r.Unit, r.Clip)
	r.Restart()
}

// Restart forgets all but what Load took.
func (r *Receiver) Restart() {
	clear(r.First)
	kernel.ClearExtrinsics(r.Cells)
	r.fresh = [2]bool{true, true}
}

// Accumulate runs SISO 0, and writes its decisions on the data. Cells must hold
// the extrinsic of SISO 2.
func (r *Receiver) Accumulate(decided []uint16) {
	r.accumulator.Pass(r.Cells, r.First, r.Data, decided)
}

// Component runs SISO 1 (encoder 0) or SISO 2 (encoder 1) on at least the given
// lanes. Unless decided is nil it writes there its decisions on w.
func (r *Receiver) Component(encoder int, scale float64, lanes uint16, decided []uint16) {
	if r.fresh[encoder] {
		r.components[encoder].begin(r.Cells, r.tails[encoder], r.parity[encoder])
		r.fresh[encoder] = false
	}
	r.components[encoder].pass(r.Cells, r.parity[encoder], scale, r.extrinsic, lanes, decided)
	if encoder == 0 {
		for i := range r.First {
			r.First[i] = r.Cells[i].Extrinsic
		}
	}
}

// Weakest returns the least magnitude of the posteriors behind a lane of the
// decisions that SISO 2 has just written, as an LLR.
func (r *Receiver) Weakest(lane int) float64 { return r.components[1].weakest(lane) / float64(r.Unit) }

// vectorSISO is a component on the vector kernels.
type vectorSISO struct {
	*kernel.SISO
	streams int
	edges   kernel.Edges
}

func (v *vectorSISO) begin(cells, tail []kernel.Cell, parity []kernel.Vector) {
	if len(tail) > 0 {
		v.Terminate(tail, parity[len(cells)*v.streams:], &v.edges)
	} else {
		v.Train(cells, parity, &v.edges)
	}
}

func (v *vectorSISO) pass(cells []kernel.Cell, parity []kernel.Vector, scale float64, clip int16, _ uint16,
	decided []uint16) {
	scales := kernel.Splat(kernel.Scale(scale))
	v.Pass(cells, parity, &v.edges, &scales, clip, decided)
}

func (v *vectorSISO) weakest(lane int) float64 { return float64(v.Weakest()[lane]) }
