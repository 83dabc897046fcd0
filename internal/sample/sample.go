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
