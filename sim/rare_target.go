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
	effort := Limit{Errors: 1, Time: limit.Time}
	for range maxRareSteps {
		near, slope, found := nearest(notOvertaken(s.Curve().Points, target), target)
		if !found {
			break
		}
		miss := portable.Log(near.BLER / target)
		ebn0 := near.EbN0 + leap(s.Curve().Points, near, slope, target)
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

// notOvertaken leaves out the first looks, and the points short of the target, that a better channel has
// shown to be too low. A leap from one would end on that same channel again and again.
func notOvertaken(points []Point, target float64) []Point {
	return slices.DeleteFunc(slices.Clone(points), func(p Point) bool {
		overtakes := func(later Point) bool { return later.EbN0 > p.EbN0 && later.BLER > p.BLER }
		doubtful := p.Method == SplittingBound || p.BLER >= nearTarget*target
		return doubtful && slices.ContainsFunc(points, overtakes)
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
	sound := slices.DeleteFunc(slices.Clone(points), func(p Point) bool {
		// A short count without errors, left by another run, must not part two estimates.
		return p.Method == SplittingBound || p.BLER == 0 && !p.below(target)
	})
	along, isNear := alongSlope(points, target)
	past, isBracketed := bracket(sound, target)
	if !isBracketed && !isNear {
		return between(points, target)
	}
	chord := estimate(sound, target)
	switch {
	case !isNear:
		return withBend(chord, sound[:past+1], target)
	case isBracketed && chord.High-chord.Low <= along.High-along.Low:
		return chord
	}
	return along
}

// bracket returns the first point below the target, and whether the one before
// lies above it, and so close that a chord between the two gives a figure.
func bracket(points []Point, target float64) (past int, found bool) {
	const straight = 300 // the ratio of their BLERs
	i := slices.IndexFunc(points, func(p Point) bool { return p.below(target) })
	return i, i > 0 && points[i-1].BLER >= target && points[i-1].BLER < straight*rate(points[i])
}

// withBend widens the interval of a chord between the last two points, of which
// neither is near the target. A knee may lie between them. A curve that bends one
// way meets the target between the chord and the line that it came in on.
func withBend(chord Estimate, points []Point, target float64) Estimate {
	n := len(points)
	above, below := points[n-2], points[n-1]
	low, high := above.EbN0, below.EbN0
	if n > 2 {
		before := points[n-3]
		slope := max(portable.Log(before.BLER/above.BLER)/(above.EbN0-before.EbN0), leastSlope)
		crossing := func(bler float64) float64 {
			return min(max(above.EbN0+portable.Log(bler/target)/slope, above.EbN0), below.EbN0)
		}
		low, high = crossing(above.Low), crossing(above.High)
	}
	return Estimate{chord.DB, min(chord.Low, low), max(chord.High, high)}
}

// between returns no figure, but the nearest points that surely lie on either side of the target.
func between(points []Point, target float64) Estimate {
	e := notReached()
	for _, p := range points {
		if p.Low > target {
			e.Low, e.High = p.EbN0, math.Inf(1)
		} else if p.High < target {
			e.High = min(e.High, p.EbN0)
		}
	}
	return e
}
