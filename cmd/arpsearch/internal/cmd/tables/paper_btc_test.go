package tables

import (
	"math"
	"testing"

	"github.com/arpsearch/arpsearch/sim"
)

func TestOnlyWellCountedPointsGiveAnOperatingPoint(t *testing.T) {
	point := func(ebn0, ber float64, errors int64) sim.Point {
		return sim.Point{EbN0: ebn0, BER: ber, BLER: 30 * ber, Count: sim.Count{BlockErrors: errors}}
	}
	above := point(2, 4e-6, 50)
	p, found := atBER([]sim.Point{above, point(2.1, 1e-8, 2), point(2.4, 2.5e-7, 20)}, 1e-6)
	if !found || math.Abs(p.EbN0-2.2) > 1e-9 || math.Abs(p.BLER/3e-5-1) > 1e-9 {
		t.Errorf("got %+v, want 2.2 dB and a BLER of 3e-5", p)
	}
	for _, next := range []sim.Point{point(2.4, 2.5e-7, 19), point(2.1, 2e-6, 50), point(4, 1e-9, 50)} {
		if p, found := atBER([]sim.Point{above, next}, 1e-6); found {
			t.Errorf("%+v gave %+v", next, p)
		}
	}
}
