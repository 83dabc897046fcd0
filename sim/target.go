package sim

import (
	"context"
	"encoding/json"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/portable"
)

// Estimate is a figure in dB with its 95% confidence interval. A side that the
// frames do not bound is infinite, and DB is NaN if the figure was not reached;
// JSON has null for both.
type Estimate struct{ DB, Low, High float64 }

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
	return Estimate{gain, gain - math.Hypot(reference.DB-reference.Low, e.High-e.DB), gain + math.Hypot(reference.High-reference.DB, e.DB-e.Low)}
}

// step returns a spacing in dB that puts some five points on the waterfall.
func (s *Simulator) step() float64 {
	k, _ := s.design.Size()
	steps, i := []float64{0.1, 0.2, 0.5, 1}, 2
	if k >= 4000 {
		i = 0
	} else if k >= 400 {
		i = 1
	}
	if s.settings.Channel == string(channel.Rayleigh) {
		i++
	}
	return steps[i]
}

// top returns the last multiple of step at which most of a few frames fail.
func (s *Simulator) top(ctx context.Context, step float64, limit Limit) (float64, error) {
	const frames = 16
	low, high := math.Round(-4/step), math.Round(28/step)
	for high-low > 1 {
		middle := math.Floor((low + high) / 2)
		c, err := s.Count(ctx, Shard{EbN0: middle * step, Limit: Limit{Frames: frames, Time: limit.Time}})
		if err != nil {
			return 0, err
		}
		if 2*c.BlockErrors >= frames {
			low = middle
		} else {
			high = middle
		}
	}
	return low * step, nil
}

// Sweep finds the waterfall and calls measure, such as Extend or Reach, at
// rising Eb/N0 until the BLER is below the target or a point has no errors. Its
// steps grow on a floor.
func (s *Simulator) Sweep(ctx context.Context, target float64, limit Limit, measure func(context.Context, float64, Limit) (Point, error)) error {
	if !(target > 0 && target < 1) {
		return bad.Inputf("a target BLER of %v is out of range; it must lie between 0 and 1, such as 1e-4", target)
	}
	step := s.step()
	ebn0, err := s.top(ctx, step, limit)
	if err != nil {
		return err
	}
	for before := math.Inf(1); ebn0 <= MaxEbN0; ebn0 += step {
		p, err := measure(ctx, ebn0, limit)
		if err != nil || p.BLER < target {
			return err
		}
		if 1.6*p.BLER > before && (p.BLER < 0.05 || p.BLER >= before) {
			step *= 2
		}
		before = p.BLER
	}
	return nil
}

// Needed returns the Eb/N0 at which the BLER falls to the target. It sweeps
// with few errors a point, and then brings two close points on either side of
// the target to the limit. The estimate and the ends of its interval are where
// the measured BLER and the ends of its intervals cross the target, on a
// logarithmic scale. When ctx ends it returns what the points so far show.
func (s *Simulator) Needed(ctx context.Context, target float64, limit Limit) (Estimate, error) {
	// A point that is far below the target need not be known well.
	within := func(errors int64, reach float64) Limit {
		frames := int64(min(math.Ceil(reach*float64(errors)/target), maxFrames))
		return Limit{least(limit.Errors, errors), least(limit.Frames, frames), limit.Time}
	}
	light, full := within(20, 0.5), limit
	if limit.Errors > 0 {
		full = within(limit.Errors, 2)
	}
	err := s.Sweep(ctx, target, light, s.Reach)
	spacing := spacingAt(s.Curve().Points, target, s.step())
	for tried := map[float64]bool{}; err == nil && len(tried) < 16; {
		ebn0, wanted := nextPoint(estimate(s.Curve().Points, target), s.Curve().Points, spacing, tried)
		if !wanted {
			break
		}
		tried[ebn0] = true
		_, err = s.Reach(ctx, ebn0, full)
	}
	return estimate(s.Curve().Points, target), err
}

// least returns the tighter of a limit, where 0 is none, and a count.
func least(limit, count int64) int64 {
	if limit == 0 {
		return count
	}
	return min(limit, count)
}

// nextPoint returns an untried Eb/N0 that would settle or bound the estimate.
func nextPoint(e Estimate, points []Point, spacing float64, tried map[float64]bool) (ebn0 float64, wanted bool) {
	if len(points) == 0 {
		return 0, false
	}
	var candidates []float64
	if e.Reached() {
		below := math.Floor(e.DB/spacing) * spacing
		candidates = append(candidates, below, below+spacing)
		if e.Low < below {
			candidates = append(candidates, below-spacing)
		}
		if e.High > below+spacing {
			candidates = append(candidates, below+2*spacing)
		}
	}
	if math.IsInf(e.Low, -1) {
		candidates = append(candidates, points[0].EbN0-2*spacing)
	}
	if last := points[len(points)-1]; math.IsInf(e.High, 1) {
		if candidates = append(candidates, last.EbN0); last.BlockErrors > 0 {
			candidates = append(candidates, last.EbN0+spacing)
		}
	}
	for _, ebn0 := range candidates {
		if ebn0 = snap(ebn0); !tried[ebn0] && ebn0 >= MinEbN0 && ebn0 <= MaxEbN0 {
			return ebn0, true
		}
	}
	return 0, false
}

// rate is a point's BLER, with half an error where it has none.
func rate(p Point) float64 { return max(float64(p.BlockErrors), 0.5) / float64(p.Frames) }

// below reports whether a point shows a BLER below the target. Having no errors
// does so only in enough frames: else the crossing would be made up by rate.
func (p Point) below(target float64) bool {
	if p.BlockErrors == 0 {
		return p.High < target
	}
	return p.BLER < target
}

// spacingAt returns a round step in dB over which the BLER falls about
// threefold near the target: so short that its logarithm is straight.
func spacingAt(points []Point, target, step float64) float64 {
	i := slices.IndexFunc(points, func(p Point) bool { return p.BLER < target })
	if i < 1 {
		return step
	}
	wanted := 1.5 * (points[i].EbN0 - points[i-1].EbN0) / max(portable.Log(rate(points[i-1])/rate(points[i])), 1)
	for _, spacing := range []float64{2, 1, 0.5, 0.25, 0.2, 0.1, 0.05} {
		if spacing <= wanted {
			return spacing
		}
	}
	return 0.025
}

// Needed returns what Simulator.Needed would from the points of c alone.
func (c Curve) Needed(target float64) Estimate { return estimate(c.Points, target) }

// withoutRough leaves out each point that lies between two close ones which are both
// measured far better: a line through those says more than it does.
func withoutRough(points []Point) (kept []Point) {
	const better, nearby = 4, 10 // times the errors, and the ratio of the BLERs
	for i, p := range points {
		outweighs := func(q Point) bool { return q.BlockErrors >= better*max(p.BlockErrors, 1) }
		after := slices.IndexFunc(points[i+1:], outweighs)
		if n := len(kept); n == 0 || after < 0 || !outweighs(kept[n-1]) || kept[n-1].BLER > nearby*points[i+1+after].BLER {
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
	e := Estimate{math.NaN(), math.Inf(-1), math.Inf(1)}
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
