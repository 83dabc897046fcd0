package search

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/punctured"
	"github.com/arpsearch/arpsearch/internal/trellis"
	"github.com/arpsearch/arpsearch/published"
)

// A drop-in keeps LTE's encoder, tails and rate matcher, and has a new interleaver. That
// matcher sends whole columns of a table 32 wide, and a part of one more. So masks come
// close to it, and the guides work on those. The real codes are raced and checked.

const (
	lteColumns = 32
	// mostRates bounds the time of a shard.
	mostRates = 16
)

// completeDropIn fills in what LTE fixes, and puts the highest rate first.
func (s Settings) completeDropIn() (Settings, error) {
	lte := design.StandardComponent(1)
	ownComponent := s.Component.Feedback != 0 &&
		(s.Component.Feedback != lte.Feedback || !slices.Equal(s.Component.Feedforward, lte.Feedforward))
	switch {
	case s.RateMatching == "":
		return s, bad.Inputf("a list of rates is for rate matching %s", design.MatchLTE)
	case s.RateMatching != design.MatchLTE:
		return s, bad.Inputf("rate matching %q cannot be searched for; use %s", s.RateMatching, design.MatchLTE)
	case s.Masks != nil || s.N != 0 || s.isFamily() || s.States != "" || ownComponent || s.Method == Paper ||
		cmp.Or(s.Termination, design.Tails) != design.Tails:
		return s, bad.Inputf("rate matching %s keeps LTE's encoder, tails and puncturing; "+
			"give only K and the rates", design.MatchLTE)
	case len(s.Rates) > mostRates:
		return s, bad.Inputf("%d rates are too many; give up to %d", len(s.Rates), mostRates)
	case s.K%8 != 0 && s.Q == 0:
		return s, bad.Inputf("K=%d is no size of LTE, whose sizes are multiples of 8", s.K)
	case len(s.Rates) > 0:
	case s.Rate != design.Rate{}:
		s.Rates = []design.Rate{s.Rate}
	default:
		s.Rates = []design.Rate{{Num: 1, Den: 3}, {Num: 1, Den: 2}, {Num: 2, Den: 3}, {Num: 4, Den: 5}, {Num: 8, Den: 9}}
	}
	for _, r := range s.Rates {
		if r.Num < 1 || r.Num >= r.Den || r.Den > lteColumns*r.Num {
			return s, bad.Inputf("rate %v must lie from 1/%d to below 1", r, lteColumns)
		}
		if s.lengthAt(r) <= s.K {
			return s, bad.Inputf("rate %v leaves K=%d no parity bit", r, s.K)
		}
	}
	falling := func(a, b design.Rate) int { return cmp.Compare(b.Float(), a.Float()) }
	s.Rates = slices.SortedFunc(slices.Values(s.Rates), falling)
	s.Rates = slices.CompactFunc(s.Rates, func(a, b design.Rate) bool { return s.lengthAt(a) == s.lengthAt(b) })
	if s.Rate != (design.Rate{}) && s.Rate != s.Rates[0] {
		return s, bad.Inputf("give the rate or a list of rates, not both")
	}
	s.Rate, s.Component, s.Termination = s.Rates[0], lte, design.Tails
	return s, nil
}

// lengthAt returns the N of a rate, as in the names of LTE's codes.
func (s Settings) lengthAt(r design.Rate) int { return arith.DivRound(s.K*r.Den, r.Num) }

// dropIn returns LTE's code of a rate with another interleaver.
func (s Settings) dropIn(il design.Interleaver, r design.Rate) design.Turbo {
	return design.Turbo{
		K: s.K, Component: s.Component, Termination: design.Tails, Interleaver: il,
		Masks:        design.Masks{X: "1", Parity: []design.Mask{"1"}},
		RateMatching: &design.RateMatching{Type: design.MatchLTE, N: s.lengthAt(r)},
	}
}

// replaced returns LTE's own code of a drop-in's size. It only sets the bar in a race.
func (s Settings) replaced(dropIn design.Design) (lte design.Design, ok bool) {
	if s.Rates == nil {
		return nil, false
	}
	code, err := published.Lookup(fmt.Sprintf("lte:%d:%v", s.K, design.RateOf(dropIn)))
	return code.Design, err == nil
}

// nearestMasks returns masks of period q that send a class if d sends about half of it or more.
func nearestMasks(d design.Turbo, q int) design.Masks {
	counts := [3][]int{make([]int, q), make([]int, q), make([]int, q)}
	for _, bit := range d.Sent() {
		if bit < len(counts)*d.K {
			counts[bit/d.K][bit%q]++
		}
	}
	var masks [3]design.Mask
	for stream, count := range counts {
		// The fullest class stands in for parity that is thinner still.
		least := min(slices.Max(count), d.K/q/2)
		for _, n := range count {
			digit := design.Mask("0")
			if n >= max(least, 1) {
				digit = "1"
			}
			masks[stream] += digit
		}
	}
	return design.Masks{X: masks[0], Parity: masks[1:2], Parity2: masks[2:]}
}

// guideRates returns the rates that the guides work on. Under a target those below 1/2 are left
// to the race: they cost the guides most, and their errors are those of the waterfall.
func (s Settings) guideRates() []design.Rate {
	low := slices.IndexFunc(s.Rates, func(r design.Rate) bool { return r.Den > 2*r.Num })
	if s.TargetBLER == 0 || low < 0 {
		return s.Rates
	}
	return s.Rates[:max(low, 1)]
}

// dropInSetups returns the setups of a drop-in, the most promising first. They differ in Q,
// and in the layers that read the bits whose systematic part is not sent: the more rates
// send encoder 2's parity there, the sooner.
func (o Options) dropInSetups() (setups []*setup) {
	const placesOfAPeriod = 3
	for _, q := range o.dropInPeriods() {
		var nearest []design.Masks
		cover := make([]int, q)
		for _, r := range o.guideRates() {
			m := nearestMasks(o.dropIn(identity, r), q)
			nearest = append(nearest, m)
			for layer := range cover {
				cover[layer] += m.Parity2[0][layer : layer+1].Ones()
			}
		}
		layers, classes, x := arith.UpTo(q), arith.UpTo(q), nearest[0].X
		slices.SortStableFunc(layers, func(a, b int) int { return cover[b] - cover[a] })
		slices.SortStableFunc(classes, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
		unsent := q - x.Ones()
		for place := 0; place == 0 || unsent > 0 && place < placesOfAPeriod; place++ {
			su := &setup{family: family{o.Component, slices.Clone(nearest)}, ClassMap: make([]int, q), FreeMap: true}
			for i, class := range classes {
				su.ClassMap[layers[(i+place*unsent)%q]] = class
			}
			for member, m := range su.Masks {
				if catastrophic(o.Component, m, su.ClassMap) {
					su.Masks[member].X = "1"
				}
			}
			if o.TargetBLER > 0 {
				su.Masks = slices.CompactFunc(su.Masks, sameMasks)
			}
			setups = o.adding(setups, su)
		}
	}
	return setups
}

// catastrophic reports whether an encoder can go on for ever without sending a 1, as LTE's
// can at some rates. The guides would never finish listing such paths.
func catastrophic(c design.Component, m design.Masks, classMap []int) bool {
	var interleaved design.Mask
	for _, class := range classMap {
		interleaved += m.X[class : class+1]
	}
	for encoder, x := range []design.Mask{m.X, interleaved} {
		steps := punctured.Steps(len(classMap), x, m.Of(encoder))
		lines, finite := punctured.Code{Trellis: trellis.New(c.Feedback, c.Feedforward), Steps: steps}.Spectrum(1)
		if !finite || lines[0].Weight == 0 {
			return true
		}
	}
	return false
}

// dropInPeriods returns the two largest powers of 2 up to the matcher's period that leave
// each layer some shifts to choose from.
func (o Options) dropInPeriods() (periods []int) {
	if o.Q > 0 {
		return []int{o.Q}
	}
	window := o.K / max(o.Parallelism, 1)
	for q := lteColumns; q >= 1 && len(periods) < 2; q /= 2 {
		if window%q == 0 && (q*q <= o.K || q <= 8) {
			periods = append(periods, q)
		}
	}
	return periods
}
