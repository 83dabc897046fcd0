package rare

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/portable"
)

// Rough is the factor that asks Refine for its first round alone.
var Rough = math.Inf(1)

// negligibleShare is the part of the error rate so far below which a repeat is
// given up. All routes together then lose about 1%.
const negligibleShare = 0.003

// firstRepeats is what each route gets in the first round.
const firstRepeats = 2

// mostRepeats ends a point that one wild repeat would hold open for thousands, and leaves it
// its wider interval. It is enough if a repeat's standard deviation is 2.5 times the error rate.
// The knee of K=8000 at rate 8/9 takes two thirds of it, and most points a sixth.
func mostRepeats(factor float64) int {
	const spread, quantile = 2.5, 2
	root := spread * quantile / portable.Log(factor)
	return int(root * root)
}

// owed returns the repeats that a route must have before it is believed, from the
// share of the error rate that it has shown. One repeat is seldom ten times low.
func owed(share float64) int {
	switch {
	case share >= 0.1:
		return 6
	case share >= 0.01:
		return 4
	}
	return firstRepeats
}

// owing lists the repeats that the routes still owe. Lucky ones count in full here,
// since only more repeats can tell luck from a failure that the other routes miss.
func (p *Point) owing() (round []Route) {
	s, bler := sampleOf(p.Repeats), max(p.Estimate().BLER, Least)
	for _, route := range p.Routes {
		mean, _ := s.mean(route, whole(route), blerOf)
		for n := len(s[route]); n < owed(mean/bler); n++ {
			round = append(round, route)
		}
	}
	return round
}

// nextRound returns the routes of the round that is due, or none when the point
// is done. The round's repeats are numbered from first, and give up at an error
// rate of negligible.
//
// A round depends on the earlier rounds alone. So the rounds are worked out again
// from the start, and are the same on any number of workers and after any stop.
func (p *Point) nextRound(factor float64) (round []Route, first int, negligible float64) {
	for {
		earlier := &Point{Routes: p.Routes, Repeats: p.Repeats[:first]}
		e := earlier.Estimate()
		if round = earlier.owing(); first > 0 && factor == Rough {
			return nil, first, 0
		}
		if len(round) == 0 {
			narrow := e.High <= e.BLER*factor && e.Low*factor >= e.BLER
			if narrow || e.BLER == 0 || first >= mostRepeats(factor) {
				return nil, first, 0
			}
			round = earlier.mostUseful()
		}
		if first+len(round) > len(p.Repeats) {
			return round, first, max(negligibleShare*e.BLER, Least)
		}
		first += len(round)
	}
}

// mostUseful returns a round in which each repeat goes where it takes the most
// variance away. Rounds grow by a quarter, so that many cores have work, and
// little is done in vain.
func (p *Point) mostUseful() (round []Route) {
	s := sampleOf(withoutLuck(p.Repeats))
	variance, count := map[Route]float64{}, map[Route]float64{}
	for _, route := range p.Routes {
		_, sure := s.mean(route, s.sure(), blerOf)
		_, highest := s.mean(route, s.highest(), blerOf)
		variance[route], count[route] = max(sure, highest), float64(len(s[route]))
	}
	gain := func(route Route) float64 { return variance[route] / (count[route] + 1) }
	for range max(4, len(p.Repeats)/8*2) {
		best := Waterfall
		for _, route := range p.Routes {
			if gain(route) > gain(best) {
				best = route
			}
		}
		variance[best] -= gain(best)
		count[best]++
		round = append(round, best)
	}
	return round
}
