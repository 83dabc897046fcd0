package sim

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// longCode is the curve of a long block, as counts and splitting would show it.
type longCode struct {
	// The waterfall passes 1e-3 at 2 dB. Slopes are in decades a dB.
	steepness, floor, floorSlope float64
	// scatter is the standard deviation of ln BLER in a full estimate.
	scatter float64
	random  *rand.Rand
	points  []Point
}

func newLongCode(seed uint64) *longCode {
	random := rand.New(rand.NewPCG(seed, 0))
	c := &longCode{random: random, scatter: 0.13}
	c.steepness = 4 + 14*random.Float64()
	c.floor, c.floorSlope = math.Pow(10, -4-9*random.Float64()), 2+2*random.Float64()
	for _, decades := range []float64{-1.5, -0.5, 0.5} {
		ebn0 := math.Round(100*(2+decades/c.steepness)) / 100
		c.points = append(c.points, NewPoint(ebn0, ebn0, 1, Count{Frames: int64(20 / c.bler(ebn0)), BlockErrors: 20}))
	}
	return c
}

func (c *longCode) bler(ebn0 float64) float64 {
	fall := c.steepness * (ebn0 - 2)
	return 1e-3*math.Pow(10, -fall-0.04*fall*math.Abs(fall)) + c.floor*math.Pow(10, -c.floorSlope*(ebn0-2))
}

// measure gives first looks that miss the floor one time in six, and are lucky one time in twenty.
func (c *longCode) measure(ebn0 float64, firstLook bool) (Point, error) {
	i := slices.IndexFunc(c.points, func(p Point) bool { return p.EbN0 == ebn0 })
	if i >= 0 && (firstLook || !c.points[i].isBound()) {
		return c.points[i], nil
	}
	p := estimated(ebn0, c.bler(ebn0)*math.Exp(c.scatter*c.random.NormFloat64()))
	p.Floor.Repeats = 20
	p.Floor.Waterfall = 1 - c.floor*math.Pow(10, -c.floorSlope*(ebn0-2))/c.bler(ebn0)
	if firstLook {
		p.BLER *= math.Exp(0.7 * c.random.NormFloat64())
		switch chance := c.random.Float64(); {
		case chance < 0.02:
			p.BLER = 0
		case chance < 1./6:
			p.BLER *= math.Pow(10, -5*c.random.Float64())
		case chance > 0.95:
			p.BLER *= 30
		}
		p.Method, p.Low, p.High = SplittingBound, p.BLER/100, 1
	}
	if i >= 0 {
		c.points = slices.Delete(c.points, i, i+1)
	}
	c.points = append(c.points, p)
	slices.SortFunc(c.points, func(a, b Point) int { return cmp.Compare(a.EbN0, b.EbN0) })
	return p, nil
}

func TestWildFirstLooksStillLeadToTheTarget(t *testing.T) {
	const codes = 1000
	for _, target := range []float64{1e-5, 1e-6, 1e-8} {
		misses := 0
		for seed := range uint64(codes) {
			c := newLongCode(seed)
			err := approach(target, func() Curve { return Curve{Points: c.points} }, c.measure)
			e := estimateRare(c.points, target)
			if err != nil || !e.Reached() || !(e.High-e.Low < 0.6) {
				t.Fatalf("code %d gives %+v, %v", seed, e, err)
			}
			if c.bler(e.Low) < target || c.bler(e.High) > target {
				misses++
			}
		}
		if misses > codes/20 {
			t.Errorf("at %g, %d of %d intervals miss the true Eb/N0", target, misses, codes)
		}
	}
}

// Estimates of few errors' precision can put two neighbouring points in the wrong order.
func TestCoarseEstimatesStillLeadToTheTarget(t *testing.T) {
	for _, target := range []float64{1e-6, 1e-9} {
		for seed := range uint64(1000) {
			c := newLongCode(seed)
			c.scatter = 0.5
			err := approach(target, func() Curve { return Curve{Points: c.points} }, c.measure)
			if e := estimateRare(c.points, target); err != nil || !e.Reached() {
				t.Errorf("at %g, code %d gives %+v, %v", target, seed, e, err)
			}
		}
	}
}

func TestFirstLookDoesNotEndTheWayBackAlongAFloor(t *testing.T) {
	floor := estimated(2.22, 5.3e-7)
	floor.Floor.Repeats = 20
	lucky := estimated(2.21, 2.8e-6)
	lucky.Method = SplittingBound
	if way := wayToWaterfall([]Point{lucky, floor}, floor, 1e-6); !math.IsInf(way, -1) {
		t.Errorf("the way back ends after %g dB", way)
	}
}
