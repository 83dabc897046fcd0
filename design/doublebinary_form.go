package design

import "github.com/arpsearch/arpsearch/internal/arith"

// maxRCS2Q is the greatest of Q0 to Q3 in the table of DVB-RCS2: they fit four bits.
const maxRCS2Q = 15

// RCSInterleaver returns the interleaver of DVB-RCS and IEEE 802.16 that has the
// parameters P0 to P3, for a number of couples that 4 divides.
func RCSInterleaver(couples, p0, p1, p2, p3 int) Interleaver {
	return Interleaver{P: p0, S: []int{1, 1 + couples/2 + p1, 1 + p2, 1 + couples/2 + p3}}.reduced(couples)
}

// RCS2Interleaver returns the interleaver of DVB-RCS2 that has the parameters P
// and Q0 to Q3, for a number of couples that 4 divides.
func RCS2Interleaver(couples, p, q0, q1, q2, q3 int) Interleaver {
	return Interleaver{P: p, S: []int{3, 3 + 4*q1, 3 + 4*(q0*p+q2), 3 + 4*(q0*p+q3)}}.reduced(couples)
}

// Parameters returns the arguments after the first that give d's interleaver:
// of RCSInterleaver for 8 states, and of RCS2Interleaver for 16. Where several
// sets do, it returns that of the least Q0.
//
// It returns nil unless they are of the kind that the standards have: P1 to P3
// such that i and Pi(i) differ in parity, or Q0 to Q3 below 16. P may be any.
func (d DoubleBinary) Parameters() []int {
	const q = 4
	couples, il := d.Couples(), d.Interleaver
	if !il.IsARP() || couples%q != 0 || q%len(il.S) != 0 {
		return nil
	}
	il = il.reduced(couples)
	var s [q]int
	for i := range s {
		s[i] = il.S[i%len(il.S)]
	}
	if d.States == 16 {
		return rcs2Parameters(couples, il.P, s)
	}
	if s[0] != 1 || s[1]&s[2]&s[3]&1 == 0 {
		return nil
	}
	return []int{il.P, arith.Mod(s[1]-1-couples/2, couples), s[2] - 1, arith.Mod(s[3]-1-couples/2, couples)}
}

func rcs2Parameters(couples, p int, s [4]int) []int {
	if s[0] != 3 || s[1]&s[2]&s[3]&3 != 3 {
		return nil
	}
	for q0 := range maxRCS2Q + 1 {
		q1, q2, q3 := s[1]/4, arith.Mod(s[2]/4-q0*p, couples/4), arith.Mod(s[3]/4-q0*p, couples/4)
		if max(q1, q2, q3) <= maxRCS2Q {
			return []int{p, q0, q1, q2, q3}
		}
	}
	return nil
}
