package turbo

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/kernel"
)

// keepPriors saves what decoder 1 has handed on, which decoder 2 is about to overwrite.
func (b *bank) keepPriors() { b.before = append(b.before[:0], b.cells[:b.k]...) }

// posteriors returns a lane's LLRs of the input bits after an iteration: the channel's, plus
// the prior of decoder 2, plus its extrinsic. The kernel keeps that only scaled, rounded and
// saturated, so the size is near that of the sum which it decided on. The sign is the decision's.
func (b *bank) posteriors(lane int) []float64 {
	value := func(v *kernel.Vector) float64 {
		if b.fixed {
			return float64(v[lane]) * b.options.LLRStep
		}
		return float64(kernel.Floats(v)[lane])
	}
	scale, llr := b.scales[2*b.Iterations[lane]-1], make([]float64, b.k)
	for i := range llr {
		before := &b.before[i]
		llr[i] = math.Abs(value(&before.Systematic) + value(&before.Extrinsic) + value(&b.cells[i].Extrinsic)/scale)
		if b.Decided[i]>>lane&1 == 1 {
			llr[i] = -llr[i]
		}
	}
	return llr
}

// posteriors returns the LLRs of the input bits after an iteration, which OSD or the list may overrule.
func (f *scalarDecoder) posteriors(int) []float64 {
	llr := make([]float64, f.k)
	for i := range llr {
		llr[i] = f.posterior[2*i]
	}
	return llr
}
