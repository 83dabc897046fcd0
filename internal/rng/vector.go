package rng

import "github.com/arpsearch/arpsearch/internal/kernel"

// rawWords is the number of words that are made at once, in the first cache.
const rawWords = 512

// Vector is a stream that fills whole buffers at vector speed. What it gives is
// the same on every CPU and kernel. Seed it before use.
type Vector struct {
	state [4][kernel.Generators]uint64
	raw   []uint64
}

// Seed starts the stream that a Key names.
func (v *Vector) Seed(key uint64) {
	if v.raw == nil {
		v.raw = kernel.Aligned[uint64](rawWords)
	}
	for w := range v.state {
		for g := range v.state[w] {
			v.state[w][g] = mix(key ^ mix(uint64(w*kernel.Generators+g)))
		}
	}
}

// draw returns at least n words, or as many as the buffer holds.
func (v *Vector) draw(n int) []uint64 {
	raw := v.raw[:min(n+(-n&(kernel.Generators-1)), len(v.raw))]
	kernel.Uniform(raw, &v.state)
	return raw
}

// Bits fills dst with uniform bits.
func (v *Vector) Bits(dst []uint16) {
	for len(dst) > 0 {
		for _, w := range v.draw((len(dst) + 3) / 4) {
			if len(dst) < 4 {
				copy(dst, []uint16{uint16(w), uint16(w >> 16), uint16(w >> 32)})
				return
			}
			dst[0], dst[1], dst[2], dst[3] = uint16(w), uint16(w>>16), uint16(w>>32), uint16(w>>48)
			dst = dst[4:]
		}
	}
}

// Normal fills dst, whose length is a multiple of kernel.NormalBlock, with
// standard normal samples.
func (v *Vector) Normal(dst []float32) {
	for len(dst) > 0 {
		raw := v.draw(len(dst) / 2)
		kernel.Normal(dst[:2*len(raw)], raw)
		dst = dst[2*len(raw):]
	}
}
