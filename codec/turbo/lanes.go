package turbo

import (
	"math"
	"math/bits"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
)

// maxExtrinsic bounds an extrinsic in floating point, so that a long run of
// iterations leaves the channel's LLRs their digits.
const maxExtrinsic = 4096

// laneDecoder is what the banks of a decoder share: the code, the options and the scratch memory.
type laneDecoder struct {
	arena
	options codec.Options
	scales  iterative.Schedule
	factors [][2]kernel.Vector // the scales of each iteration, in every lane
	fixed   bool
	clip    int16
	siso    [2]*kernel.SISO
	decided [2][]codec.Bits
	before  []kernel.Cell // the cells before decoder 2's last pass, for the posteriors

	// Where bits are sent more than once, their LLRs are first added in sums.
	targets, repeats kernel.Slots
	sums             []kernel.Vector
	// pairs lists the vectors that move with a frame.
	pairs kernel.Slots
}

// bank is an iterative.Bank of 16 frames, or of 8 in floating point.
type bank struct {
	*laneDecoder
	iterative.Lanes
	vectors []kernel.Vector
	cells   []kernel.Cell
	windows [2]*kernel.Windows // nil where a pass covers the whole block
	edges   [2]kernel.Edges
	fresh   bool             // no iteration has run since Load
	mixed   bool             // the frames may have had different numbers of iterations
	scale   [2]kernel.Vector // of the iteration in hand, if so
}

func newLaneDecoder(d design.Turbo, o codec.Options) *iterative.Streamer[*bank] {
	f := &laneDecoder{arena: newArena(d), options: o, fixed: o.Algorithm == codec.Fixed, clip: maxExtrinsic}
	width := kernel.FloatLanes
	if f.fixed {
		width, f.clip = kernel.Lanes, int16(largest(o.ExtrinsicBits))
	}
	f.scales = iterative.ScheduleOf(o, iterative.MaxLogScale)
	f.factors = make([][2]kernel.Vector, o.Iterations)
	for half, scale := range f.scales {
		f.factors[half/2][half%2] = kernel.SplatFloat(float32(scale))
		if f.fixed {
			f.factors[half/2][half%2] = kernel.Splat(kernel.Scale(scale))
		}
	}
	for encoder, order := range [][]int{nil, d.Permutation()} {
		f.decided[encoder] = make([]codec.Bits, f.k)
		if f.fixed {
			f.siso[encoder] = kernel.NewSISO(f.trellis, f.parities, order, f.k)
		} else {
			f.siso[encoder] = kernel.NewFloatSISO(f.trellis, f.parities, order, f.k, o.Algorithm == codec.LogMAP)
		}
	}
	f.siso[1].Share(f.siso[0])
	once, index := f.distinct(f.slots)
	f.targets, f.pairs = kernel.NewSlots(once), kernel.NewSlots(f.usedPairs())
	if len(once) < len(index) {
		f.repeats, f.sums = kernel.NewSlots(index), kernel.Vectors(len(once))
	}
	return iterative.NewStreamer(f.newBank(), width, (*bank).newBank)
}

func (f *laneDecoder) newBank() *bank {
	b := &bank{laneDecoder: f, Lanes: lanesOf(f.options, f.decided, f.weakest), vectors: kernel.Vectors(f.size())}
	b.Posteriors = b.posteriors
	b.cells = kernel.Cells(b.vectors[:f.parity(0, 0)])
	if cuts, cut := cutsOf(f.k, f.options); cut {
		for encoder, siso := range f.siso {
			b.windows[encoder] = kernel.NewWindows(siso, cuts)
		}
	}
	return b
}

// lanesOf returns the stopping rule on the decisions of the two component decoders.
func lanesOf(o codec.Options, decided [2][]codec.Bits, weakest func(lane int) float64) iterative.Lanes {
	return iterative.Lanes{
		Stop: o.Stop, CRC: iterative.CRCOf(o), Decided: decided[1], Weakest: weakest,
		Disagreeing: func() codec.Bits { return kernel.Differing(decided[0], decided[1]) },
	}
}

// Load implements iterative.Bank.
func (b *bank) Load(batch []codec.Soft, first int) {
	if b.sums != nil {
		clear(b.sums)
		kernel.ScatterSum(b.sums, b.repeats, batch)
		batch = b.sums
	}
	if b.fixed {
		factor := int16(math.Round((1 << 15) / (codec.Unit * b.options.LLRStep)))
		kernel.Scatter(b.vectors, b.targets, batch, factor, int16(largest(b.options.LLRBits)))
	} else {
		kernel.ScatterFloats(b.vectors, b.targets, batch, first, 1.0/codec.Unit)
	}
	kernel.ClearExtrinsics(b.cells)
	b.fresh, b.mixed = true, false
}

// Take implements iterative.Bank.
func (b *bank) Take(from *bank, route kernel.Route) {
	if !b.fixed {
		route = route.OfFloats()
	}
	b.mixed = true
	kernel.MoveLanes(b.vectors, from.vectors, b.pairs, route)
	for encoder, windows := range b.windows {
		b.edges[encoder].Take(&from.edges[encoder], route)
		if windows != nil {
			windows.Take(from.windows[encoder], route)
		}
	}
}

// Iterate implements iterative.Bank.
func (b *bank) Iterate(busy codec.Bits) (last codec.Bits) {
	scale := b.scalesOf(busy)
	last, wanted := b.Count(busy, b.options.Iterations, b.decided)
	for encoder, windows := range b.windows {
		if b.fresh {
			b.start(encoder)
		}
		if encoder == 1 && b.Watcher != nil && wanted[1] != nil {
			b.keepPriors()
		}
		parity, edges := b.vectors[b.parity(encoder, 0):], &b.edges[encoder]
		if windows != nil {
			windows.Pass(b.cells, parity, edges, &scale[encoder], b.clip, wanted[encoder])
		} else {
			b.siso[encoder].Pass(b.cells, parity, edges, &scale[encoder], b.clip, wanted[encoder])
		}
	}
	b.fresh = false
	return last
}

// scalesOf returns the extrinsics' scales in the two halves of the next iteration.
func (b *bank) scalesOf(busy codec.Bits) *[2]kernel.Vector {
	if !b.mixed {
		return &b.factors[b.Iterations[bits.TrailingZeros16(busy)]]
	}
	for l := range iterative.EachLane(busy) {
		for encoder := range b.scale {
			to, from := &b.scale[encoder], &b.factors[b.Iterations[l]][encoder]
			if b.fixed {
				to[l] = from[l]
			} else {
				kernel.Floats(to)[l] = kernel.Floats(from)[l]
			}
		}
	}
	return &b.scale
}

// start sets the metrics from which a component decoder's first pass begins.
func (b *bank) start(encoder int) {
	siso, windows, edges := b.siso[encoder], b.windows[encoder], &b.edges[encoder]
	if windows != nil {
		windows.Forget()
	}
	if b.tail > 0 {
		siso.Terminate(b.cells[b.tailCell(encoder):], b.vectors[b.parity(encoder, b.k):], edges)
	} else if windows == nil && b.options.EqualStart {
		*edges = kernel.Edges{}
	} else if windows == nil {
		siso.Train(b.cells, b.vectors[b.parity(encoder, 0):], edges)
	}
}

// weakest returns the least magnitude of a lane's posteriors, as an LLR.
func (f *laneDecoder) weakest(lane int) float64 {
	if f.fixed {
		return float64(f.siso[1].Weakest()[lane]) * f.options.LLRStep
	}
	return float64(kernel.Floats(f.siso[1].Weakest())[lane])
}
