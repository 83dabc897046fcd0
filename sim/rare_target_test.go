package sim

import (
	"math"
	"testing"
)

// estimated returns a point as splitting gives it, good to a factor of 1.3.
func estimated(ebn0, bler float64) Point {
	return Point{EbN0: ebn0, BLER: bler, Low: bler / 1.3, High: bler * 1.3, Method: Splitting, Floor: &Floor{}}
}

func TestAShortCountDoesNotPartTwoEstimates(t *testing.T) {
	curve := Curve{Points: []Point{
		estimated(4, 1e-3), estimated(5, 1e-5), NewPoint(5.5, 5.5, 40, Count{Frames: 1000}), estimated(6, 1e-7),
	}}
	if e := curve.Needed(1e-6); !(math.Abs(e.DB-5.5) < 1e-6) || e.High-e.Low > 0.12 {
		t.Errorf("a straight curve through 1e-6 at 5.5 dB gives %+v", e)
	}
}

func TestTheIntervalHoldsAKneeBetweenTwoPoints(t *testing.T) {
	// A waterfall of six decades in a dB meets a floor of one and a half at 4 dB.
	bler := func(ebn0 float64) float64 { return 1e-6 * (math.Pow(10, -6*(ebn0-4)) + math.Pow(10, -1.5*(ebn0-4))) }
	for _, c := range []struct {
		ebn0    []float64
		reached bool
	}{{[]float64{3.5, 3.8, 4.7}, true}, {[]float64{3.8, 4.7}, true}, {[]float64{3.5, 5.5}, false}} {
		var curve Curve
		for _, ebn0 := range c.ebn0 {
			curve.Points = append(curve.Points, estimated(ebn0, bler(ebn0)))
		}
		if e := curve.Needed(bler(4)); e.Reached() != c.reached || e.Low > 4 || e.High < 4 || e.High-e.Low > 2 {
			t.Errorf("points at %v dB give %+v, and the truth is 4 dB", c.ebn0, e)
		}
	}
}

func TestARunnerWithoutErrorsStandsByItsFrames(t *testing.T) {
	count := func(frames, errors int64) float64 {
		return standing(NewPoint(1, 1, 40, Count{Frames: frames, BlockErrors: errors}))
	}
	if clean, failing := count(20000, 0), count(20000, 3); clean >= failing || count(16, 0) <= failing ||
		!math.IsInf(count(0, 0), 1) {
		t.Errorf("no errors stand at %g, and three at %g", clean, failing)
	}
}

// A slope that is too flat overshoots. The point where that led must not be tried for ever.
func TestLeapStopsShortOfAPointPastTheTarget(t *testing.T) {
	const target = 1e-9
	above, below, none := estimated(6, 1e-3), estimated(11, 1e-18), estimated(11, 0)
	none.High = 1e-24
	for _, c := range []struct {
		name              string
		from, other       Point
		decadesPerDB, way float64
	}{
		{"the slope stays short of it", above, below, 2, 3},
		{"the slope leads to it", above, below, 1.2, 2},
		{"the slope leads past it", above, below, 1, 2},
		{"it shows no failure", above, none, 1, 5 * 6. / 21},
		{"from below", below, above, 1, -3},
	} {
		got := leap([]Point{c.from, c.other}, c.from, c.decadesPerDB*math.Ln10, target)
		if math.Abs(got-c.way) > 1e-9 {
			t.Errorf("%s: %g dB, want %g", c.name, got, c.way)
		}
	}
}

func TestALowFirstLookDoesNotHoldTheSearchBack(t *testing.T) {
	const target = 1e-9
	past := estimated(4.74, 3e-10)
	past.Method = SplittingBound
	for _, low := range []Point{estimated(4.74, 3.8e-9), past} {
		points := []Point{estimated(4.5, 6e-8), low, estimated(4.85, 5.2e-9)}
		if near, _, _ := nearest(notOvertaken(points, target), target); near.EbN0 != 4.85 {
			t.Errorf("after %g the next leap starts from %g dB", low.BLER, near.EbN0)
		}
	}
}

func TestTheWayBackAlongAFloorEndsAtTheWaterfall(t *testing.T) {
	// The waterfall falls by 28 decades in a dB, and the floor by 2.5. Their sum is 1e-6 at 1.4 dB.
	onFloor := estimated(1.47, 4.2e-7)
	onFloor.Floor = &Floor{Repeats: 20, Waterfall: 0.01}
	curve := Curve{Points: []Point{NewPoint(1.3, 1.3, 1, Count{Frames: 100_000, BlockErrors: 24}), onFloor}}
	if e := curve.Needed(1e-6); math.Abs(e.DB-1.4) > 0.02 || e.Low > 1.4 || e.High < 1.4 {
		t.Errorf("got %+v", e)
	}
}

func TestAnEstimateFromATableIsNotTakenForAFloor(t *testing.T) {
	curve := Curve{Points: []Point{estimated(1, 1e-2), estimated(1.2, 2e-4), estimated(1.4, 2e-6)}}
	if e := curve.Needed(1e-6); !(math.Abs(e.DB-1.43) < 0.005) {
		t.Errorf("ten decades in a dB give %+v", e)
	}
}
