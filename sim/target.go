package sim

import (
	"context"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/portable"
)

// Where the waterfall is sought, and how it is followed. These are rules of thumb
// that decide where frames are spent; each interval holds whatever they are.
const (
	// The search spans these Eb/N0 in dB: from below Shannon's limit of -1.6 dB to
	// beyond what 64QAM needs on a fading channel.
	lowestWaterfall, highestWaterfall = -4, 28
	// probeFrames, one batch, tell whether most frames fail.
	probeFrames = codec.Lanes
	// From these K on, a waterfall is steep enough to halve the step.
	mediumBlock, longBlock = 400, 4000
	// A curve is on its floor when a step divides the BLER by less than floorSlope.
	// Above shoulderBLER it is flat only because the waterfall has not begun.
	floorSlope, shoulderBLER = 1.6, 0.05
)

// How Needed closes in on its target.
const (
	// roughErrors place a point within a factor of about 1.5, enough to find the crossing.
	roughErrors = 20
	// A point gets this many times the frames in which the target would give its
	// errors: one that needs more is far below the target.
	roughFrames, fullFrames = 0.5, 2
	// maxRefinements ends a search that noise keeps moving.
	maxRefinements = 16
	// logFall is the most that ln BLER may fall between the two points around the
	// target: over so short a stretch it is straight.
	logFall = 1.5
)

// step returns a spacing in dB that puts some five points on the waterfall.
func (s *Simulator) step() float64 {
	k, _ := s.design.Size()
	steps, i := []float64{0.1, 0.2, 0.5, 1}, 2
	if k >= longBlock {
		i = 0
	} else if k >= mediumBlock {
		i = 1
	}
	if s.settings.Channel == string(channel.Rayleigh) {
		i++
	}
	return steps[i]
}

// top returns the last multiple of step at which most of a few frames fail, or
// NaN if the time limit is too short for a single frame.
func (s *Simulator) top(ctx context.Context, step float64, limit Limit) (float64, error) {
	low, high := math.Round(lowestWaterfall/step), math.Round(highestWaterfall/step)
	for high-low > 1 {
		middle := math.Floor((low + high) / 2)
		c, err := s.Count(ctx, Shard{EbN0: middle * step, Limit: Limit{Frames: probeFrames, Time: limit.Time}})
		if err != nil || c.Frames == 0 {
			return math.NaN(), err
		}
		if 2*c.BlockErrors >= c.Frames {
			low = middle
		} else {
			high = middle
		}
	}
	return low * step, nil
}

func checkTarget(target float64) error {
	if !(target > 0 && target < 1) {
		return bad.Inputf("a target BLER of %v is out of range; it must lie between 0 and 1, such as 1e-4", target)
	}
	return nil
}

// Sweep finds the waterfall and calls measure, such as Extend or Reach, at
// rising Eb/N0 until the BLER is below the target or a point has no errors. Its
// steps grow on a floor.
func (s *Simulator) Sweep(ctx context.Context, target float64, limit Limit,
	measure func(context.Context, float64, Limit) (Point, error),
) error {
	if err := checkTarget(target); err != nil {
		return err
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
		if floorSlope*p.BLER > before && (p.BLER < shoulderBLER || p.BLER >= before) {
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
	within := func(errors int64, reach float64) Limit {
		frames := int64(min(math.Ceil(reach*float64(errors)/target), maxFrames))
		return Limit{least(limit.Errors, errors), least(limit.Frames, frames), limit.Time}
	}
	light, full := within(roughErrors, roughFrames), limit
	if limit.Errors > 0 {
		full = within(limit.Errors, fullFrames)
	}
	err := s.Sweep(ctx, target, light, s.Reach)
	spacing := spacingAt(s.Curve().Points, target, s.step())
	for tried := map[float64]bool{}; err == nil && len(tried) < maxRefinements; {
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
		candidates = append(candidates, last.EbN0)
		if last.BlockErrors > 0 {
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

// spacingAt returns a round step in dB over which the BLER falls about
// threefold near the target.
func spacingAt(points []Point, target, step float64) float64 {
	i := slices.IndexFunc(points, func(p Point) bool { return p.BLER < target })
	if i < 1 {
		return step
	}
	wanted := logFall * (points[i].EbN0 - points[i-1].EbN0) / max(portable.Log(rate(points[i-1])/rate(points[i])), 1)
	for _, spacing := range []float64{2, 1, 0.5, 0.25, 0.2, 0.1, 0.05} {
		if spacing <= wanted {
			return spacing
		}
	}
	return 0.025
}
