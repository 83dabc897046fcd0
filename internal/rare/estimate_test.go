package rare

import "testing"

// repeatsOf returns repeats of a route that each show so much of one class.
func repeatsOf(route Route, class int, blers ...float64) []Repeat {
	repeats := make([]Repeat, len(blers))
	for i, bler := range blers {
		repeats[i].Route, repeats[i].Classes[class] = route, Rates{BLER: bler, BER: bler / 100}
	}
	return repeats
}

func TestALuckyRepeatCountsOnlyWhereNoRouteTriesEachFailure(t *testing.T) {
	estimate := func(class int, waterfall ...float64) Estimate {
		steady := repeatsOf(ByEvents, class, 1e-6, 0.8e-6, 1.2e-6, 0.9e-6, 1.1e-6, 1e-6)
		return (&Point{Repeats: append(steady, repeatsOf(Waterfall, class, waterfall...)...)}).Estimate()
	}
	lucky := []float64{1e-7, 1e-7, 1e-7, 1e-7, 1e-7, 6e-5}
	if e := estimate(sizeClass, lucky...); e.BLER > 1.1e-6 || e.High > 1.5e-6 {
		t.Errorf("single events: %.1e up to %.1e, want the 1e-6 of their own route", e.BLER, e.High)
	}
	if e := estimate(sizeClass+2, lucky...); e.High < 1e-5 {
		t.Errorf("larger failures: up to %.1e, want room for the 1e-5 that only the waterfall saw", e.High)
	}
	if e := estimate(sizeClass, 1e-5, 0.8e-5, 1.2e-5, 0.9e-5, 1.1e-5, 1e-5); e.BLER < 0.9e-5 {
		t.Errorf("single events that their route misses: %.1e, want the 1e-5 of every other repeat", e.BLER)
	}
}
