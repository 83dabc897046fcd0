package sim

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/rare"
)

// Estimate is a figure in dB with its 95% confidence interval. A side that the
// frames do not bound is infinite, and DB is NaN if the figure was not reached;
// JSON has null for both.
type Estimate struct{ DB, Low, High float64 }

func notReached() Estimate { return Estimate{math.NaN(), math.Inf(-1), math.Inf(1)} }

// Reached reports whether there is a figure.
func (e Estimate) Reached() bool { return !math.IsNaN(e.DB) }

// MarshalJSON writes db, low and high.
func (e Estimate) MarshalJSON() ([]byte, error) {
	finite := func(x float64) *float64 {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return nil
		}
		x = math.Round(x*1e4)/1e4 + 0
		return &x
	}
	return json.Marshal(struct {
		DB   *float64 `json:"db"`
		Low  *float64 `json:"low"`
		High *float64 `json:"high"`
	}{finite(e.DB), finite(e.Low), finite(e.High)})
}

// Gain returns how much less Eb/N0 e needs than the reference. The interval
// takes the two as independent, so shared noise only makes it safer.
func (e Estimate) Gain(reference Estimate) Estimate {
	gain := reference.DB - e.DB
	if math.IsNaN(gain) {
		return Estimate{gain, reference.Low - e.High, reference.High - e.Low}
	}
	below := math.Hypot(reference.DB-reference.Low, e.High-e.DB)
	above := math.Hypot(reference.High-reference.DB, e.DB-e.Low)
	return Estimate{gain, gain - below, gain + above}
}

// rate is a point's BLER, with half an error where it has none.
func rate(p Point) float64 {
	if p.Estimated() {
		return max(p.BLER, rare.Least)
	}
	if p.Method == Quoted {
		return p.BLER
	}
	return max(float64(p.BlockErrors), 0.5) / float64(p.Frames)
}

// below reports whether a point shows a BLER below the target. Having no errors
// does so only in enough frames: else the crossing would be made up by rate.
func (p Point) below(target float64) bool {
	if p.BLER == 0 {
		return p.High < target
	}
	return p.BLER < target
}

// Needed returns what Simulator.Needed would from the points of c alone.
func (c Curve) Needed(target float64) Estimate {
	if slices.ContainsFunc(c.Points, Point.Estimated) {
		return estimateRare(c.Points, target)
	}
	return estimate(c.Points, target)
}

// withoutRough leaves out each point that lies between two close ones which are both
// measured far better: a line through those says more than it does.
func withoutRough(points []Point) (kept []Point) {
	const better, nearby = 4, 10 // times the errors, and the ratio of the BLERs
	for i, p := range points {
		outweighs := func(q Point) bool { return q.BlockErrors >= better*max(p.BlockErrors, 1) }
		after := slices.IndexFunc(points[i+1:], outweighs)
		n := len(kept)
		if p.Estimated() || n == 0 || after < 0 || !outweighs(kept[n-1]) || kept[n-1].BLER > nearby*points[i+1+after].BLER {
			kept = append(kept, p)
		}
	}
	return kept
}

func estimate(points []Point, target float64) Estimate {
	points = withoutRough(points)
	// crossing returns where a curve passes the target after point i.
	crossing := func(i int, curve func(Point) float64) float64 {
		a, b := points[i], points[i+1]
		return a.EbN0 + (b.EbN0-a.EbN0)*portable.Log(curve(a)/target)/portable.Log(curve(a)/curve(b))
	}
	e := notReached()
	for i, p := range points {
		last := i == len(points)-1
		switch {
		case p.Low > target && last:
			e.Low = p.EbN0
		case p.Low > target && points[i+1].Low <= target:
			e.Low = crossing(i, func(p Point) float64 { return p.Low })
		}
		if !last && p.BLER >= target && points[i+1].below(target) {
			e.DB = crossing(i, rate)
		}
	}
	if i := slices.IndexFunc(points, func(p Point) bool { return p.High < target && p.EbN0 > e.Low }); i == 0 {
		e.High = points[0].EbN0
	} else if i > 0 {
		e.High = crossing(i-1, func(p Point) float64 { return p.High })
	}
	if e.Reached() {
		e.Low, e.High = min(e.Low, e.DB), max(e.High, e.DB)
	}
	return e
}
