package biawgn

import (
	"math"
	"testing"
)

func TestLimitHasTheTextbookValues(t *testing.T) {
	for rate, want := range map[float64]float64{1.0 / 3: -0.495, 0.5: 0.187, 2.0 / 3: 1.059, 0.8: 2.040} {
		if got := Limit(rate); math.Abs(got-want) > 0.001 {
			t.Errorf("rate %.3f: %.4f dB, want %.3f", rate, got, want)
		}
	}
}
