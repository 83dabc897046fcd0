// Package sample draws small random designs for tests.
package sample

import (
	"math/rand/v2"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
)

// ARP returns a valid interleaver and its K, which is 16 to 128 and allows
// tail-biting. P and S are often negative or above K.
func ARP(random *rand.Rand) (il design.Interleaver, k int) {
	q := []int{1, 2, 3, 4, 6, 8, 16}[random.IntN(7)]
	for k < design.MinK || k%7 == 0 {
		k = q * random.IntN(128/q+1)
	}
	return arpOf(random, k, q), k
}

// arpOf returns a valid interleaver of length k and period q, which divides k.
func arpOf(random *rand.Rand, k, q int) (il design.Interleaver) {
	for arith.GCD(arith.Mod(il.P, k), k) != 1 {
		il.P = random.IntN(3*k) - k
	}
	for layer, class := range random.Perm(q) {
		il.S = append(il.S, class-il.P*layer+q*random.IntN(k))
	}
	return il
}

// Precoded returns a tail-biting code with a precoder and a parity mask, and two
// random interleavers of length k and period q.
func Precoded(random *rand.Rand, k, q int, parity design.Mask, precoder design.Precoder) design.Precoded {
	precoder.Interleaver = arpOf(random, k, q)
	return design.Precoded{Precoder: precoder, Turbo: design.Turbo{
		K: k, Component: design.StandardComponent(1), Termination: design.TailBiting,
		Interleaver: arpOf(random, k, q), Masks: design.Masks{X: "1", Parity: []design.Mask{parity}},
	}}
}

// DoubleBinary returns a code of 8 to most couples. Its masks seldom divide the
// block, its buffer may end anywhere, and its interleaver may have no period.
func DoubleBinary(random *rand.Rand, most int) (d design.DoubleBinary) {
	mask := func() (m design.Mask) {
		for range 1 + random.IntN(4) {
			m += design.Mask("01"[random.IntN(2)])
		}
		return m
	}
	for d.Validate() != nil {
		couples := 8 + random.IntN(most-7)
		d = design.DoubleBinary{K: 2 * couples, States: 8 << random.IntN(2), Y: mask(), W: mask()}
		periods := arith.Divisors(couples)
		d.Interleaver = arpOf(random, couples, periods[random.IntN(len(periods))])
		if random.IntN(4) == 0 {
			d.Y, d.W = "", ""
			d.Buffer = &design.SubblockBuffer{M: 2, J: (couples + 3) / 4, N: d.K + 1 + random.IntN(2*d.K)}
		}
	}
	return d
}
