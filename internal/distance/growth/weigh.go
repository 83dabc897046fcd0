package growth

import (
	"slices"

	"github.com/arpsearch/arpsearch/internal/trellis"
)

// Weigher weighs codewords that have few input ones, at a cost that depends on
// the length of their events and not on K. It is not safe for concurrent use.
type Weigher struct {
	code        *Code
	circulation [trellis.MaxStates]uint8
	// drift[n][s] is the state n zero inputs after state s, for one period.
	drift     [][trellis.MaxStates]uint8
	positions []int32
}

// NewWeigher returns a weigher for c, which follows later changes of c.
func (c *Code) NewWeigher() *Weigher {
	w := &Weigher{code: c, drift: make([][trellis.MaxStates]uint8, c.trellis.Period())}
	if c.circular {
		w.circulation, _ = c.trellis.Circulation(c.K)
	}
	for s := range uint8(c.trellis.States) {
		for n, state := 0, s; n < len(w.drift); n, state = n+1, c.trellis.Next[state][0] {
			w.drift[n][s] = state
		}
	}
	return w
}

// Weigh returns the weight of the codeword with ones at the given distinct
// natural positions, or some number above limit if the weight is.
func (w *Weigher) Weigh(ones []int32, limit int) int {
	weight, natural := 0, w.code.sections[0]
	w.positions = append(w.positions[:0], ones...)
	for _, one := range ones {
		weight += int(natural[one].systematic)
	}
	weight += w.parity(0, limit-weight)
	if weight > limit {
		return weight
	}
	for i, one := range ones {
		w.positions[i] = natural[one].counterpart
	}
	return weight + w.parity(1, limit-weight)
}

// parity weighs what trellis t sends for ones at w.positions, up to limit.
func (w *Weigher) parity(t, limit int) (weight int) {
	c, tr, ones := w.code, w.code.trellis, w.positions
	slices.Sort(ones)
	var state uint8
	if c.circular {
		for _, one := range ones {
			state ^= w.drift[(c.K-1-int(one))%len(w.drift)][tr.Next[0][1]]
		}
		state = w.circulation[state]
	}
	for x := int32(0); int(x) < c.K && weight <= limit; x++ {
		if state == 0 {
			if len(ones) == 0 {
				break
			}
			x = ones[0]
		}
		u := 0
		if len(ones) > 0 && ones[0] == x {
			u, ones = 1, ones[1:]
		}
		weight += int(c.patterns[c.sections[t][x].pattern][state][u])
		state = tr.Next[state][u]
	}
	return weight + c.tail[t][state]
}
