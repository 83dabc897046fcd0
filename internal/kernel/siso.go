package kernel

import (
	"math"
	"slices"
	"unsafe"

	"github.com/arpsearch/arpsearch/internal/trellis"
)

const (
	// block is the number of steps between the normalizations of an unrolled
	// kernel, and stride the distance between the metrics that it stores.
	block, stride = 8, 2
	// margin is how far beyond its steps an unrolled kernel reads the order.
	margin = 16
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

// Scale returns the factor 0 <= x <= 1 in the form that Pass takes. It is odd,
// so that products round alike on both sides of zero; Scale(1) changes nothing.
func Scale(x float64) int16 { return int16(max(math.Round(x*(1<<15))-1, 0)) | 1 }

// SISO is a Max-Log-MAP decoder of one component code. It holds only tables
// and scratch memory, and is not safe for concurrent use.
type SISO struct {
	*table
	k        int
	order    []int32 // 8 times each step's cell, with a margin on both sides
	unrolled *unrolled
	stored   []Vector // forward metrics of the unrolled steps of a segment
	shape    *shape
	// The running metrics, and those at the start of each segment.
	alpha, beta [trellis.MaxStates]Vector
	starts      [][trellis.MaxStates]Vector
}

// shape is the scale of the extrinsics, their upper and lower limits, and the
// weakest posterior so far.
type shape [4]Vector

// unrolled is the kernel of a code that has its own assembly.
type unrolled struct {
	trellis  *trellis.Trellis
	parities int
	forward  func(state, cells *Vector, order *int32, parity *Vector, blocks int, store *Vector)
	train    func(state, cells *Vector, order *int32, parity *Vector, blocks int)
	backward func(state, cells *Vector, order *int32, parity *Vector, blocks int, store, shape *Vector, decided *uint16)
}

var unrolledCodes = []unrolled{
	{trellis.New(0o13, []uint8{0o15}), 1, forwardY, trainY, backwardY},
	{trellis.New(0o13, []uint8{0o15, 0o17}), 2, forwardYW, trainYW, backwardYW},
}

// NewSISO returns a decoder for k >= 8 steps of a trellis with the given number
// of parities, at least 1. Step i uses cell order[i], or cell i if order is nil.
func NewSISO(tr *trellis.Trellis, parities int, order []int, k int) *SISO {
	return newSISO(tr, parities, order, k, integerMax)
}

func newSISO(tr *trellis.Trellis, parities int, order []int, k int, a arithmetic) *SISO {
	need(k >= block && parities > 0 && (order == nil || len(order) == k))
	s := &SISO{shape: (*shape)(Vectors(len(shape{}))), table: newTable(tr, parities, a), k: k, order: make([]int32, k+2*margin)}
	for i := range k {
		cell := i
		if order != nil {
			cell = order[i]
		}
		need(cell >= 0 && cell < k)
		s.order[margin+i] = 8 * int32(cell)
	}
	steps := max(min(k, segment), Training)
	i := slices.IndexFunc(unrolledCodes, func(u unrolled) bool { return u.parities == parities && *u.trellis == *tr })
	if i >= 0 && useAVX2 && a == integerMax {
		s.unrolled, s.stored = &unrolledCodes[i], Vectors(steps/stride*tr.States)
		steps = block
	}
	s.store = Vectors((steps + 1) * tr.States)
	s.starts = make([][trellis.MaxStates]Vector, (k+segment-1)/segment)
	return s
}

// Share makes s use the scratch memory of other, a decoder of the same code and
// length, so that the two together stay in cache.
func (s *SISO) Share(other *SISO) {
	need(len(s.stored) == len(other.stored) && len(s.store) == len(other.store))
	s.stored, s.store = other.stored, other.store
}

// Vectors returns n zero vectors that start on a cache line.
func Vectors(n int) []Vector {
	words := make([]int16, (n+2)*Lanes)
	skip := -uintptr(unsafe.Pointer(&words[0])) % 64 / 2
	return unsafe.Slice((*Vector)(words[skip:]), n)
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
	need(len(cells) >= s.k && len(parity) >= s.k*s.parities && (decided == nil || len(decided) >= s.k))
	*s.shape = shape{*scale, Splat(clip), Splat(-clip), Splat(math.MaxInt16)}
	if s.arithmetic != integerMax {
		*s.shape = shape{*scale, splatFloat(float32(clip)), splatFloat(-float32(clip)), splatFloat(farCost)}
	}
	copy(s.alpha[:s.states], edges.Alpha[:])
	copy(s.beta[:s.states], edges.Beta[:])
	last := len(s.starts) - 1
	for i := range last {
		s.starts[i] = s.alpha
		s.forward(cells, parity, i*segment, (i+1)*segment)
	}
	s.forward(cells, parity, last*segment, s.k)
	if !edges.Fixed {
		copy(edges.Alpha[:s.states], s.alpha[:])
	}
	s.backward(cells, parity, last*segment, s.k, decided)
	for i := last - 1; i >= 0; i-- {
		s.alpha = s.starts[i]
		s.forward(cells, parity, i*segment, (i+1)*segment)
		s.backward(cells, parity, i*segment, (i+1)*segment, decided)
	}
	if !edges.Fixed {
		copy(edges.Beta[:s.states], s.beta[:])
	}
}

// Weakest returns the least magnitude of a posterior in each lane, after a Pass
// that wrote decisions.
func (s *SISO) Weakest() *Vector { return &s.shape[3] }

// Train estimates the edges of a circular trellis in the given lanes, by
// running Training steps around the circle from equal metrics.
func (s *SISO) Train(cells []Cell, parity []Vector, edges *Edges, lanes uint16) {
	need(len(cells) >= s.k && len(parity) >= s.k*s.parities)
	clear(s.alpha[:s.states])
	clear(s.beta[:s.states])
	for left := Training; left > 0; {
		steps := (left-1)%s.k + 1
		s.forward(cells, parity, s.k-steps, s.k)
		mid := s.split(0, steps)
		s.sweep(&s.beta, s.back, cells, s.order[margin+mid:margin+steps], parity[mid*s.parities:], -1)
		if mid > 0 {
			s.unrolled.train(&s.beta[0], &cells[0].Systematic, &s.order[margin+mid-block], &parity[(mid-block)*s.parities], mid/block)
		}
		left -= steps
	}
	mask := laneMask(s.Words(lanes))
	for i := range s.states {
		blend(&edges.Alpha[i], &s.alpha[i], &mask)
		blend(&edges.Beta[i], &s.beta[i], &mask)
	}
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
		unreachable = splatFloat(farCost)
	}
	for i := 1; i < s.states; i++ {
		edges.Alpha[i] = unreachable
	}
	clear(edges.Beta[:s.states])
	s.sweep(&edges.Beta, s.tail, tail, tailOrder[:s.memory], parity, -1)
}

var tailOrder = []int32{0, 8, 16, 24}

// split returns where the unrolled kernel hands over to the table.
func (s *SISO) split(from, to int) int {
	if s.unrolled == nil {
		return from
	}
	return to - (to-from)%block
}

// forward advances alpha over a range of steps and keeps what backward needs.
func (s *SISO) forward(cells []Cell, parity []Vector, from, to int) {
	mid := s.split(from, to)
	if mid > from {
		s.unrolled.forward(&s.alpha[0], &cells[0].Systematic, &s.order[margin+from], &parity[from*s.parities], (mid-from)/block, &s.stored[0])
	}
	s.sweep(&s.alpha, s.forth, cells, s.order[margin+mid:margin+to], parity[mid*s.parities:], 1)
}

func (s *SISO) backward(cells []Cell, parity []Vector, from, to int, decided []uint16) {
	mid := s.split(from, to)
	s.output(&s.beta, cells, s.order[margin+mid:margin+to], parity[mid*s.parities:], s.shape, decided)
	if last := mid - block; last >= from {
		s.unrolled.backward(&s.beta[0], &cells[0].Systematic, &s.order[margin+last], &parity[last*s.parities], (mid-from)/block,
			&s.stored[(last-from)/stride*s.states], &s.shape[0], unsafe.SliceData(decided))
	}
}
