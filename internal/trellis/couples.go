package trellis

// Couples is the trellis of a double-binary component code. Its input is a
// symbol u = 2A + B. Any state reaches any other in two steps.
type Couples struct {
	States int
	// Next[s][u] is the state after s, and Prev[s][u] the one before it.
	Next, Prev [MaxStates][4]uint8
	// Parity[s][u] holds Y in its lowest bit, and W above it.
	Parity [MaxStates][4]uint8
}

// NewCouples returns the trellis of DVB-RCS and IEEE 802.16 for 8 states, and
// that of DVB-RCS2 for 16. The first cell of the register is a state's top bit.
func NewCouples(states int) *Couples {
	t := &Couples{States: states}
	for s := range uint8(states) {
		for u := range uint8(4) {
			a, b := u>>1, u&1
			var next, y, w uint8
			if states == 8 {
				s1, s2, s3 := s>>2, s>>1&1, s&1
				f := a ^ b ^ s1 ^ s3
				next, y, w = f<<2|(s1^b)<<1|(s2^b), f^s2^s3, f^s3
			} else {
				s1, s2, s3, s4 := s>>3, s>>2&1, s>>1&1, s&1
				f := a ^ b ^ s3 ^ s4
				next, y, w = f<<3|(s1^b)<<2|s2<<1|(s3^b), f^s1^s2^s4, f^s2^s3^s4
			}
			t.Next[s][u], t.Prev[next][u], t.Parity[s][u] = next, s, y|w<<1
		}
	}
	return t
}
