package bound

import (
	"math"
	"strconv"
	"testing"

	"github.com/arpsearch/arpsearch/internal/tooltest"
)

func TestNormalApproximation(t *testing.T) {
	if got := NormalApproximation(64, 128, 1e-4); math.Abs(got-2.91914) > 2e-5 {
		t.Errorf("(128, 64) at 1e-4: %g dB", got)
	}
	for _, row := range tooltest.Reference(t, "biawgn-bounds.csv")[1:] {
		var err error
		var v [4]float64
		for i := range v {
			if v[i], err = strconv.ParseFloat(row[i], 64); err != nil {
				t.Fatal(err)
			}
		}
		if got := NormalApproximation(int(v[1]), int(v[0]), v[2]); math.Abs(got-v[3]) > 2e-5 {
			t.Errorf("%v: %g dB", row, got)
		}
	}
}
