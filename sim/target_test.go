package sim

import (
	"math"
	"testing"
)

func TestTooFewCleanFramesDoNotReachTheTarget(t *testing.T) {
	for frames, want := range map[int64]bool{600: false, 3600: false, 3700: true} {
		curve := Curve{Points: []Point{
			NewPoint(3, 3, 40, Count{Frames: 600, BlockErrors: 6}),
			NewPoint(4, 4, 40, Count{Frames: frames}),
		}}
		e := curve.Needed(1e-3)
		if e.Reached() != want || math.IsInf(e.High, 1) == want || e.Low != 3 {
			t.Errorf("no errors in %d frames give %+v", frames, e)
		}
	}
}
