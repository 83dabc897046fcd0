package kernel

import (
	"math"
	"slices"
	"unsafe"

	"github.com/arpsearch/arpsearch/internal/trellis"
)

const (
	// block is the number of steps between the normalizations of an unrolled sweep.
	block = 8
	// margin is how far beyond its steps an unrolled sweep reads the order.
	margin = block
	// segment bounds the steps whose forward metrics are kept at once.
	segment = 8192
	// Training is the number of steps that Train runs on each side.
	Training = 32
)

// Cell holds the soft values of one information bit, in one cache line.
// A positive LLR favours 0.
type Cell struct {
	Systematic Vector
	// Extrinsic is the prior before a pass, and that pass's extrinsic after it.
	Extrinsic Vector
}

// Edges holds the state metrics before the first step and after the last, as
// costs: the least is the likeliest. The zero value knows nothing.
type Edges struct {
	Alpha, Beta [trellis.MaxStates]Vector
	// Fixed keeps Pass from replacing them with the metrics that it ended with,
	// as it does for a circular trellis.
	Fixed bool
}

// Take fills the routed lanes from the edges of the same trellis.
func (e *Edges) Take(from *Edges, route Route) {
	MoveLanes(e.Alpha[:], from.Alpha[:], everyState, route)
	MoveLanes(e.Beta[:], from.Beta[:], everyState, route)
	e.Fixed = from.Fixed
}

var everyState = EveryPair(trellis.MaxStates)

// Scale returns the factor 0 <= x <= 1 in the form that Pass takes. It is odd,
// so that products round alike on both sides of zero; Scale(1) changes nothing.
func Scale(x float64) int16 { return int16(max(math.Round(x*(1<<15))-1, 0)) | 1 }

// SISO is a Max-Log-MAP decoder of one component code. It holds only tables
// and scratch memory, and is not safe for concurrent use.
type SISO struct {
	*table
	*running
	k     int
	order []int32 // 8 times each step's cell, with a margin on both sides
	// The sweeps of whole blocks with AVX2 and with AVX-512, where they can run.
	straight, folded *unrolled
	// The last pass's clip and its shapeOf, which would take a short block 2% of its time.
	clip  int16
	fresh shape
}

// running is what the sweeps carry along. It starts on a cache line.
type running struct {
	alpha, beta [trellis.MaxStates]Vector
	shape       shape
	carried     [2 * trellis.MaxStates]Vector // the metrics within an unrolled sweep
}

// shape says what becomes of the posteriors.
type shape [4]Vector

const (
	shapeScale   = iota // of the extrinsics
	shapeUpper          // their upper limit
	shapeLower          // their lower limit
	shapeWeakest        // the least magnitude of a posterior so far
)

// soft is what a pass reads and writes.
type soft struct {
	cells   []Cell
	parity  []Vector
	decided []uint16 // or nil
}

// NewSISO returns a decoder for k >= 8 steps of a trellis with the given number
// of parities, at least 1. Step i uses cell order[i], or cell i if order is nil.
func NewSISO(tr *trellis.Trellis, parities int, order []int, k int) *SISO {
	return newSISO(tr, parities, order, k, integerMax)
}

func newSISO(tr *trellis.Trellis, parities int, order []int, k int, a arithmetic) *SISO {
	need(k >= block && parities > 0 && (order == nil || len(order) == k))
	s := &SISO{table: newTable(tr, parities, a), k: k, order: make([]int32, k+2*margin)}
	s.fresh = a.shapeOf(s.clip)
	s.running = &Aligned[running](1)[0]
	for i := range k {
		cell := i
		if order != nil {
			cell = order[i]
		}
		need(cell >= 0 && cell < k)
		s.order[margin+i] = 8 * int32(cell)
	}
	steps := max(min(k, segment), Training)
	if useAVX512 && a == integerMax {
		// Train sweeps its steps on both sides at once.
		s.folded = newUnrolled(sweepKey{*tr, parities, true}, max(steps, 2*Training))
	}
	if s.folded != nil {
		steps = Training
	}
	if useAVX2 && a == integerMax {
		s.straight = newUnrolled(sweepKey{*tr, parities, false}, steps)
	}
	if s.straight != nil {
		steps = block
	}
	s.store = Vectors((steps + 1) * tr.States)
	return s
}

// Share makes s use the scratch memory of other, a decoder of the same code and
// length, so that the two together stay in cache.
func (s *SISO) Share(other *SISO) {
	need(s.k == other.k && s.arithmetic == other.arithmetic && s.parities == other.parities)
	need(slices.Equal(s.back, other.back) && slices.Equal(s.sums, other.sums))
	s.store, s.straight, s.folded = other.store, other.straight, other.folded
}

// Cells returns pairs of vectors as cells.
func Cells(pairs []Vector) []Cell {
	return unsafe.Slice((*Cell)(unsafe.Pointer(unsafe.SliceData(pairs))), len(pairs)/2)
}

// Limit returns the greatest |systematic + prior| + sum of |parities| that a
// step of a code of this memory may have. Within it nothing overflows.
//
// With such a limit G, the metrics of one step differ by at most memory*G,
// since any state reaches any other in that many steps. They are normalized
// once a block, and drift by at most G a step. A forward metric, a branch and
// a backward metric therefore add up to at most (2*memory + block)*G.
func Limit(memory int) int { return math.MaxInt16 / (2*memory + block) }

// Limit returns the Limit of the decoder's memory.
func (s *SISO) Limit() int { return Limit(s.memory) }

// Pass runs one half-iteration. Parity j of step i is parity[i*parities+j].
// It replaces each prior by the new extrinsic, multiplied lane by lane by
// scale (see Scale) and saturated to ±clip. Unless decided is nil, it writes
// there, in the order of the cells, the lanes whose posterior favours 1.
func (s *SISO) Pass(cells []Cell, parity []Vector, edges *Edges, scale *Vector, clip int16, decided []uint16) {
	in := s.begin(cells, parity, scale, clip, decided)
	copy(s.alpha[:s.states], edges.Alpha[:])
	copy(s.beta[:s.states], edges.Beta[:])
	s.decodeSegments(in, 0, s.k)
	if !edges.Fixed {
		copy(edges.Alpha[:s.states], s.alpha[:])
		copy(edges.Beta[:s.states], s.beta[:])
	}
}

// begin checks the arguments of a pass, and sets its shape.
func (s *SISO) begin(cells []Cell, parity []Vector, scale *Vector, clip int16, decided []uint16) soft {
	need(len(cells) >= s.k && len(parity) >= s.k*s.parities && (decided == nil || len(decided) >= s.k))
	if clip != s.clip {
		s.clip, s.fresh = clip, s.shapeOf(clip)
	}
	s.shape = s.fresh
	s.shape[shapeScale] = *scale
	return soft{cells, parity, decided}
}

// shapeOf returns the shape at the start of a pass, but for its scale.
func (a arithmetic) shapeOf(clip int16) shape {
	if a == integerMax {
		return shape{shapeUpper: Splat(clip), shapeLower: Splat(-clip), shapeWeakest: Splat(math.MaxInt16)}
	}
	limit := float32(clip)
	return shape{shapeUpper: SplatFloat(limit), shapeLower: SplatFloat(-limit), shapeWeakest: SplatFloat(farCost)}
}

// Weakest returns the least magnitude of a posterior in each lane, after a Pass
// that wrote decisions.
func (s *SISO) Weakest() *Vector { return &s.shape[shapeWeakest] }

// Train estimates the edges of a circular trellis, by running
// Training steps around the circle from equal metrics.
func (s *SISO) Train(cells []Cell, parity []Vector, edges *Edges) {
	need(len(cells) >= s.k && len(parity) >= s.k*s.parities)
	clear(s.alpha[:s.states])
	clear(s.beta[:s.states])
	in := soft{cells: cells, parity: parity}
	if s.folded != nil && s.k >= Training {
		s.run(s.folded, forwardKeeping, in, span{s.k - Training, Training - 1, Training / block})
	} else {
		for left := Training; left > 0; {
			steps := (left-1)%s.k + 1
			s.forward(in, s.k-steps, s.k)
			s.rewind(in, 0, steps)
			left -= steps
		}
	}
	copy(edges.Alpha[:s.states], s.alpha[:])
	copy(edges.Beta[:s.states], s.beta[:])
	edges.Fixed = false
}

// Terminate fixes the edges of a trellis that starts in state 0 and is driven
// back there. It takes the inputs and the parities of the tail steps, laid out
// as for Pass and with priors of 0.
func (s *SISO) Terminate(tail []Cell, parity []Vector, edges *Edges) {
	need(len(tail) >= s.memory && len(parity) >= s.memory*s.parities)
	edges.Fixed = true
	edges.Alpha[0] = Vector{}
	unreachable := Splat(int16(s.memory * s.Limit()))
	if s.arithmetic != integerMax {
		unreachable = SplatFloat(farCost)
	}
	for i := 1; i < s.states; i++ {
		edges.Alpha[i] = unreachable
	}
	clear(edges.Beta[:s.states])
	s.sweep(&edges.Beta, s.tail, tail, tailOrder[:s.memory], parity, -1)
}

var tailOrder = []int32{0, 8, 16, 24}

// decodeSegments is decode for any number of steps. It runs the forward recursion
// twice over all segments but the last.
func (s *SISO) decodeSegments(in soft, from, to int) {
	if to-from <= segment {
		s.decode(in, from, to)
		return
	}
	start := s.alpha
	s.advance(in, from, from+segment)
	s.decodeSegments(in, from+segment, to)
	end := s.alpha
	s.alpha = start
	s.decode(in, from, from+segment)
	s.alpha = end
}

// decode writes the extrinsics of the steps from..to-1, at most a segment, given
// alpha before them and beta after them. It leaves alpha after them and beta before.
func (s *SISO) decode(in soft, from, to int) {
	ends := span{first: from, last: to - 1}
	if s.folded != nil {
		ends.blocks = (to - from) / (2 * block)
	}
	from, to = from+ends.blocks*block, to-ends.blocks*block
	s.run(s.folded, forwardKeeping, in, ends)
	s.forward(in, from, to)
	whole, rest := s.split(from, to)
	s.output(&s.beta, in.cells, s.order[margin+rest:margin+to], in.parity[rest*s.parities:], &s.shape, in.decided)
	kind := backwardEmitting
	if in.decided != nil {
		kind = backwardDeciding
	}
	s.run(s.straight, kind, in, whole)
	s.run(s.folded, kind, in, ends)
}

// split returns the blocks that a straight sweep takes of some steps, and the
// first step that it leaves to the table.
func (s *SISO) split(from, to int) (whole span, rest int) {
	whole.first = from
	if s.straight != nil {
		whole.blocks = (to - from) / block
	}
	return whole, from + whole.blocks*block
}

// forward advances alpha, and keeps what a backward sweep needs. The steps must fit the scratch memory.
func (s *SISO) forward(in soft, from, to int) {
	whole, rest := s.split(from, to)
	s.run(s.straight, forwardKeeping, in, whole)
	s.sweep(&s.alpha, s.forth, in.cells, s.order[margin+rest:margin+to], in.parity[rest*s.parities:], 1)
}

// advance takes alpha over any number of steps.
func (s *SISO) advance(in soft, from, to int) {
	// Short runs keep their metrics in the first cache, and fit any scratch memory.
	for ; from < to; from += Training {
		s.forward(in, from, min(from+Training, to))
	}
}

// rewind takes beta back over any number of steps, and writes nothing.
func (s *SISO) rewind(in soft, from, to int) {
	for ; to > from; to -= Training {
		whole, rest := s.split(max(from, to-Training), to)
		s.sweep(&s.beta, s.back, in.cells, s.order[margin+rest:margin+to], in.parity[rest*s.parities:], -1)
		s.run(s.straight, backwardOnly, in, whole)
	}
}
