package chase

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
	slices.SortStableFunc(order, func(a, b int) int { return int(signed(y[a], y[a]) - signed(y[b], y[b])) })
	least := 0
	for _, j := range order[:p] {
		least |= 1 << j
	}
	listed, odds := make([][2]float64, c.N), make([]float64, c.N)
	for j, v := range y {
		odds[j] = math.Exp(-math.Abs(float64(v)) / Unit)
	}
	var beyond, reaching float64
	for flips := range 1 << c.N {
		likelihood, syndrome := 1.0, uint32(0)
		for j, column := range c.Columns {
			syndrome ^= column * uint32((flips^hard)>>j&1)
			if flips>>j&1 == 1 {
				likelihood *= odds[j]
			}
		}
		outside := bits.OnesCount(uint(flips &^ least))
		if outside >= c.T && p < c.N {
			reaching += likelihood
		}
		if outside > c.T {
			beyond += likelihood
		} else if syndrome == 0 {
			for j := range listed {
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
		extrinsic[j] = Unit * math.Log((listed[j][0]+share*beyond)/(listed[j][1]/odds[j]+share*flip))
		if v < 0 {
			extrinsic[j] = -extrinsic[j]
		}
	}
	return extrinsic
}

func noisyLines(random *rand.Rand, n int, mean, deviation float64) []int32 {
	y := make([]int32, n*Lanes)
	for i := range y {
		y[i] = int32(min(max(mean+deviation*random.NormFloat64(), -MaxLLR), MaxLLR))
	}
	return y
}

func TestDecodersAgainstTheirDefinition(t *testing.T) {
	// Four straight-line exponentials and a logarithm can add up to this.
	const tolerance = 0.3 * Unit
	random := rand.New(rand.NewPCG(2, 2))
	for _, test := range []struct{ n, k, t, p int }{{9, 8, 0, 9}, {13, 8, 1, 1}, {13, 8, 1, 6}, {14, 5, 2, 4}, {14, 5, 2, 7}, {15, 4, 3, 3}, {15, 4, 3, 10}} {
		c := bch.New(test.n, test.k, test.t, true)
		decoder := New(c, test.p)
		for range 2 {
			y, got, line := noisyLines(random, c.N, 30, 45), make([]int32, c.N*Lanes), make([]int32, c.N)
			decoder.Extrinsic(got, y)
			for lane := range Lanes {
				for j := range line {
					line[j] = y[j*Lanes+lane]
				}
				for j, want := range plainExtrinsic(c, test.p, line) {
					if math.Abs(float64(got[j*Lanes+lane])-want) > tolerance {
						t.Fatalf("%+v, %v: position %d has %d, want %.1f", test, line, j, got[j*Lanes+lane], want)
					}
				}
			}
		}
	}
}

func TestAnErasedLineSaysNothing(t *testing.T) {
	for _, c := range []*bch.Code{bch.New(512, 511, 0, true), bch.New(512, 493, 2, true), bch.New(64, 57, 1, true)} {
		got := make([]int32, c.N*Lanes)
		New(c, 6).Extrinsic(got, make([]int32, len(got)))
		if slices.Min(got) < -1 || slices.Max(got) > 1 {
			t.Errorf("(%d,%d): extrinsics from %d to %d", c.N, c.K, slices.Min(got), slices.Max(got))
		}
	}
}

func TestAVX2EqualsPlainGo(t *testing.T) {
	if !useAVX2 {
		t.Skip("no AVX2")
	}
	defer func() { useAVX2 = true }()
	run := func(avx2 bool) (all []int32) {
		useAVX2 = avx2
		random := rand.New(rand.NewPCG(4, 4))
		for _, c := range []*bch.Code{bch.New(8, 4, 1, true), bch.New(49, 36, 2, true), bch.New(53, 34, 3, true), bch.New(512, 502, 1, true)} {
			for p := 1; p <= MaxPositions; p++ {
				decoder := New(c, p)
				for _, mean := range []float64{0, 80, 300, 1000} {
					// The last eight of got and the last of signs are guards.
					y, got, signs := noisyLines(random, c.N, mean, mean*0.6), make([]int32, (c.N+1)*Lanes), make([]byte, c.N+1)
					decoder.Extrinsic(got[:len(y)], y)
					all = append(all, got...)
					for _, s := range Decide(signs, y, got, c.Columns) {
						all = append(all, int32(s))
					}
					for _, s := range signs {
						all = append(all, int32(s))
					}
					Exchange((*Tile)(y), (*Tile)(y), (*Tile)(got), int32(25*p))
					all = append(all, y...)
				}
			}
		}
		return all
	}
	if !slices.Equal(run(true), run(false)) {
		t.Error("the kernels differ")
	}
}
