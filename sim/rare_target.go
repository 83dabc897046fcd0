package sim

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/internal/portable"
)

const (
	// countedBLER is where the sweep of NeededRare hands over from counts to estimates.
	countedBLER = 1e-3
	// rareFall puts two points in three decades, which still shows a knee.
	rareFall = 30
	// A point within this factor of the target is near enough: a slope that is a
	// third off then costs less than the point's own interval.
	nearTarget = 2.5
	// maxRareSteps ends a search that a flat floor keeps moving.
	maxRareSteps = 12
	// leastSlope is the fall of ln BLER in a dB on the flattest floor, that of a
	// single unprotected bit on a fading channel.
	leastSlope = 0.23
	// maxLeap is the longest step in dB, beyond which a slope says nothing.
	maxLeap = 6
)

// SweepRare is Sweep for a measure such as Rare. Below the counts, where a point
// costs about the same at any depth, it lets the BLER fall some thirtyfold a step.
func (s *Simulator) SweepRare(ctx context.Context, target float64, limit Limit,
	measure func(context.Context, float64, Limit) (Point, error),
) error {
	if err := cmp.Or(checkTarget(target), s.CheckRare()); err != nil {
		return err
	}
	if err := s.Sweep(ctx, max(target, countedBLER), limit, measure); err != nil {
		return err
	}
	for grid := s.step() / 2; ; {
		points := s.Curve().Points
		if len(points) < 2 || points[len(points)-1].BLER < target {
			return nil
		}
		before, last := points[len(points)-2], points[len(points)-1]
		slope := max(portable.Log(before.BLER/last.BLER)/(last.EbN0-before.EbN0), leastSlope)
		// Aim a little past the target, and further if another point would be left just above it.
		fall := portable.Log(nearTarget * last.BLER / target)
		if fall > 1.5*portable.Log(rareFall) {
			fall = portable.Log(rareFall)
		}
		ebn0 := last.EbN0 + math.Ceil(min(fall/slope, maxLeap)/grid)*grid
		if ebn0 > MaxEbN0 {
			return nil
		}
		if p, err := measure(ctx, ebn0, limit); err != nil || p.BLER == 0 {
			return err
		}
	}
}

// NeededRare is Needed for a target too low to count. It counts its way down
// the waterfall, approaches the target with first looks by Rare, and brings the
// last point to the limit. The rest of the way follows the curve's slope there,
// whose own error the interval allows for. It is not reached if that point is
// only a lower bound; Low then still holds.
func (s *Simulator) NeededRare(ctx context.Context, target float64, limit Limit) (Estimate, error) {
	if err := cmp.Or(checkTarget(target), s.CheckRare()); err != nil {
		return notReached(), err
	}
	counts := Limit{Errors: roughErrors, Frames: countableFrames, Time: limit.Time}
	if err := s.Sweep(ctx, max(target, countedBLER), counts, s.Reach); err != nil {
		return estimateRare(s.Curve().Points, target), err
	}
	effort := Limit{Errors: 1, Time: limit.Time}
	for range maxRareSteps {
		near, slope, found := nearest(s.Curve().Points, target)
		if !found {
			break
		}
		miss := portable.Log(near.BLER / target)
		ebn0 := near.EbN0 + min(max(miss/slope, -maxLeap), maxLeap)
		// From this near, the next point will be nearer still: worth the full effort.
		if math.Abs(miss) < 2*portable.Log(nearTarget) {
			effort = limit
		}
		if math.Abs(miss) < portable.Log(nearTarget) {
			ebn0 = near.EbN0
		}
		p, err := s.Rare(ctx, min(math.Round(ebn0*100)/100, MaxEbN0), effort)
		if err != nil {
			return estimateRare(s.Curve().Points, target), err
		}
		if p.BLER == 0 && !p.Estimated() || effort == limit && p.near(target) {
			break
		}
	}
	return estimateRare(s.Curve().Points, target), nil
}

func (p Point) near(target float64) bool {
	return p.BLER*nearTarget > target && p.BLER < nearTarget*target
}

// nearest returns the point whose BLER is nearest the target, and by how much ln
// BLER falls in a dB there. Near the target it prefers the narrowest interval.
func nearest(points []Point, target float64) (near Point, slope float64, found bool) {
	points = slices.DeleteFunc(slices.Clone(points), func(p Point) bool { return p.BLER == 0 })
	if len(points) < 2 {
		return Point{}, 0, false
	}
	apart := func(p Point, bler float64) float64 { return math.Abs(portable.Log(p.BLER / bler)) }
	near = points[0]
	for _, p := range points {
		if both := p.near(target) && near.near(target); both && p.High/p.Low < near.High/near.Low ||
			!both && apart(p, target) < apart(near, target) {
			near = p
		}
	}
	// The slope comes from the closest point that is a decade away or more, so
	// that the noise of the two hardly counts, or else from the farthest.
	other, far := near, func(p Point) bool { return apart(p, near.BLER) >= math.Ln10 }
	for _, p := range points {
		if far(other) && far(p) && math.Abs(p.EbN0-near.EbN0) < math.Abs(other.EbN0-near.EbN0) ||
			!far(other) && apart(p, near.BLER) > apart(other, near.BLER) {
			other = p
		}
	}
	if other.EbN0 == near.EbN0 {
		return near, leastSlope, true
	}
	return near, max(portable.Log(near.BLER/other.BLER)/(other.EbN0-near.EbN0), leastSlope), true
}

// alongSlope returns where the curve meets the target, from a point near it.
func alongSlope(points []Point, target float64) (e Estimate, found bool) {
	near, slope, found := nearest(points, target)
	if !found || !near.near(target) || near.Method == SplittingBound {
		return e, false
	}
	// At a knee the slope at the point can be this much off that to its neighbour.
	const bend = 1.5
	way := func(bler float64) float64 { return portable.Log(bler/target) / slope }
	low, high := way(near.Low), way(near.High)
	return Estimate{
		DB:   near.EbN0 + way(near.BLER),
		Low:  near.EbN0 + min(low*bend, low/bend),
		High: near.EbN0 + max(high*bend, high/bend),
	}, true
}

// estimateRare is estimate for points of which some are not counted.
func estimateRare(points []Point, target float64) Estimate {
	sound := slices.DeleteFunc(slices.Clone(points), func(p Point) bool { return p.Method == SplittingBound })
	e := estimate(sound, target)
	if along, found := alongSlope(points, target); found && (!e.Reached() || along.High-along.Low < e.High-e.Low ||
		!bracketed(sound, target)) {
		return along
	}
	if !bracketed(sound, target) {
		e.DB = math.NaN()
	}
	for _, p := range points {
		if p.Low > target && !e.Reached() {
			e.Low = max(e.Low, p.EbN0)
		}
	}
	return e
}

// bracketed reports whether two neighbouring points lie around the target, and
// so close that the curve is straight between them.
func bracketed(points []Point, target float64) bool {
	const straight = 300 // the ratio of their BLERs
	i := slices.IndexFunc(points, func(p Point) bool { return p.below(target) })
	return i > 0 && points[i-1].BLER >= target && points[i-1].BLER < straight*rate(points[i])
}
