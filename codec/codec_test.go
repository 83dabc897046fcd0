package codec

import (
	"math"
	"testing"
)

func TestLLRsSaturateEvenly(t *testing.T) {
	for x, want := range map[float64]LLR{1.5: 384, -0.003: -1, 1e9: MaxLLR, math.Inf(-1): -MaxLLR, math.NaN(): 0} {
		if got := Quantize(x); got != want {
			t.Errorf("Quantize(%g) = %d, want %d", x, got, want)
		}
	}
	sum := []Soft{{30000, -30000, 5}}
	if Combine(sum, []Soft{{9000, -9000, -7}}); sum[0] != (Soft{MaxLLR, -MaxLLR, -2}) {
		t.Errorf("Combine gives %v", sum[0])
	}
}
