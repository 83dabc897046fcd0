package sim

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/rare"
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

func checkRareTarget(target float64) error {
	if target > 0 && target < rare.Least {
		return bad.Inputf("a target BLER of %g is too low; estimates reach down to %g", target, rare.Least)
	}
	return checkTarget(target)
}

// SweepRare is Sweep for a measure such as Rare. Below the counts, where a point
// costs about the same at any depth, it lets the BLER fall some thirtyfold a step.
func (s *Simulator) SweepRare(ctx context.Context, target float64, limit Limit,
	measure func(context.Context, float64, Limit) (Point, error),
) error {
	if err := cmp.Or(checkRareTarget(target), s.CheckRare()); err != nil {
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
	if err := cmp.Or(checkRareTarget(target), s.CheckRare()); err != nil {
		return notReached(), err
	}
	if limit.Errors > 0 {
		limit.Errors = max(limit.Errors, rareRough) // a first look never gives a figure
	}
	counts := Limit{Errors: roughErrors, Frames: countableFrames, Time: limit.Time}
	if err := s.Sweep(ctx, max(target, countedBLER), counts, s.Reach); err != nil {
		return estimateRare(s.Curve().Points, target), err
	}
	err := approach(target, s.Curve, func(ebn0 float64, firstLook bool) (Point, error) {
		if firstLook {
			return s.Rare(ctx, ebn0, Limit{Errors: 1, Time: limit.Time})
		}
		return s.Rare(ctx, ebn0, limit)
	})
	return estimateRare(s.Curve().Points, target), err
}

// approach adds points to a curve until one that is more than a first look lies near the target.
func approach(target float64, curve func() Curve, measure func(ebn0 float64, firstLook bool) (Point, error)) error {
	firstLook := true
	for range maxRareSteps {
		points := slices.Clone(curve().Points)
		if !firstLook && slices.ContainsFunc(points, func(p Point) bool { return p.Method == Splitting }) {
			// A first look can be decades off. It must not draw the approach away from a full estimate.
			points = slices.DeleteFunc(points, Point.isBound)
		}
		points = notOvertaken(points, target)
		near, slope, found := nearest(points, target)
		if !found {
			break
		}
		ebn0 := near.EbN0
		if !near.near(target) {
			ebn0 += leap(points, near, slope, target)
		}
		ebn0 = min(math.Round(100*ebn0)/100, MaxEbN0)
		// From this near, the next point will be nearer still: worth the full effort.
		nearer := math.Abs(portable.Log(near.BLER/target)) < 2*portable.Log(nearTarget)
		// A second look at the same point would show nothing new.
		seen := slices.ContainsFunc(curve().Points, func(p Point) bool { return p.EbN0 == ebn0 })
		firstLook = firstLook && !nearer && !seen
		p, err := measure(ebn0, firstLook)
		if err != nil || p.BLER == 0 && !p.Estimated() || !firstLook && p.near(target) {
			return err
		}
	}
	return nil
}

// notOvertaken leaves out the first looks, and the points short of the target, that a better channel has
// shown to be too low. It also leaves out the points past the target that a worse channel has shown to be too high.
// A leap from any of them would end on that same channel again and again.
func notOvertaken(points []Point, target float64) []Point {
	return slices.DeleteFunc(slices.Clone(points), func(p Point) bool {
		overtakes := func(later Point) bool { return later.EbN0 > p.EbN0 && later.BLER > p.BLER }
		doubtful := p.isBound() || p.BLER >= nearTarget*target
		if doubtful {
			return slices.ContainsFunc(points, overtakes)
		}
		undercuts := func(earlier Point) bool {
			return earlier.Method == Splitting && earlier.EbN0 < p.EbN0 && earlier.BLER > 0 && earlier.BLER < p.BLER
		}
		return !p.near(target) && slices.ContainsFunc(points, undercuts)
	})
}

// leap returns how many dB from a point the target should lie. It follows the slope,
// unless that leads as far as a point known to be past the target: then the chord to it.
func leap(points []Point, from Point, slope, target float64) float64 {
	const rounding = 0.005 // dB, of the Eb/N0 that is measured next
	miss := portable.Log(from.BLER / target)
	way := min(max(miss/slope, -maxLeap), maxLeap)
	for _, p := range points {
		apart := p.EbN0 - from.EbN0
		past := miss > 0 && apart > 0 && p.below(target) || miss < 0 && apart < 0 && p.BLER > target
		if past && math.Abs(apart) <= math.Abs(way)+rounding {
			way = apart * miss / portable.Log(from.BLER/rate(p))
		}
	}
	return way
}
