package exit

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/portable"
)

// histogram counts the LLRs of bits that are 0.
type histogram [bins]int64

// add counts the lanes of v, in which an LLR of 1 is unit.
func (h *histogram) add(v *kernel.Vector, unit int16) {
	gain := int32(binsPerLLR << 8 / int32(unit))
	for _, llr := range v {
		// Halves round away from zero, which keeps the two signs alike.
		h[centreBin+min(max((int32(llr)*gain+1<<7+int32(llr>>15))>>8, -centreBin), centreBin)]++
	}
}

func (h *histogram) merge(other *histogram) {
	for bin, count := range other {
		h[bin] += count
	}
}

func (h *histogram) total() (n float64) {
	for _, count := range h {
		n += float64(count)
	}
	return n
}

// information returns the mutual information between a bit and its LLR. The
// LLRs of a 1 mirror those of a 0. Unlike the mean of log2(1+e^-LLR), this does
// not assume that they are true LLRs, which those of Max-Log-MAP are not.
func (h *histogram) information() float64 {
	lacking := 0.0
	for bin, count := range h {
		if count > 0 {
			lacking += float64(float64(count) * portable.Log(1+float64(h[bins-1-bin])/float64(count)))
		}
	}
	return min(max(1-lacking/(math.Ln2*h.total()), 0), 1)
}

// Density is the probability density of the LLR of a 0, at one LLR.
type Density struct {
	LLR     float64 `json:"llr"`
	Density float64 `json:"density"`
}

// densities lists the density in steps of 1/2, from the first LLR that occurs
// to the last. The ends of the range take all that lies beyond them.
func (h *histogram) densities() []Density {
	const step = binsPerLLR / 2
	var list []Density
	last, total := 0, h.total()
	for centre := 0; centre < bins; centre += step {
		// A bin on the border between two steps counts half for each.
		var halves int64
		for bin := max(centre-step/2, 0); bin <= min(centre+step/2, bins-1); bin++ {
			halves += h[bin]
			if max(bin-centre, centre-bin) < step/2 {
				halves += h[bin]
			}
		}
		if halves > 0 || len(list) > 0 {
			list = append(list, Density{float64(centre-centreBin) / binsPerLLR, float64(halves) / total})
		}
		if halves > 0 {
			last = len(list)
		}
	}
	return list[:last]
}
