// Package trellis tabulates a recursive convolutional encoder.
//
// With register (d1, ..., dm) and input u, the encoder shifts in
// a = u xor (the feedback taps on d1..dm). A state is the register read as a
// number with d1 as its top bit. A polynomial is m+1 bits with D^0 on top, as
// the octal notation of the 3GPP documents has it.
package trellis

import "math/bits"

// MaxStates is the number of states at the largest supported memory.
const MaxStates = 16

// Trellis is one section of a time-invariant trellis.
type Trellis struct {
	Memory int
	States int
	// Next[s][u] is the state after input u in state s.
	Next [MaxStates][2]uint8
	// Prev[s][u] is the state that input u leads to s. In a recursive encoder
	// each input permutes the states, so there is exactly one.
	Prev [MaxStates][2]uint8
	// Parity[s][u] has bit j set when feedforward polynomial j emits a 1.
	Parity [MaxStates][2]uint16
	// Tail[s] is the input that shifts a 0 into the register.
	Tail [MaxStates]uint8
}

// New tabulates the encoder. It panics unless the feedback has degree 1 to 4
// with both end taps set, and there are at most 16 feedforward polynomials.
func New[P ~uint8](feedback P, feedforward []P) *Trellis {
	m := bits.Len8(uint8(feedback)) - 1
	if m < 1 || 1<<m > MaxStates || feedback&1 == 0 || len(feedforward) > 16 {
		panic("trellis: unsupported polynomials")
	}
	t := &Trellis{Memory: m, States: 1 << m}
	for s := range uint8(t.States) {
		t.Tail[s] = parity(s & uint8(feedback))
		for u := range uint8(2) {
			register := (u^t.Tail[s])<<m | s
			t.Next[s][u] = register >> 1
			t.Prev[register>>1][u] = s
			for j, g := range feedforward {
				t.Parity[s][u] |= uint16(parity(register&uint8(g))) << j
			}
		}
	}
	return t
}

func parity(x uint8) uint8 { return uint8(bits.OnesCount8(x) & 1) }

// Period returns the number of zero inputs after which every state is back
// where it began: 7 for the feedback 1+D^2+D^3.
func (t *Trellis) Period() int {
	period := 1
	for s := t.Next[1][0]; s != 1; s = t.Next[s][0] {
		period++
	}
	return period
}

// Circulation returns, for a block of k inputs, the table from the state in
// which an encoding from state 0 ends to the one state in which the encoding
// would both start and end. It reports false when some block has none.
func (t *Trellis) Circulation(k int) (table [MaxStates]uint8, ok bool) {
	steps := k % t.Period()
	var seen [MaxStates]bool
	for start := range uint8(t.States) {
		// By linearity the end state is the free response of start, plus the
		// end state from 0.
		free := start
		for range steps {
			free = t.Next[free][0]
		}
		fromZero := start ^ free
		if seen[fromZero] {
			return table, false
		}
		seen[fromZero] = true
		table[fromZero] = start
	}
	return table, true
}
