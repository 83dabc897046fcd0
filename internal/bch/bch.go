// Package bch builds the components of product codes: single parity checks,
// and binary BCH codes that may be shortened and extended.
//
// A word is its information bits, highest power first, then the BCH checks,
// then the extension bit. Shortening removes the highest powers. A single
// parity check is the case T = 0: no BCH checks, and an extension bit.
package bch

import "math/bits"

// Limits of a code. They keep a table of all syndromes within 64 MiB.
const (
	MaxN      = 512
	MaxT      = 3
	maxDegree = 24
)

// primitive lists the polynomial of GF(2^m), highest power first.
var primitive = [...]uint32{3: 0o13, 4: 0o23, 5: 0o45, 6: 0o103, 7: 0o211, 8: 0o435, 9: 0o1021}

// Family is a BCH code before shortening and extension.
type Family struct {
	Length int // 2^m - 1
	T      int // errors that it corrects
	// Generator has its highest power on top.
	Generator uint32
}

// Degree returns the number of BCH checks.
func (f Family) Degree() int { return bits.Len32(f.Generator) - 1 }

// Families lists the parity check and then the BCH codes, by rising T and
// length. No two of one T have the same degree.
var Families = families()

func families() []Family {
	list := []Family{{Length: MaxN - 1, Generator: 1}}
	for t := 1; t <= MaxT; t++ {
		for m := 3; m < len(primitive); m++ {
			f := Family{Length: 1<<m - 1, T: t, Generator: generator(m, t)}
			if f.Degree() <= maxDegree && f.Length-f.Degree() > 1 {
				list = append(list, f)
			}
		}
	}
	return list
}

// generator multiplies x + a^i over i = 1, ..., 2t and their conjugates, where
// a is the primitive element of GF(2^m).
func generator(m, t int) uint32 {
	length := 1<<m - 1
	power, log := make([]uint32, length), make([]int, length+1)
	for i, v := 0, uint32(1); i < length; i++ {
		power[i], log[v] = v, i
		if v <<= 1; v>>m != 0 {
			v ^= primitive[m]
		}
	}
	coefficients, isRoot := []uint32{1}, make([]bool, length)
	for first := 1; first <= 2*t; first++ {
		for i := first % length; !isRoot[i]; i = 2 * i % length {
			isRoot[i] = true
			product := append([]uint32{0}, coefficients...)
			for d, c := range coefficients {
				if c != 0 {
					product[d] ^= power[(log[c]+i)%length]
				}
			}
			coefficients = product
		}
	}
	var g uint32
	for d, c := range coefficients {
		g |= c << d
	}
	return g
}

// Code is a systematic binary code of a Family.
type Code struct {
	Family
	N, K     int
	Extended bool
	// Columns is the parity-check matrix: bit i of Columns[j] is set when
	// position j takes part in the check at position K+i. The xor of the
	// columns of a word's ones is its syndrome.
	Columns []uint32
}

// Find returns the family that has an (n, k) code correcting t errors.
func Find(n, k, t int, extended bool) (Family, bool) {
	if extended {
		n--
	}
	for _, f := range Families {
		if f.T == t && k >= 1 && f.Degree() == n-k && n <= f.Length && (t > 0 || extended) {
			return f, true
		}
	}
	return Family{}, false
}

// New returns the code. It panics if Find does not know it.
func New(n, k, t int, extended bool) *Code {
	f, ok := Find(n, k, t, extended)
	if !ok {
		panic("bch: no such code")
	}
	c := &Code{Family: f, N: n, K: k, Extended: extended, Columns: make([]uint32, n)}
	degree := f.Degree()
	remainder := f.Generator ^ 1<<degree // of x^degree, the last information bit
	for j := k - 1; j >= 0; j-- {
		column := bits.Reverse32(remainder) >> (32 - degree)
		if extended {
			column |= uint32(^bits.OnesCount32(column)&1) << degree
		}
		c.Columns[j] = column
		if remainder <<= 1; remainder>>degree != 0 {
			remainder ^= f.Generator
		}
	}
	for i := range n - k {
		c.Columns[k+i] = 1 << i
	}
	return c
}

// Designed returns the BCH bound on the minimum distance. Shortening can make
// the true distance greater.
func (c *Code) Designed() int {
	if c.Extended {
		return 2*c.T + 2
	}
	return 2*c.T + 1
}

// Encode fills in the checks of the word word[0], word[stride], ... from its
// information bits. Each element holds that bit of 16 words.
func (c *Code) Encode(word []uint16, stride int) {
	var checks [32]uint16
	for j, column := range c.Columns[:c.K] {
		for bit := word[j*stride]; column != 0; column &= column - 1 {
			checks[bits.TrailingZeros32(column)%32] ^= bit
		}
	}
	for i, bit := range checks[:c.N-c.K] {
		word[(c.K+i)*stride] = bit
	}
}
