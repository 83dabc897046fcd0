package rare

import (
	"math"
	"testing"
)

const unit = 1e-6

// repeatsOf returns repeats of a route that each show so many units of one class.
func repeatsOf(route Route, class int, blers ...float64) []Repeat {
	repeats := make([]Repeat, len(blers))
	for i, bler := range blers {
		repeats[i].Route, repeats[i].Classes[class] = route, Rates{BLER: bler * unit, BER: bler * unit / 100}
	}
	return repeats
}

func TestALuckyRepeatIsScaledDownButSteadyEvidenceIsNot(t *testing.T) {
	steady := []float64{1, 0.8, 1.2, 0.9, 1.1, 1}
	for _, c := range []struct {
		name             string
		class            int
		aimed            Route
		own, waterfall   []float64
		leastTop, mostAt float64 // bounds on the top of the interval, and on the estimate
	}{
		{"one lucky event", sizeClass, ByEvents, steady, []float64{0, 0, 0, 0, 0, 100}, 1, 1.1},
		{"three lucky codewords", listedClass, ByWords, steady, []float64{0, 70, 0, 0, 70, 70}, 1, 2},
		{"a lucky pair", pairClass, ByPairs, steady, []float64{0, 100}, 1, 1.1},
		{"events that their route misses", sizeClass, ByEvents, steady, []float64{0, 0, 0, 0, 24, 24}, 24, 8},
		{"always more, and once lucky", listedClass, ByWords, steady, []float64{9, 9, 9, 9, 9, 900}, 18, 14},
		{"the aimed route's own luck", sizeClass, ByEvents, []float64{0, 0, 0, 0, 0, 24}, steady, 24, 2},
		{"the aimed route saw nothing", listedClass, ByWords, []float64{0, 0}, []float64{0, 0, 60}, 60, 21},
		{"no route aims at it", manyClass, ByEvents, steady, []float64{0, 0, 0, 0, 0, 100}, 100, 17},
	} {
		repeats := append(repeatsOf(c.aimed, c.class, c.own...), repeatsOf(Waterfall, c.class, c.waterfall...)...)
		e := (&Point{Repeats: repeats}).Estimate()
		if e.High < c.leastTop*unit || e.BLER > c.mostAt*unit {
			t.Errorf("%s: %.1e up to %.1e", c.name, e.BLER, e.High)
		}
	}
}

func TestTheKinOfALuckyFailureIsScaledWithIt(t *testing.T) {
	for _, c := range []struct{ listed, want float64 }{{100, 4}, {10, 100}} {
		repeats := append(repeatsOf(Waterfall, listedClass, c.listed, 0), repeatsOf(ByWords, listedClass, 1, 1)...)
		repeats[0].Classes[nearClass].BLER = 100 * unit
		if got := withoutLuck(repeats)[0].Classes[nearClass].BLER / unit; math.Abs(got-c.want) > 1e-9 {
			t.Errorf("beside %v of listed codewords, 100 of their kin became %v, want %v", c.listed, got, c.want)
		}
	}
}

func TestAWildRepeatLeavesAWideIntervalAndNoEndlessRun(t *testing.T) {
	p := &Point{Routes: []Route{Waterfall}, Repeats: repeatsOf(Waterfall, manyClass, 1e4)}
	for !p.Settled(1.5) && len(p.Repeats) < 1000 {
		p.Repeats = append(p.Repeats, repeatsOf(Waterfall, manyClass, 1)...)
	}
	if e := p.Estimate(); len(p.Repeats) > 200 || e.High < 5*e.BLER {
		t.Errorf("%d repeats give %.1e up to %.1e", len(p.Repeats), e.BLER, e.High)
	}
}

func TestWhatLooksLikeLuckIsRepeated(t *testing.T) {
	p := &Point{Routes: []Route{Waterfall, ByWords, ByEvents}}
	waterfall := 0.0
	for round, _, _ := p.nextRound(1.5); round != nil; round, _, _ = p.nextRound(1.5) {
		for _, route := range round {
			switch route {
			case Waterfall:
				p.Repeats = append(p.Repeats, repeatsOf(route, sizeClass, waterfall)...)
				waterfall = 100 - waterfall
			case ByWords:
				p.Repeats = append(p.Repeats, repeatsOf(route, listedClass, 1)...)
			default:
				p.Repeats = append(p.Repeats, repeatsOf(route, sizeClass, 0.001)...)
			}
		}
	}
	if e := p.Estimate(); e.Low > 51*unit || e.High < 51*unit {
		t.Errorf("%.1e to %.1e leaves out the failure that every other repeat shows", e.Low, e.High)
	}
}
