package rare

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/arpsearch/arpsearch/internal/portable"
)

// routes lists the routes in a fixed order, so that sums repeat to the last digit.
var routes = []Route{Waterfall, ByEvents, ByWords, ByPairs}

// leastSpread is the least relative variance that is believed of one repeat. A
// few repeats can agree by luck, and a walk that mixed perfectly would still
// leave 0.6/(0.4*256) a level, which is this over 17 levels.
const leastSpread = 0.1

// Estimate is what the repeats of a point add up to.
type Estimate struct {
	Rates
	// Low and High are the 95% interval of BLER, and BERLow and BERHigh of BER.
	Low, High       float64
	BERLow, BERHigh float64
	// Many is the part of BLER in which more than FewBits were wrong, on no codeword.
	Many float64
	// Failures is the likeliest failures with few wrong bits.
	Failures  []Failure
	Decodings int64
}

// sample is the repeats of each route.
type sample map[Route][]Repeat

func sampleOf(repeats []Repeat) sample {
	s := sample{}
	for _, r := range repeats {
		s[r.Route] = append(s[r.Route], r)
	}
	return s
}

// choice gives, for each route, the weight that it has in each class.
type choice map[Route][classes]float64

// whole returns the choice of one route for every class.
func whole(route Route) choice {
	var all [classes]float64
	for class := range all {
		all[class] = 1
	}
	return choice{route: all}
}

// only returns the choice of one route for one class.
func only(route Route, class int) choice {
	var one [classes]float64
	one[class] = 1
	return choice{route: one}
}

func blerOf(r Rates) float64 { return r.BLER }
func berOf(r Rates) float64  { return r.BER }

// mean returns the mean of what a route gives of its chosen classes, and the variance of that mean.
func (s sample) mean(route Route, chosen choice, rate func(Rates) float64) (mean, variance float64) {
	n := float64(len(s[route]))
	values := make([]float64, len(s[route]))
	for i, r := range s[route] {
		for class, rates := range r.Classes {
			values[i] += float64(chosen[route][class] * rate(rates))
		}
		mean += values[i] / n
	}
	if mean == 0 {
		return 0, 0
	}
	if n == 1 {
		return mean, float64(mean * mean)
	}
	for _, v := range values {
		variance += float64((v-mean)*(v-mean)) / (n - 1)
	}
	return mean, max(variance, leastSpread*mean*mean) / n
}

// reading is what one route shows of one class: the logarithm of its mean BLER,
// and the variance of that logarithm.
type reading struct {
	route           Route
	level, variance float64
}

func (s sample) readings(class int) (readings []reading) {
	for _, route := range routes {
		if mean, variance := s.mean(route, only(route, class), blerOf); mean > 0 {
			readings = append(readings, reading{route, portable.Log(mean), variance / (mean * mean)})
		}
	}
	return readings
}

// choose weighs the routes in each class.
//
// The leader is the route that shows the most, after each is lowered by that many
// standard errors. A route that shows clearly less has missed failures, and gets
// no weight. One that agrees is averaged in by its precision, since the greatest
// of several right answers is too high.
func (s sample) choose(errors float64) choice {
	chosen := choice{}
	for class := range classes {
		readings := s.readings(class)
		if len(readings) == 0 {
			continue
		}
		lowered := func(r reading) float64 { return r.level - float64(errors*math.Sqrt(r.variance)) }
		leader := slices.MaxFunc(readings, func(a, b reading) int { return cmp.Compare(lowered(a), lowered(b)) })
		weight := func(r reading) float64 {
			short := max(leader.level-r.level, 0)
			return portable.Exp(-min(short*short/(2*(leader.variance+r.variance)), 100)) / r.variance
		}
		total := 0.0
		for _, r := range readings {
			total += weight(r)
		}
		for _, r := range readings {
			weights := chosen[r.route]
			weights[class] = weight(r) / total
			chosen[r.route] = weights
		}
	}
	return chosen
}

// sure is the choice behind the estimate, which one lucky repeat does not sway.
func (s sample) sure() choice { return s.choose(1) }

// highest is the choice behind the top of the interval. It takes each class from
// the route that shows the most, since the lucky repeat may have seen the truth.
// Pairs are spared that: their own route tries each, and the others meet them by luck alone.
func (s sample) highest() choice {
	chosen := choice{}
	for route, weights := range s.sure() {
		chosen[route] = [classes]float64{pairClass: weights[pairClass]}
	}
	for class := range classes {
		if readings := s.readings(class); len(readings) > 0 && class != pairClass {
			route := slices.MaxFunc(readings, func(a, b reading) int { return cmp.Compare(a.level, b.level) }).route
			weights := chosen[route]
			weights[class] = 1
			chosen[route] = weights
		}
	}
	return chosen
}

// interval returns the 95% interval of a rate. Repeats are skewed as a product of
// shares is, so it is Student's on the logarithm, with the degrees of freedom of
// Welch (1947).
func (s sample) interval(chosen choice, rate func(Rates) float64) (low, high float64) {
	var sum, variance, scatter float64
	for _, route := range routes {
		mean, v := s.mean(route, chosen, rate)
		sum, variance = sum+mean, variance+v
		scatter += float64(v*v) / max(float64(len(s[route])-1), 1)
	}
	if sum == 0 {
		return 0, 0
	}
	freedom := math.Floor(variance*variance/scatter + 1e-9)
	// Rounded, since the last digits of the quantile differ between CPUs.
	t := math.Round(distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975)*1000) / 1000
	factor := portable.Exp(t * math.Sqrt(variance) / sum)
	return sum / factor, sum * factor
}

// Estimate returns what the point's repeats show.
func (p *Point) Estimate() Estimate {
	repeats := withoutLuck(p.Repeats)
	s := sampleOf(repeats)
	chosen, named := s.sure(), map[string]Failure{}
	var e Estimate
	for _, r := range repeats {
		part := func(class int) float64 { return chosen[r.Route][class] / float64(len(s[r.Route])) }
		e.Decodings += r.Decodings
		for class, rates := range r.Classes {
			e.add(rates, part(class))
		}
		many := r.Classes[manyClass]
		e.Many += float64(part(manyClass) * (many.BLER - many.Codewords))
		for _, f := range r.Failures {
			f.addTo(named, part(f.Class))
		}
	}
	e.Failures = likeliest(named, keptFailures)
	bounds := func(rate func(Rates) float64) (low, high float64) {
		low, high = s.interval(chosen, rate)
		_, top := s.interval(s.highest(), rate)
		return min(low, 1), min(max(high, top), 1)
	}
	e.Low, e.High = bounds(blerOf)
	e.BERLow, e.BERHigh = bounds(berOf)
	e.BLER = min(e.BLER, 1)
	return e
}
