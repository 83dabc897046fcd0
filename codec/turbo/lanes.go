package turbo

import (
	"iter"
	"math"
	"math/bits"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/crc"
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
	options codec.Options
	check   *crc.CRC
	scales  schedule
	fixed   bool
	lanes   uint16 // the mask of those that there are
	clip    int16

	vectors []kernel.Vector
	cells   []kernel.Cell
	siso    [2]*kernel.SISO
	edges   [2]kernel.Edges
	decided [2][]codec.Bits

	// Where bits are sent more than once, their LLRs are first added in sums.
	targets, repeats kernel.Slots
	sums             []kernel.Vector

	waiting          []codec.Soft // the batch that the next frame is in; nil at the end
	next             int
	busy             uint16
	frame, iteration [codec.Lanes]int
}

func newLaneDecoder(d design.Turbo, o codec.Options) *laneDecoder {
	f := &laneDecoder{arena: newArena(d), options: o, check: checkOf(o), fixed: o.Algorithm == codec.Fixed}
	if f.lanes, f.clip = 1<<kernel.FloatLanes-1, maxExtrinsic; f.fixed {
		f.lanes, f.clip = kernel.AllLanes, int16(largest(o.ExtrinsicBits))
	}
	f.scales, _ = scheduleOf(o)
	f.vectors = kernel.Vectors(f.size())
	f.cells = kernel.Cells(f.vectors[:f.parity(0, 0)])
	for encoder, order := range [][]int{nil, d.Permutation()} {
		if f.decided[encoder] = make([]codec.Bits, f.k); f.fixed {
			f.siso[encoder] = kernel.NewSISO(f.trellis, f.parities, order, f.k)
		} else {
			f.siso[encoder] = kernel.NewFloatSISO(f.trellis, f.parities, order, f.k, o.Algorithm == codec.LogMAP)
		}
	}
	f.siso[1].Share(f.siso[0])
	once, index := f.distinct(f.slots)
	if f.targets = kernel.NewSlots(once); len(once) < len(index) {
		f.repeats, f.sums = kernel.NewSlots(index), kernel.Vectors(len(once))
	}
	return f
}

func eachLane(mask uint16) iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; mask != 0 && yield(bits.TrailingZeros16(mask)); mask &= mask - 1 {
		}
	}
}

func (f *laneDecoder) stream(feed codec.Feed) {
	f.next, f.busy = 0, 0
	for more := true; ; {
		was := f.busy
		for more && f.busy != f.lanes {
			more = f.fill(feed)
		}
		if f.busy == 0 {
			return
		}
		finished := f.iterate(f.busy&^was) | f.stopped(feed)
		for l := range eachLane(finished & f.busy) {
			feed.Done(f.frame[l], f.decided[1], l, f.iteration[l])
		}
		f.busy &^= finished
	}
}

// fill moves frames of one batch to idle lanes. It reports false at the end of the feed.
func (f *laneDecoder) fill(feed codec.Feed) bool {
	if f.next%codec.Lanes == 0 {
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
	for l := range eachLane(f.lanes &^ f.busy) {
		route.Lanes |= 1 << l
		route.From[l], f.frame[l], f.iteration[l] = uint8(f.next%codec.Lanes), f.next, 0
		if f.next++; f.next%codec.Lanes == 0 {
			break
		}
	}
	if f.fixed {
		factor := int16(math.Round((1 << 15) / (codec.Unit * f.options.LLRStep)))
		kernel.Scatter(f.vectors, f.targets, f.waiting, route, factor, int16(largest(f.options.LLRBits)))
	} else {
		kernel.ScatterFloats(f.vectors, f.targets, f.waiting, route, 1.0/codec.Unit)
	}
	f.busy |= route.Lanes
	return true
}

// iterate runs both component decoders, starting the fresh lanes anew. It
// returns the lanes that have had their last iteration.
func (f *laneDecoder) iterate(fresh uint16) (last uint16) {
	var scale [2]kernel.Vector
	for l := range eachLane(f.busy) {
		for encoder, factor := range f.scales[2*f.iteration[l]:][:2] {
			if f.fixed {
				scale[encoder][l] = kernel.Scale(factor)
			} else {
				kernel.Floats(&scale[encoder])[l] = float32(factor)
			}
		}
		if f.iteration[l]++; f.iteration[l] == f.options.Iterations {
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
	if fresh != 0 {
		kernel.ClearExtrinsics(f.cells, f.siso[0].Words(fresh))
	}
	for encoder, siso := range f.siso {
		parity, edges := f.vectors[f.parity(encoder, 0):], &f.edges[encoder]
		if fresh != 0 && f.tail > 0 {
			siso.Terminate(f.cells[f.tailCell(encoder):], f.vectors[f.parity(encoder, f.k):], edges)
		} else if fresh != 0 {
			siso.Train(f.cells, parity, edges, fresh)
		}
		siso.Pass(f.cells, parity, edges, &scale[encoder], f.clip, wanted[encoder])
	}
	return last
}

// weakest returns the least magnitude of a lane's posteriors, as an LLR.
func (f *laneDecoder) weakest(lane int) float64 {
	if f.fixed {
		return float64(f.siso[1].Weakest()[lane]) * f.options.LLRStep
	}
	return float64(kernel.Floats(f.siso[1].Weakest())[lane])
}

// stopped returns the lanes that meet the stopping rule.
func (f *laneDecoder) stopped(feed codec.Feed) (lanes uint16) {
	switch f.options.Stop {
	case codec.StopAgreement:
		for l := range eachLane(f.busy &^ kernel.Differing(f.decided[0], f.decided[1])) {
			if f.weakest(l) >= confidence(f.iteration[l]) {
				lanes |= 1 << l
			}
		}
	case codec.StopCRC:
		return ^f.check.Failed(f.decided[1])
	case codec.StopGenie:
		for l := range eachLane(f.busy) {
			if feed.Correct(f.frame[l], f.decided[1], l) {
				lanes |= 1 << l
			}
		}
	}
	return lanes
}
