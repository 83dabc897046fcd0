package product

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/internal/bch"
)

// plainExtrinsic is the definition of listDecoder, by a walk over all words.
// With p = N it is the exact a-posteriori decoder.
func plainExtrinsic(c *bch.Code, p int, y []int32) []float64 {
	order, hard := make([]int, c.N), 0
	for j, v := range y {
		order[j] = j
		hard |= int(uint32(v)>>31) << j
	}
	slices.SortStableFunc(order, func(a, b int) int { return int(magnitude(y[a]) - magnitude(y[b])) })
	least := 0
	for _, j := range order[:p] {
		least |= 1 << j
	}
	listed, word := make([][2]float64, c.N), make([]byte, c.N)
	var beyond, reaching float64
	for flips := range 1 << c.N {
		likelihood := 1.0
		for j := range word {
			word[j] = byte((flips ^ hard) >> j & 1)
			if flips>>j&1 == 1 {
				likelihood *= odds[magnitude(y[j])]
			}
		}
		outside := bits.OnesCount(uint(flips &^ least))
		if outside >= c.T && p < c.N {
			reaching += likelihood
		}
		if outside > c.T {
			beyond += likelihood
		} else if c.Syndrome(word, 1) == 0 {
			for j := range word {
				listed[j][flips>>j&1] += likelihood
			}
		}
	}
	extrinsic, share := make([]float64, c.N), math.Ldexp(1, c.K-c.N-1)
	for j, v := range y {
		flip := reaching
		if least>>j&1 == 1 {
			flip = beyond
		}
		extrinsic[j] = unitsPerNat * math.Log((listed[j][0]+share*beyond)/(listed[j][1]/odds[magnitude(v)]+share*flip))
		if v < 0 {
			extrinsic[j] = -extrinsic[j]
		}
	}
	return extrinsic
}

func TestLineDecodersAgainstTheirDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, test := range []struct{ n, k, t, p int }{{9, 8, 0, 9}, {13, 8, 1, 1}, {13, 8, 1, 6}, {14, 5, 2, 4}, {14, 5, 2, 7}, {15, 4, 3, 3}, {15, 4, 3, 10}} {
		c := bch.New(test.n, test.k, test.t, true)
		var line lineDecoder = &parityDecoder{before: make([][2]float64, c.N)}
		if c.T > 0 {
			line = newListDecoder(c, test.p)
		}
		for range 12 {
			y, got := make([]int32, c.N), make([]int32, c.N)
			for j := range y {
				y[j] = int32(40 + 50*random.NormFloat64())
			}
			line.extrinsic(got, y)
			for j, want := range plainExtrinsic(c, test.p, y) {
				if math.Abs(float64(got[j])-want) > 2 {
					t.Fatalf("%+v, %v: position %d has %d, want %.1f", test, y, j, got[j], want)
				}
			}
		}
	}
}
