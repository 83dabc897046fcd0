package exit

import (
	"math"
	"sync"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/biawgn"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

const liftedLength = 8192

// lifted is a long code with a block of noise in each lane. The zero word is
// sent, which loses nothing since channel and decoder are symmetric.
type lifted struct {
	siso    [2]*kernel.SISO
	streams int
	cells   []kernel.Cell
	parity  [2][]kernel.Vector
	sent    []sample
}

// sample is a bit that is sent.
type sample struct {
	llr   *kernel.Vector
	noise *[kernel.Lanes]float32
	// repeats counts how often, and spread is its square root.
	repeats, spread float32
}

// protograph returns the shortest code that has the structure of t.
func protograph(t design.Turbo) design.Turbo {
	if t.RateMatching != nil || !t.Interleaver.IsARP() {
		return t
	}
	// Modulo a common period of S and the masks, an ARP is again an ARP.
	t.K = arith.LCM(len(t.Interleaver.S), t.Masks.Period())
	return t
}

func lift(t design.Turbo, key uint64) *lifted {
	t = protograph(t)
	layout, pi := t.Layout(), t.Permutation()
	copies := (liftedLength + t.K - 1) / t.K
	length := copies * t.K
	order := make([]int, length)
	for i, from := range pi {
		for at, to := range rng.New(key, 0, uint64(i)).Perm(copies) {
			order[at*t.K+i] = to*t.K + from
		}
	}
	tr := trellis.New(t.Component.Feedback, t.Component.Feedforward)
	c := &lifted{streams: layout.Parities, cells: kernel.Cells(kernel.Vectors(2 * length))}
	for encoder, order := range [2][]int{nil, order} {
		c.siso[encoder] = kernel.NewSISO(tr, c.streams, order, length)
		c.parity[encoder] = kernel.Vectors(length * c.streams)
	}
	c.siso[1].Share(c.siso[0])

	repeats := make([]float32, layout.Len())
	for _, bit := range t.Sent() {
		repeats[bit]++
	}
	// The streams of the mother code lie one after the other, the systematic first.
	for stream := range 1 + 2*c.streams {
		first, noise := len(c.sent), normals(length, rng.Key(key, 1, uint64(stream)))
		for i := range length {
			s := sample{llr: &c.cells[i].Systematic, noise: (*[kernel.Lanes]float32)(noise[i*kernel.Lanes:])}
			s.repeats = repeats[stream*t.K+i%t.K]
			if stream > 0 {
				s.llr = &c.parity[(stream-1)/c.streams][i*c.streams+(stream-1)%c.streams]
			}
			s.spread = float32(math.Sqrt(float64(s.repeats)))
			if s.repeats > 0 {
				c.sent = append(c.sent, s)
			}
		}
		standardize(c.sent[first:])
	}
	return c
}

// normals returns n standard normal samples for each lane, the lanes side by side.
func normals(n int, key uint64) []float32 {
	const rows = kernel.NormalBlock / kernel.Lanes
	var source rng.Vector
	source.Seed(key)
	flat := make([]float32, (n+rows-1)/rows*kernel.NormalBlock)
	source.Normal(flat)
	return flat
}

// standardize gives each lane's noise exactly the mean 0 and the variance 1 that
// an endless block would have, which takes away most of the scatter between lanes.
func standardize(samples []sample) {
	if len(samples) < 2 {
		return
	}
	var sum, squares perLane
	for _, s := range samples {
		for l, x := range s.noise {
			sum[l] += float64(x)
			squares[l] += float64(x) * float64(x) // exact, so safe to fuse
		}
	}
	var mean, gain [kernel.Lanes]float32
	for l, n := 0, float64(len(samples)); l < kernel.Lanes; l++ {
		mean[l], gain[l] = float32(sum[l]/n), float32(math.Sqrt(n/(squares[l]-sum[l]*sum[l]/n)))
	}
	for _, s := range samples {
		for l, x := range s.noise {
			s.noise[l] = (x - mean[l]) * gain[l]
		}
	}
}

// converged decodes each lane at its own linear Es/N0, and returns the lanes
// whose LLRs end up lacking no more than the given information a bit.
func (c *lifted) converged(snr *perLane, iterations int, lacking float64) (lanes uint16) {
	// Half of the decoder's range is for the channel. Max-Log-MAP does not mind
	// the scale, so four standard deviations fill each stream's share.
	half := c.siso[0].Limit() / 2
	clip := float32(half / (1 + c.streams))
	// Where every bit is repeated, it is the sums that must fit.
	fewest := math.Inf(1)
	for _, s := range c.sent {
		fewest = min(fewest, float64(s.repeats))
	}
	var signal, noise [kernel.Lanes]float32
	var toLLR perLane
	for l, s := range snr {
		sigma := 1 / math.Sqrt(2*s)
		amplitude := float64(clip) / (fewest + float64(4*sigma*math.Sqrt(fewest)))
		signal[l], noise[l], toLLR[l] = float32(amplitude), float32(amplitude*sigma), 4*s/amplitude
	}
	for _, s := range c.sent {
		for l, x := range s.noise {
			// The offset makes truncation round to nearest.
			const offset = 1 << 15
			y := float32(signal[l]*s.repeats) + float32(noise[l]*s.spread*x)
			s.llr[l] = int16(min(max(int32(y+(offset+0.5))-offset, -int32(clip)), int32(clip)))
		}
	}
	kernel.ClearExtrinsics(c.cells)
	var edges [2]kernel.Edges
	for iteration := range iterations {
		scale := kernel.Splat(kernel.Scale(iterative.MaxLogScale(iteration, iterations)))
		for encoder, siso := range c.siso {
			siso.Pass(c.cells, c.parity[encoder], &edges[encoder], &scale, int16(half), nil)
		}
	}
	var loss perLane
	table := losses()
	for i := range c.cells {
		for l, e := range &c.cells[i].Extrinsic {
			bin := int(float64(e+c.cells[i].Systematic[l]) * toLLR[l] * binsPerLLR)
			loss[l] += table[min(max(bin+centreBin, 0), bins-1)]
		}
	}
	for l := range loss {
		if loss[l] <= lacking*float64(len(c.cells)) {
			lanes |= 1 << l
		}
	}
	return lanes
}

// LLRs are counted in bins; those beyond the ends fall into the last.
const (
	binsPerLLR = 8
	centreBin  = 32 * binsPerLLR
	bins       = 2*centreBin + 1
)

var losses = sync.OnceValue(func() *[bins]float64 {
	var table [bins]float64
	for bin := range table {
		table[bin] = biawgn.Loss(float64(bin-centreBin) / binsPerLLR)
	}
	return &table
})
