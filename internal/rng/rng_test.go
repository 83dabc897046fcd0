package rng

import (
	"flag"
	"math"
	"math/bits"
	"testing"
)

var long = flag.Bool("long", false, "draw 2e10 normal samples, enough to count those beyond 6 sigma")

func TestNormalCounts(t *testing.T) {
	noise, streams := make([]float32, 1<<14), 1<<10
	if *long {
		streams = 1 << 20
	}
	var (
		v      Vector
		beyond [8]float64
	)
	for stream := range streams {
		v.Seed(Key(1, uint64(stream)))
		v.Normal(noise)
		for _, x := range noise {
			if !*long || x*x > 16 {
				for sigma := range min(int(math.Abs(float64(x))), 7) {
					beyond[sigma+1]++
				}
			}
		}
	}
	for sigma, got := range beyond {
		if want := math.Erfc(float64(sigma)/math.Sqrt2) * float64(streams*len(noise)); sigma >= 4 || sigma > 0 && !*long {
			if t.Logf("beyond %d sigma: %.0f samples, expected %.1f", sigma, got, want); math.Abs(got-want) > 4*math.Sqrt(want)+1 {
				t.Fail()
			}
		}
	}
}

// Neighbours in a buffer, the two halves of a pair, successive rounds, and the
// same place in successive streams are all uncorrelated, as are their squares.
func TestNormalSamplesAreUncorrelated(t *testing.T) {
	const length = 256
	noise := make([]float32, 1<<19)
	var v Vector
	for i := 0; i < len(noise); i += length {
		v.Seed(Key(1, uint64(i/length)))
		v.Normal(noise[i:][:length])
	}
	for _, lag := range []int{1, 2, 8, 16, 32, length} {
		var plain, squares float64
		for i, y := range noise[lag:] {
			plain, squares = plain+float64(noise[i]*y), squares+float64((noise[i]*noise[i]-1)*(y*y-1))/2
		}
		if limit := 4 * math.Sqrt(float64(len(noise))); math.Abs(plain) > limit || math.Abs(squares) > limit {
			t.Errorf("lag %d: sums %.0f and %.0f exceed %.0f", lag, plain, squares, limit)
		}
	}
}

func TestBitsFillEveryPlace(t *testing.T) {
	var v Vector
	for _, n := range []int{1, 6, 35, 2048, 5003} {
		block, ones := make([]uint16, n), make([]int, n)
		for key := range uint64(64) {
			v.Seed(key)
			v.Bits(block)
			for i, w := range block {
				ones[i] += bits.OnesCount16(w)
			}
		}
		for i, count := range ones {
			if count < 512-80 || count > 512+80 {
				t.Fatalf("n=%d: place %d has %d ones of 1024", n, i, count)
			}
		}
	}
}
