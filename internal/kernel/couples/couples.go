// Package couples is the component decoder of double-binary turbo codes:
// Max-Log-MAP on the symbols u = 2A + B, for 16 frames at once.
//
// Metrics are costs, so the least is the likeliest. With L the LLRs, a branch costs
//
//	prior(u) + A*L_A + B*L_B + Y*L_Y + W*L_W
//
// and prior(0) is 0. The assembly and the plain Go give the same bits.
package couples

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

//go:generate go run -C ../_gen ./couples -out ../couples/avx2_amd64.s -stubs ../couples/avx2_amd64.go -pkg couples

// block is the number of steps between two normalizations of the assembly's metrics.
const block = 4

// Limit is the most by which the costs of two branches of one step may differ:
// four LLRs and two priors. Within it nothing overflows.
//
// Any state reaches any other in two steps, so the metrics of one time differ by
// at most 2*Limit. Both recursions are normalized at the same times. A forward
// metric, a branch and a backward metric thus add up to at most (4+block)*Limit.
const Limit = math.MaxInt16 / (4 + block)

// Vector holds one value for each frame.
type Vector = kernel.Vector

// Soft is what the two component decoders share.
type Soft struct {
	// Channel holds the LLRs of the mother code: the K input bits, then Y and W
	// of each step of encoder 1, then those of encoder 2.
	Channel []Vector
	// single holds, for each input bit, the prior of the symbol in which it alone
	// is 1, and both that of the symbol 11 of each couple. Kept so, they need no
	// reordering where encoder 2 exchanges A and B.
	single, both []Vector
	priors       []Vector     // the two together
	pairs        kernel.Slots // all of them
	// alpha holds the forward metrics of every time.
	alpha []Vector
}

// NewSoft returns the memory for a code of k bits.
func NewSoft(states, k int) *Soft { return newSoft(k, kernel.Vectors((k/2+1)*states)) }

// Another returns the memory for other frames. The two share their scratch memory.
func (s *Soft) Another() *Soft { return newSoft(len(s.single), s.alpha) }

func newSoft(k int, alpha []Vector) *Soft {
	priors := kernel.Vectors(k + k/2 + k/2%2) // whole pairs
	return &Soft{
		Channel: kernel.Vectors(3 * k),
		single:  priors[:k], both: priors[k:][:k/2], priors: priors, pairs: kernel.EveryPair(len(priors)),
		alpha: alpha,
	}
}

// Forget zeroes the priors.
func (s *Soft) Forget() { clear(s.priors) }

// TakePriors fills the routed lanes of the priors from others.
func (s *Soft) TakePriors(from *Soft, route kernel.Route) {
	kernel.MoveLanes(s.priors, from.priors, s.pairs, route)
}

// SISO decodes one component code. It is not safe for concurrent use.
type SISO struct {
	*Soft
	trellis *trellis.Couples
	order   []int32  // the input bit that each step reads as A
	parity  []Vector // Y and W of each step
	// edges holds the metrics at time 0: the forward ones, and the backward ones.
	edges     []Vector
	edgePairs kernel.Slots
	// beta is two sets of backward metrics, which take turns.
	beta []Vector
	// shape is the scale of the extrinsics, their upper and lower limits, and the
	// weakest posterior so far.
	shape *[4]Vector
}

// NewSISO returns the decoder of encoder 0 or 1, whose step i reads input bit
// order[i] as A and the other bit of that couple as B.
func NewSISO(soft *Soft, encoder int, order []int) *SISO {
	k := len(soft.single)
	states := len(soft.alpha) / (k/2 + 1)
	s := &SISO{
		Soft: soft, trellis: trellis.NewCouples(states), parity: soft.Channel[(1+encoder)*k:][:k],
		edges: kernel.Vectors(2 * states), beta: kernel.Vectors(2 * states), shape: (*[4]Vector)(kernel.Vectors(4)),
	}
	s.edgePairs = kernel.EveryPair(len(s.edges))
	for _, bit := range order[:k/2] {
		_ = soft.single[bit] // the assembly trusts the order
		s.order = append(s.order, int32(bit))
	}
	return s
}

// Restart makes all states equally likely at the ends of the trellis.
func (s *SISO) Restart() { clear(s.edges) }

// Take fills the routed lanes of the metrics at the ends from another decoder's.
func (s *SISO) Take(from *SISO, route kernel.Route) {
	kernel.MoveLanes(s.edges, from.edges, s.edgePairs, route)
}

// Pass runs one half-iteration. It replaces each prior by the new extrinsic,
// multiplied lane by lane by scale (see kernel.Scale) and saturated to ±clip.
// Unless decided is nil, it writes there the lanes in which each input bit is 1.
func (s *SISO) Pass(scale *Vector, clip int16, decided []uint16) {
	s.pass(scale, clip, decided, kernel.AVX2())
}

func (s *SISO) pass(scale *Vector, clip int16, decided []uint16, vector bool) {
	if decided != nil && len(decided) != len(s.single) {
		panic("couples: wrong buffer length")
	}
	*s.shape = [4]Vector{*scale, kernel.Splat(clip), kernel.Splat(-clip), kernel.Splat(math.MaxInt16)}
	states := s.trellis.States
	copy(s.alpha, s.edges[:states])
	copy(s.beta, s.edges[states:])
	if vector {
		s.passVector(decided)
	} else {
		s.passPlain(decided)
	}
	// The trellis is a circle, so each recursion goes on from where it has ended.
	copy(s.edges, s.alpha[len(s.order)*states:])
	copy(s.edges[states:], s.beta[len(s.order)%2*states:])
}

// Weakest returns the least magnitude of a bit's posterior in each lane, after a
// Pass that wrote decisions.
func (s *SISO) Weakest() *Vector { return &s.shape[3] }
