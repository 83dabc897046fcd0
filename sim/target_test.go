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

func TestARoughPointDoesNotOverruleTwoGoodOnes(t *testing.T) {
	curve := Curve{Points: []Point{
		NewPoint(1.4, 1.4, 100, Count{Frames: 153836, BlockErrors: 2000}),
		NewPoint(1.5, 1.5, 100, Count{Frames: 1000, BlockErrors: 15}),
		NewPoint(1.6, 1.6, 100, Count{Frames: 342177, BlockErrors: 2000}),
	}}
	if e := curve.Needed(1e-2); math.Abs(e.DB-1.466) > 0.001 || e.High-e.Low > 0.03 {
		t.Errorf("got %+v, want 1.466 dB from the outer points", e)
	}
}
