package sim

import (
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/internal/portable"
)

func (p Point) isBound() bool { return p.Method == SplittingBound }

// hasShares reports whether a point knows its kinds of failure. An estimate read from a table does not.
func (p Point) hasShares() bool { return p.Estimated() && p.Floor.Repeats > 0 }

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
		if p.isBound() && (p.BLER < near.BLER || p.EbN0 > near.EbN0) {
			continue // it may have missed the floor, or been lucky
		}
		if far(other) && far(p) && math.Abs(p.EbN0-near.EbN0) < math.Abs(other.EbN0-near.EbN0) ||
			!far(other) && apart(p, near.BLER) > apart(other, near.BLER) {
			other = p
		}
	}
	if other.EbN0 == near.EbN0 {
		return near, leastSlope, true
	}
	chord := portable.Log(near.BLER/other.BLER) / (other.EbN0 - near.EbN0)
	return near, max(near.slopeBy(chord), leastSlope), true
}

// slopeBy returns the fall of ln BLER in a dB at a point, from that of a chord to another.
// A chord across a knee is several times too steep for the floor. The point's failures tell.
func (p Point) slopeBy(chord float64) float64 {
	const (
		// A floor of A patterns falls by 0.23 ln(A/BLER) in a dB. Those measured at
		// K=1504 to 8000, from 1e-6 to 1e-10, fall by 0.3 to 0.45 ln(1/BLER).
		floorFall = 0.4
		// The waterfall's failures can fall this much faster than the chord.
		steeper = 2
	)
	if !p.hasShares() {
		return chord
	}
	share := p.Floor.Waterfall
	return min(chord, float64(share*steeper*chord)-float64((1-share)*floorFall*portable.Log(p.BLER)))
}

// alongSlope returns where the curve meets the target, from a point near it.
func alongSlope(points []Point, target float64) (e Estimate, found bool) {
	near, slope, found := nearest(points, target)
	if !found || !near.near(target) || near.isBound() {
		return e, false
	}
	// At a knee the slope at the point can be this much off that to its neighbour.
	const bend = 1.5
	way := func(bler float64) float64 { return portable.Log(bler/target) / slope }
	low, high := way(near.Low), way(near.High)
	back := wayToWaterfall(points, near, target)
	return Estimate{
		DB:   near.EbN0 + max(way(near.BLER), back),
		Low:  near.EbN0 + max(min(low*bend, low/bend), back*bend),
		High: near.EbN0 + max(high*bend, high/bend, back/bend),
	}, true
}

// wayToWaterfall returns how many dB from an estimate the waterfall's failures alone meet the target,
// if that is on a worse channel, or else -Inf. The way back along a floor ends there.
func wayToWaterfall(points []Point, from Point, target float64) float64 {
	// A smaller share cannot be told from none.
	const leastShare = 1e-3
	if !from.hasShares() {
		return math.Inf(-1)
	}
	own := max(from.Floor.Waterfall, leastShare) * from.BLER
	for _, p := range slices.Backward(points) {
		onWaterfall := !p.isBound() && (!p.hasShares() || p.Floor.Waterfall > 0.5)
		if onWaterfall && p.EbN0 < from.EbN0 && p.BLER > target && own < target/nearTarget {
			return (p.EbN0 - from.EbN0) * portable.Log(target/own) / portable.Log(p.BLER/own)
		}
	}
	return math.Inf(-1)
}

// estimateRare is estimate for points of which some are not counted.
func estimateRare(points []Point, target float64) Estimate {
	sound := slices.DeleteFunc(slices.Clone(points), func(p Point) bool {
		// A short count without errors, left by another run, must not part two estimates.
		return p.isBound() || p.BLER == 0 && !p.below(target)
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
