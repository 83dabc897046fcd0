package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func randomWords(random *rand.Rand, n int) []uint16 {
	words := make([]uint16, n)
	for i := range words {
		words[i] = uint16(random.Uint32())
	}
	return words
}

func TestDividerEqualsAFeedbackRegister(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(13, 14))
		for degree := 1; degree <= 32; degree++ {
			g := 1<<degree | random.Uint64N(1<<degree)
			d := NewDivider(g, degree)
			for _, terms := range []int{700, 1, 16, 33, 1 + random.IntN(900)} {
				series := randomWords(random, terms)
				want := slices.Clone(series)
				for i := range want {
					for delay := 1; delay <= min(i, degree); delay++ {
						want[i] ^= want[i-delay] & -uint16(g>>(degree-delay)&1)
					}
				}
				head, last := random.IntN(terms), 1+random.IntN(terms)
				got := d.Divide(series[:head], series[head:], last)
				if !slices.Equal(got, want[terms-last:]) {
					t.Fatalf("polynomial %x: the last %d of %d terms differ", g, last, terms)
				}
				// Multiplying undoes it.
				product := make([]uint16, terms)
				Filter(product, slices.Concat(make([]uint16, degree), want), Taps(g, 1))
				if !slices.Equal(product, series) {
					t.Fatalf("polynomial %x: the product of %d terms differs", g, terms)
				}
			}
		}
	})
}
