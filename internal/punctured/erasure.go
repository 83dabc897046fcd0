package punctured

import (
	"math/bits"

	"github.com/arpsearch/arpsearch/internal/trellis"
)

// Erasure computes exactly what a component decoder learns on the erasure
// channel. There the forward and the backward recursion each know only a set
// of states that are still possible. With the zero word sent that set is a
// subspace, so its distribution is a small Markov chain.
//
// It is not safe for concurrent use.
type Erasure struct {
	trellis *trellis.Trellis
	spaces  []uint16 // the subspaces, as sets of states; the whole space is first
	index   map[uint16]uint8
	moves   []*moves  // by the set of parity bits received
	forward []float64 // a distribution for each phase
}

// moves tabulates one trellis step under one set of received parity bits.
type moves struct {
	// next and previous are indexed by whether the input is known, and by subspace.
	next, previous [2][]uint8
	// open[f] lists the backward subspaces with which, after the forward
	// subspace f, the input can still be 1.
	open [][]uint8
}

// NewErasure prepares the chain of an encoder with up to 8 parity streams.
func NewErasure(tr *trellis.Trellis) *Erasure {
	whole := uint16(1<<tr.States - 1)
	e := &Erasure{trellis: tr, spaces: []uint16{whole}, index: map[uint16]uint8{whole: 0}, moves: make([]*moves, 256)}
	// Every subspace is an intersection of hyperplanes.
	for i := 0; i < len(e.spaces); i++ {
		for normal := range tr.States {
			space := e.spaces[i]
			for s := range tr.States {
				space &^= uint16(bits.OnesCount(uint(s&normal))&1) << s
			}
			if _, known := e.index[space]; !known {
				e.index[space] = uint8(len(e.spaces))
				e.spaces = append(e.spaces, space)
			}
		}
	}
	return e
}

// Subspaces returns the number of states of the chain.
func (e *Erasure) Subspaces() int { return len(e.spaces) }

func (e *Erasure) tabulate(received uint16) *moves {
	tr, m := e.trellis, &moves{open: make([][]uint8, len(e.spaces))}
	for f, space := range e.spaces {
		var after, before [2]uint16 // by input
		for s := range tr.States {
			for u := range 2 {
				if tr.Parity[s][u]&received == 0 {
					after[u] |= space >> s & 1 << tr.Next[s][u]
					before[u] |= space >> tr.Next[s][u] & 1 << s
				}
			}
		}
		m.next[0] = append(m.next[0], e.index[after[0]|after[1]])
		m.next[1] = append(m.next[1], e.index[after[0]])
		m.previous[0] = append(m.previous[0], e.index[before[0]|before[1]])
		m.previous[1] = append(m.previous[1], e.index[before[0]])
		for b, ahead := range e.spaces {
			if after[1]&ahead != 0 {
				m.open[f] = append(m.open[f], uint8(b))
			}
		}
	}
	e.moves[received] = m
	return m
}

// outcomes yields each set of the sent parity bits that may be received, with
// its probability.
func (e *Erasure) outcomes(sent uint16, erased float64) func(yield func(*moves, float64) bool) {
	return func(yield func(*moves, float64) bool) {
		for received := sent; ; received = (received - 1) & sent {
			m, chance := e.moves[received], 1.0
			if m == nil {
				m = e.tabulate(received)
			}
			for range bits.OnesCount16(received) {
				chance *= 1 - erased
			}
			for range bits.OnesCount16(sent ^ received) {
				chance *= erased
			}
			if !yield(m, chance) || received == 0 {
				return
			}
		}
	}
}

// Edges is what a decoder keeps from one iteration to the next: the forward
// and the backward distribution at phase 0. The zero value knows nothing.
type Edges struct{ forward, backward []float64 }

// Decode sets extrinsic[i] to the probability that the rest of the trellis
// leaves the input of phase i unknown, when parity bits are erased with the
// given probability and that input itself with unknown[i]. The recursions
// start from edges, run the given number of periods, and update edges.
func (e *Erasure) Decode(extrinsic, unknown []float64, steps []Step, erased float64, edges *Edges, periods int) {
	n := len(e.spaces)
	if edges.forward == nil {
		*edges = Edges{make([]float64, n), make([]float64, n)}
		edges.forward[0], edges.backward[0] = 1, 1
	}
	if need := (len(steps) + 1) * n; len(e.forward) < need {
		e.forward = make([]float64, need)
	}
	for range periods {
		copy(e.forward, edges.forward)
		for i, step := range steps {
			to := e.forward[(i+1)*n:][:n]
			clear(to)
			for m, chance := range e.outcomes(step.Parity, erased) {
				advance(to, e.forward[i*n:][:n], &m.next, chance, unknown[i])
			}
		}
		copy(edges.forward, e.forward[len(steps)*n:])
	}
	after, before := edges.backward, e.forward[len(steps)*n:][:n]
	for period := range periods {
		for i := len(steps) - 1; i >= 0; i-- {
			clear(before)
			extrinsic[i] = 0
			for m, chance := range e.outcomes(steps[i].Parity, erased) {
				advance(before, after, &m.previous, chance, unknown[i])
				if period == periods-1 {
					extrinsic[i] += float64(chance * m.undecided(e.forward[i*n:][:n], after))
				}
			}
			after, before = before, after
		}
	}
	copy(edges.backward, after)
}

func advance(to, from []float64, table *[2][]uint8, chance, unknown float64) {
	blind, sighted := float64(chance*unknown), chance*(1-unknown)
	ifBlind, ifSighted := table[0][:len(from)], table[1][:len(from)]
	for space, p := range from {
		if p != 0 {
			to[ifBlind[space]] += float64(p * blind)
			to[ifSighted[space]] += float64(p * sighted)
		}
	}
}

func (m *moves) undecided(forward, backward []float64) float64 {
	total := 0.0
	for f, p := range forward {
		if p != 0 {
			sum := 0.0
			for _, b := range m.open[f] {
				sum += backward[b]
			}
			total += float64(p * sum)
		}
	}
	return total
}
