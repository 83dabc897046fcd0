package chase

import (
	"math/rand/v2"
	"testing"

	"github.com/arpsearch/arpsearch/internal/bch"
)

func TestTrellisEqualsASearchOfAllWords(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, c := range []*bch.Code{bch.New(7, 6, 0, true), bch.New(14, 9, 1, true), bch.New(16, 7, 2, true)} {
		y, got := noisyLines(random, c.N, 30, 60), make([]int32, c.N*Lanes)
		NewTrellis(c).Extrinsic(got, y)
		for at := range y {
			least := [2]int32{unreachable, unreachable}
			for information := range 1 << c.K {
				word, cost := make([]uint16, c.N), -y[at]
				for j := range c.K {
					word[j] = uint16(information >> j & 1)
				}
				c.Encode(word, 1)
				bit := word[at/Lanes]
				cost *= int32(bit)
				for j := range word {
					cost += int32(word[j]) * y[j*Lanes+at%Lanes]
				}
				least[bit] = min(least[bit], cost)
			}
			if want := least[1] - least[0]; got[at] != want {
				t.Fatalf("(%d, %d), element %d: %d, want %d", c.N, c.K, at, got[at], want)
			}
		}
	}
}
