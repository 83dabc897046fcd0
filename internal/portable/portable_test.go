package portable

import (
	"math"
	"testing"
)

func TestAgreesWithMath(t *testing.T) {
	for x := -700.0; x < 700; x += 0.37 {
		y := math.Exp(x)
		if got := Exp(x); math.Abs(got/y-1) > 1e-13 {
			t.Fatalf("Exp(%v) = %v, want %v", x, got, y)
		}
		if got := Log(y); math.Abs(got/math.Log(y)-1) > 1e-13 {
			t.Fatalf("Log(%v) = %v, want %v", y, got, x)
		}
	}
	if Exp(math.Inf(-1)) != 0 || !math.IsInf(Exp(1e9), 1) || !math.IsInf(Log(0), -1) || !math.IsNaN(Log(-1)) {
		t.Error("a special value is wrong")
	}
}
