// Package impulse finds light codewords with the turbo decoder, by the multiple
// error impulse method of Crozier, Guinand and Hunt.
//
// The decoder receives the all-zero word without noise, except that two or
// three input bits are forced to 1. It then tends to the lightest codeword with
// those ones. The method proves nothing, but unlike capped event growth it has
// no limit on the shape of a codeword.
package impulse

import (
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// Trial lists the natural positions that one decoding forces to 1.
type Trial []int32

// Decoder runs trials on one design. It is not safe for concurrent use.
type Decoder struct {
	circular bool
	weigher  *growth.Weigher
	siso     [2]*kernel.SISO
	cells    []kernel.Cell
	parity   [2][]kernel.Vector
	start    [2]kernel.Edges
	// clip bounds the extrinsics, and impulse is the LLR of a forced 1.
	clip, impulse int16
	decisions
}

// NewDecoder returns a decoder for codewords of about the given weight. code
// must be that of d; the decoder only reads it.
func NewDecoder(d design.Turbo, code *growth.Code, weight int) *Decoder {
	l, tr := d.Layout(), trellis.New(d.Component.Feedback, d.Component.Feedforward)
	dec := &Decoder{
		circular:  l.Tail == 0,
		weigher:   code.NewWeigher(),
		cells:     kernel.Cells(kernel.Vectors(2 * d.K)),
		decisions: newDecisions(d.K),
	}
	dec.siso[0] = kernel.NewSISO(tr, l.Parities, nil, d.K)
	dec.siso[1] = kernel.NewSISO(tr, l.Parities, d.Permutation(), d.K)
	dec.siso[1].Share(dec.siso[0])

	copies, most := make([]int, l.Len()), 0
	for _, bit := range d.Sent() {
		copies[bit]++
		most = max(most, copies[bit])
	}
	// An impulse must outweigh the codeword, and everything must fit the
	// kernel's range: the impulse, the prior, and the parities of a step.
	limit := kernel.Limit(tr.Memory)
	unit := max(1, limit/(3*weight+most*l.Parities))
	room := limit - unit*most*l.Parities
	dec.impulse, dec.clip = int16(-room*2/3), int16(room/3)
	llr := func(bit int) kernel.Vector { return kernel.Splat(int16(unit * copies[bit])) }

	for i := range dec.cells {
		dec.cells[i].Systematic = llr(i)
	}
	for e := range 2 {
		dec.parity[e] = kernel.Vectors((d.K + l.Tail) * l.Parities)
		for i := range dec.parity[e] {
			dec.parity[e][i] = llr(l.Parity(e, i%l.Parities, i/l.Parities))
		}
		tailParity := dec.parity[e][d.K*l.Parities:]
		dec.parity[e] = dec.parity[e][:d.K*l.Parities]
		if !dec.circular {
			tail := make([]kernel.Cell, l.Tail)
			for step := range tail {
				tail[step].Systematic = llr(l.TailInput(e, step))
			}
			dec.siso[e].Terminate(tail, tailParity, &dec.start[e])
		}
	}
	return dec
}

// Run decodes up to kernel.Lanes trials at once. After each half-iteration it
// encodes the decisions again, and passes those of weight up to limit to visit,
// perhaps more than once. The slice of ones is only lent.
func (dec *Decoder) Run(trials []Trial, limit int, visit func(ones []int32, weight int)) {
	defer force(trials, dec.impulse, func(one int32) *kernel.Vector { return &dec.cells[one].Systematic })()
	kernel.ClearExtrinsics(dec.cells)
	dec.restart()
	edges := dec.start
	for half := 0; half < 2*iterations && dec.going(2); half++ {
		e, scale := half%2, kernel.Splat(kernel.Scale(scaling(half/2)))
		if half < 2 && dec.circular {
			dec.siso[e].Train(dec.cells, dec.parity[e], &edges[e])
		}
		dec.siso[e].Pass(dec.cells, dec.parity[e], &edges[e], &scale, dec.clip, dec.latest)
		dec.visitChanged(func(ones []int32) {
			if weight := dec.weigher.Weigh(ones, limit); weight <= limit {
				visit(ones, weight)
			}
		})
	}
}
