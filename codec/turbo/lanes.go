package turbo

import (
	"math"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
)

// maxExtrinsic bounds an extrinsic in floating point, so that a long run of
// iterations leaves the channel's LLRs their digits.
const maxExtrinsic = 4096

// laneDecoder iterates on 16 frames at once, or on 8 in floating point. Each
// lane counts its own iterations, and takes a new frame as soon as its last one
// is finished.
type laneDecoder struct {
	arena
	iterative.Lanes
	options codec.Options
	scales  iterative.Schedule
	factors []int16 // the scales as the fixed-point kernel takes them
	fixed   bool
	lanes   uint16 // the mask of those that there are
	clip    int16

	vectors []kernel.Vector
	cells   []kernel.Cell
	siso    [2]*kernel.SISO
	windows [2]*kernel.Windows // nil where a pass covers the whole block
	edges   [2]kernel.Edges
	decided [2][]codec.Bits

	// Where bits are sent more than once, their LLRs are first added in sums.
	targets, repeats kernel.Slots
	sums             []kernel.Vector

	waiting []codec.Soft // the batch that the next frame is in; nil at the end
	next    int
	busy    uint16

	// A batch that enters in parts waits in staged, laid out as in vectors and
	// with extrinsics of zero. Pairs lists what has to move from there.
	staged []kernel.Vector
	pairs  kernel.Slots
}

func newLaneDecoder(d design.Turbo, o codec.Options) *laneDecoder {
	f := &laneDecoder{arena: newArena(d), options: o, fixed: o.Algorithm == codec.Fixed}
	f.lanes, f.clip = 1<<kernel.FloatLanes-1, maxExtrinsic
	if f.fixed {
		f.lanes, f.clip = kernel.AllLanes, int16(largest(o.ExtrinsicBits))
	}
	f.scales = iterative.ScheduleOf(o, iterative.MaxLogScale)
	for _, scale := range f.scales {
		f.factors = append(f.factors, kernel.Scale(scale))
	}
	f.vectors = kernel.Vectors(f.size())
	f.cells = kernel.Cells(f.vectors[:f.parity(0, 0)])
	for encoder, order := range [][]int{nil, d.Permutation()} {
		f.decided[encoder] = make([]codec.Bits, f.k)
		if f.fixed {
			f.siso[encoder] = kernel.NewSISO(f.trellis, f.parities, order, f.k)
		} else {
			f.siso[encoder] = kernel.NewFloatSISO(f.trellis, f.parities, order, f.k, o.Algorithm == codec.LogMAP)
		}
		if cuts, cut := cutsOf(f.k, o); cut {
			f.windows[encoder] = kernel.NewWindows(f.siso[encoder], cuts)
		}
	}
	f.siso[1].Share(f.siso[0])
	f.Lanes = lanesOf(o, f.decided, f.weakest)
	once, index := f.distinct(f.slots)
	f.targets = kernel.NewSlots(once)
	if len(once) < len(index) {
		f.repeats, f.sums = kernel.NewSlots(index), kernel.Vectors(len(once))
	}
	return f
}

// lanesOf returns the stopping rule on the decisions of the two component decoders.
func lanesOf(o codec.Options, decided [2][]codec.Bits, weakest func(lane int) float64) iterative.Lanes {
	return iterative.Lanes{
		Stop: o.Stop, CRC: iterative.CRCOf(o), Decided: decided[1], Weakest: weakest,
		Disagreeing: func() codec.Bits { return kernel.Differing(decided[0], decided[1]) },
	}
}

func (f *laneDecoder) stream(feed iterative.Feed) {
	f.next, f.busy = 0, 0
	for more := true; !feed.Ended(); {
		was := f.busy
		for more && f.busy != f.lanes {
			more = f.fill(feed)
		}
		if f.busy == 0 {
			return
		}
		finished := f.iterate(f.busy&^was) | f.Stopped(feed, f.busy)
		f.Finish(feed, f.Decided, finished)
		f.busy &^= finished
	}
}

// fill moves frames of one batch to idle lanes. It reports false at the end of the feed.
func (f *laneDecoder) fill(feed codec.Feed) bool {
	first := f.next%codec.Lanes == 0
	if first {
		if f.waiting = feed.Next(); f.waiting == nil {
			return false
		}
		if f.sums != nil {
			clear(f.sums)
			kernel.ScatterSum(f.sums, f.repeats, f.waiting)
			f.waiting = f.sums
		}
	}
	var route kernel.Route
	for l := range iterative.EachLane(f.lanes &^ f.busy) {
		route.Lanes |= 1 << l
		route.From[l], f.Frame[l], f.Iterations[l] = uint8(f.next%codec.Lanes), f.next, 0
		if f.next++; f.next%codec.Lanes == 0 {
			break
		}
	}
	f.admit(route, first)
	f.busy |= route.Lanes
	return true
}

// admit gives the routed lanes their LLRs, and extrinsics of zero. The frames
// may be the first of their batch.
func (f *laneDecoder) admit(route kernel.Route, first bool) {
	switch {
	case !f.fixed:
		kernel.ScatterFloats(f.vectors, f.targets, f.waiting, route, 1.0/codec.Unit)
		kernel.ClearExtrinsics(f.cells, f.siso[0].Words(route.Lanes))
	case route == kernel.Straight:
		f.quantize(f.vectors)
		kernel.ClearExtrinsics(f.cells, kernel.AllLanes)
	default:
		if f.staged == nil {
			f.staged, f.pairs = kernel.Vectors(len(f.vectors)), kernel.NewSlots(f.usedPairs())
		}
		if first {
			f.quantize(f.staged)
		}
		kernel.MoveLanes(f.vectors, f.staged, f.pairs, route)
	}
}

// quantize writes the LLRs of the waiting batch to their slots.
func (f *laneDecoder) quantize(arena []kernel.Vector) {
	factor := int16(math.Round((1 << 15) / (codec.Unit * f.options.LLRStep)))
	kernel.Scatter(arena, f.targets, f.waiting, factor, int16(largest(f.options.LLRBits)))
}

// iterate runs both component decoders, starting the fresh lanes anew. It
// returns the lanes that have had their last iteration.
func (f *laneDecoder) iterate(fresh uint16) (last uint16) {
	var scale [2]kernel.Vector
	for l := range iterative.EachLane(f.busy) {
		for encoder := range scale {
			half := 2*f.Iterations[l] + encoder
			if f.fixed {
				scale[encoder][l] = f.factors[half]
			} else {
				kernel.Floats(&scale[encoder])[l] = float32(f.scales[half])
			}
		}
		if f.Iterations[l]++; f.Iterations[l] == f.options.Iterations {
			last |= 1 << l
		}
	}
	var wanted [2][]codec.Bits
	if f.options.Stop == codec.StopAgreement {
		wanted[0] = f.decided[0]
	}
	if f.options.Stop != codec.StopNone || last != 0 {
		wanted[1] = f.decided[1]
	}
	for encoder, windows := range f.windows {
		if fresh != 0 {
			f.start(encoder, fresh)
		}
		parity, edges := f.vectors[f.parity(encoder, 0):], &f.edges[encoder]
		if windows != nil {
			windows.Pass(f.cells, parity, edges, &scale[encoder], f.clip, wanted[encoder])
		} else {
			f.siso[encoder].Pass(f.cells, parity, edges, &scale[encoder], f.clip, wanted[encoder])
		}
	}
	return last
}

// start sets the metrics from which a component decoder begins in the fresh lanes.
func (f *laneDecoder) start(encoder int, fresh uint16) {
	siso, windows, edges := f.siso[encoder], f.windows[encoder], &f.edges[encoder]
	if windows != nil {
		windows.Forget(fresh)
	}
	if f.tail > 0 {
		siso.Terminate(f.cells[f.tailCell(encoder):], f.vectors[f.parity(encoder, f.k):], edges)
	} else if windows == nil {
		siso.Train(f.cells, f.vectors[f.parity(encoder, 0):], edges, fresh)
	}
}

// weakest returns the least magnitude of a lane's posteriors, as an LLR.
func (f *laneDecoder) weakest(lane int) float64 {
	if f.fixed {
		return float64(f.siso[1].Weakest()[lane]) * f.options.LLRStep
	}
	return float64(kernel.Floats(f.siso[1].Weakest())[lane])
}
