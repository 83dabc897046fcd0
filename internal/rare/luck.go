package rare

import "slices"

// aimedAt names, for some classes, the route that pushes toward their failures. The first two
// classes are defined by their route's list. One or two wrong bits are mostly a single listed event.
var aimedAt = []struct {
	class int
	route Route
}{{listedClass, ByWords}, {pairClass, ByPairs}, {sizeClass, ByEvents}}

const (
	// scatter is the most that another route's repeat is believed to show of such a class, over
	// the mean of the route that aims at it.
	scatter = 4
	// A repeat is lucky if it shows luck times more than is believed. Scaling down those that
	// show less would lower the estimates of short blocks by about 5%.
	luck = 4
	// takenOver is the share of a repeat's failures from which the rest are the kin of that class.
	// The lucky repeats of K=8000 at rate 8/9 have a third or more in the listed codewords.
	takenOver = 0.2
)

// withoutLuck returns the repeats, with the lucky ones scaled down.
//
// In a long block, one population in fifty begins with a failure of the floor by chance. Its
// copies take the population over, and the repeat comes out a hundred times too high. That is
// right in the mean, but only over hundreds of repeats. The route that aims at such failures
// tells by how much the repeat is too high, in all that descends from that frame.
func withoutLuck(repeats []Repeat) []Repeat {
	s, scaled := sampleOf(repeats), slices.Clone(repeats)
	for i, r := range repeats {
		total, scale := 0.0, 1.0
		for _, rates := range r.Classes {
			total += rates.BLER
		}
		for _, aim := range aimedAt {
			shown := r.Classes[aim.class].BLER
			if r.Route != aim.route && shown > takenOver*total {
				scale = min(scale, s.believed(r.Route, aim.class, aim.route)/shown)
			}
		}
		if scale*luck < 1 {
			scaled[i] = r.times(scale)
		}
	}
	return scaled
}

// believed returns the most that a repeat of a route may show of a class that another aims at.
//
// That other route may have missed failures. So what half of the repeats show is believed, and
// for single events, whose list is not the whole class, what any two of them show.
func (s sample) believed(route Route, class int, aimed Route) float64 {
	var shown []float64
	for _, r := range s[route] {
		shown = append(shown, r.Classes[class].BLER)
	}
	slices.Sort(shown)
	known, _ := s.mean(aimed, only(aimed, class), blerOf)
	switch n := len(shown); {
	case known == 0:
		return shown[n-1]
	case class == sizeClass:
		return max(scatter*known, shown[max(n-2, 0)])
	default:
		return scatter * max(known, shown[(n-1)/2])
	}
}

func (r Repeat) times(scale float64) Repeat {
	scaled := func(rates Rates) (less Rates) {
		less.add(rates, scale)
		return less
	}
	for class, rates := range r.Classes {
		r.Classes[class] = scaled(rates)
	}
	r.Failures = slices.Clone(r.Failures)
	for i, f := range r.Failures {
		r.Failures[i].Rates = scaled(f.Rates)
	}
	return r
}
