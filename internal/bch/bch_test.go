package bch

import (
	"context"
	"math/bits"
	"testing"
)

// The generators are those of Lin and Costello's table of primitive BCH codes.
func TestGenerators(t *testing.T) {
	for _, want := range []Family{
		{7, 1, 0o13}, {15, 2, 0o721}, {15, 3, 0o2467}, {31, 1, 0o45}, {31, 2, 0o3551}, {31, 3, 0o107657},
		{63, 1, 0o103}, {63, 2, 0o12471}, {63, 3, 0o1701317}, {127, 2, 0o41567}, {127, 3, 0o11554743},
		{255, 2, 0o267543}, {255, 3, 0o156720665}, {511, 2, 0o1112711},
	} {
		if got, ok := Find(want.Length, want.Length-want.Degree(), want.T, false); !ok || got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestWordsAreMultiplesOfTheGenerator(t *testing.T) {
	for _, f := range Families {
		k := min(f.Length-f.Degree(), 30)
		c := New(k+f.Degree()+1, k, f.T, true)
		word := make([]uint16, c.N)
		for j := range k {
			word[j] = uint16(j*j*40503 + 12345)
		}
		c.Encode(word, 1)
		for lane := range 16 {
			var remainder, parity uint32
			for j, w := range word {
				bit := uint32(w >> lane & 1)
				if parity ^= bit; j < c.N-1 {
					remainder = remainder<<1 | bit
					remainder ^= f.Generator * (remainder >> f.Degree())
				}
			}
			if remainder != 0 || parity != 0 {
				t.Fatalf("%+v: remainder %b, parity %d", f, remainder, parity)
			}
		}
	}
}

func TestLightestAgainstBruteForce(t *testing.T) {
	for _, f := range Families {
		for _, k := range []int{1, 4, 11} {
			for extension := range 2 {
				n := k + f.Degree() + extension
				if _, ok := Find(n, k, f.T, extension == 1); !ok || n-k > 19 {
					continue
				}
				c, want := New(n, k, f.T, extension == 1), Lightest{Weight: n + 1}
				for u := uint32(1); u < 1<<k; u++ {
					var checks uint32
					for j := range k {
						checks ^= c.Columns[j] * (u >> j & 1)
					}
					weight := bits.OnesCount32(u) + bits.OnesCount32(checks)
					if weight < want.Weight {
						want = Lightest{Weight: weight}
					}
					if weight == want.Weight {
						want.Count++
						want.InformationOnes += int64(bits.OnesCount32(u))
					}
				}
				if got := c.Lightest(); got != want || got.Weight < c.Designed() {
					t.Errorf("(%d,%d): got %+v, want %+v", n, k, got, want)
				}
				ended, cancel := context.WithCancel(t.Context())
				cancel()
				if got := len(c.Words(ended, want.Weight, 1<<20)); got != 1 {
					t.Errorf("%d words were listed after the context had ended", got)
				}
				if got := len(c.Words(t.Context(), want.Weight, 1<<20)); int64(got) != want.Count {
					t.Errorf("(%d,%d): listed %d words of %d", n, k, got, want.Count)
				}
			}
		}
	}
}
