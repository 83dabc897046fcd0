package search

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/search/internal/advice"
	"github.com/arpsearch/arpsearch/search/masks"
	"github.com/arpsearch/arpsearch/sim"
)

const (
	defaultMaxLoss = 0.02
	defaultKeep    = 5
	maxKeep        = 1000
	// leastTarget leaves the estimates of rare events room below it.
	leastTarget = 1e-20
	// standardStreams is the most parity streams that the standard component has.
	standardStreams = 6
)

// Validate returns the error with which Run would refuse the options, or nil.
func (o Options) Validate() error {
	_, err := o.complete()
	return err
}

// complete fills in the defaults, and refuses what no design could meet.
func (o Options) complete() (Options, error) {
	if o.Budget < 0 || o.Time < 0 {
		return o, bad.Inputf("the budget and the time must not be negative")
	}
	s, err := o.Settings.complete()
	if m, ok := errors.AsType[misfit](err); ok {
		err = advice.Refuse(m.cause, o.cures()...)
	}
	o.Settings = s
	return o, err
}

// misfit is the refusal of settings that are each valid, but do not go together.
type misfit struct{ cause string }

func (m misfit) Error() string { return m.cause }

// asMisfit takes the advice out of another package's refusal, since that package
// has seen only some of the settings. An error without advice stays as it is.
func asMisfit(err error) error {
	if cause, _, advised := strings.Cut(fmt.Sprint(err), advice.Opening); advised {
		return misfit{cause}
	}
	return err
}

// cures returns the nearest changes of a single setting under which all are accepted.
func (s Settings) cures() (ways []string) {
	works := func(change func(*Settings)) bool {
		other := s
		change(&other)
		_, err := other.complete()
		return err == nil
	}
	if works(func(s *Settings) { s.Termination = design.Tails }) {
		ways = append(ways, "termination "+string(design.Tails))
	}
	if s.Q > 0 {
		fits := func(q int) bool { return s.K%q == 0 && works(func(s *Settings) { s.Q = q }) }
		ways = append(ways, advice.Way("Q=", arith.Nearest(s.Q, 1, design.MaxPeriod, fits)))
	}
	if s.Parallelism != 0 {
		fits := func(n int) bool { return s.K%n == 0 && works(func(s *Settings) { s.Parallelism = n }) }
		ways = append(ways, advice.Way("parallelism ", arith.Nearest(s.Parallelism, 1, min(s.K, design.MaxK), fits)))
	}
	if s.Masks == nil && s.Rate.Num > 0 {
		fits := func(r design.Rate) bool { return works(func(s *Settings) { s.Rate = r }) }
		ways = append(ways, advice.Way("rate ", advice.Rates(s.K, s.Rate, fits)))
	}
	if s.Lowest.Num > 0 {
		fits := func(r design.Rate) bool { return works(func(s *Settings) { s.Lowest = r }) }
		ways = append(ways, advice.Way("the lowest rate ", advice.Rates(s.K, s.Lowest, fits)))
	}
	if s.Start == nil {
		// Sizes further off are another request.
		const reach = 2 * design.MaxPeriod
		fits := func(k int) bool { return s.suits(k) && works(func(s *Settings) { s.K = k }) }
		sizes := arith.Nearest(s.K, max(design.MinK, s.K-reach), min(design.MaxK, s.K+reach), fits)
		ways = append(ways, advice.Way("K=", sizes))
	}
	if s.Masks == nil && s.Rate.Num > 0 && s.N == 0 {
		if n := s.lengthAt(s.Rate); works(func(s *Settings) { s.Rate, s.N = design.Rate{}, n }) {
			ways = append(ways, fmt.Sprintf("N=%d in place of the rate", n))
		}
	}
	return ways
}

// suits reports whether a size allows short masks of the rates. Long ones leave an ARP
// few shifts to choose from, so a size that needs them is poor advice.
func (s Settings) suits(k int) bool {
	const shortPeriod = 32
	if s.Masks != nil {
		return true
	}
	step := arith.LCM(max(s.Rate.Num, 1), max(s.Lowest.Num, 1))
	if k%step != 0 {
		return false
	}
	s.K = k
	periods, _ := masks.Periods(s.wantedMasks())
	return slices.ContainsFunc(periods, func(period int) bool { return period <= max(shortPeriod, 2*step) })
}

func (s Settings) complete() (_ Settings, err error) {
	if s.RateMatching != "" || s.Rates != nil {
		s, err = s.completeDropIn()
	} else if s.N != 0 && s.packetK == 0 {
		s, err = s.lengthened()
	}
	if err != nil {
		return s, err
	}
	return s.completePeriodic()
}

// completePeriodic is complete for the periodic code that the guides work on.
func (s Settings) completePeriodic() (Settings, error) {
	s.Termination, s.Method = cmp.Or(s.Termination, design.TailBiting), cmp.Or(s.Method, Layers)
	s.MaxLoss, s.Keep = cmp.Or(s.MaxLoss, defaultMaxLoss), cmp.Or(s.Keep, defaultKeep)
	if s.States != "" {
		return s.completeStates()
	}
	if m := s.Masks; m != nil && s.Component.Feedback == 0 && len(m.Parity) >= 1 && len(m.Parity) <= standardStreams {
		s.Component = design.StandardComponent(len(m.Parity))
	}
	if s.ClassMap != nil {
		s.Q = cmp.Or(s.Q, len(s.ClassMap))
	}
	if err := cmp.Or(s.validateClassMap(), s.validateCode()); err != nil {
		return s, err
	}
	if s.Masks != nil {
		s.Rate = cmp.Or(s.Rate, s.Masks.Rate())
		if s.Rate != s.Masks.Rate() {
			return s, bad.Inputf("the masks have rate %v, not %v", s.Masks.Rate(), s.Rate)
		}
	}
	if s.Start != nil {
		s.Q = len(s.Start.S)
	}
	if err := s.validateGoal(); err != nil || s.Masks != nil && !s.isFamily() || s.Rates != nil {
		return s, err
	}
	_, err := masks.Periods(s.wantedMasks())
	return s, asMisfit(err)
}

// completeStates is complete for settings that leave the component open.
func (s Settings) completeStates() (Settings, error) {
	if err := s.validateStates(); err != nil {
		return s, err
	}
	one := s
	one.States, one.Component = "", s.components()[0]
	one, err := one.completePeriodic()
	one.States, one.Component = s.States, s.Component
	return one, err
}

func (s Settings) isFamily() bool { return s.Lowest != design.Rate{} }

func (s Settings) validateClassMap() error {
	switch {
	case s.ClassMap == nil:
		return nil
	case s.Masks == nil || s.Start != nil || s.Method == Paper:
		return bad.Inputf("a class map needs its masks and method %s, and no interleaver to start from", Layers)
	case s.Q != len(s.ClassMap):
		return bad.Inputf("the class map has Q=%d, not %d", len(s.ClassMap), s.Q)
	case s.Q == 0 || !slices.Equal(slices.Sorted(slices.Values(s.ClassMap)), arith.UpTo(s.Q)):
		return bad.Inputf("the class map %v must hold each of 0 to Q-1 once", s.ClassMap)
	}
	return nil
}

// validateCode checks a design that has all that the settings fix.
func (s Settings) validateCode() error {
	d := design.Turbo{K: s.K, Component: s.Component, Termination: s.Termination}
	if d.Component.Feedback == 0 {
		d.Component = design.StandardComponent(1)
	}
	if err := d.Component.Validate(); err != nil {
		return err
	}
	d.Masks = design.Masks{X: "1", Parity: slices.Repeat([]design.Mask{"1"}, len(d.Component.Feedforward))}
	if s.Masks != nil {
		d.Masks = *s.Masks
	}
	switch {
	case s.Start != nil && (!s.Start.IsARP() || s.Masks == nil || s.Method == Paper):
		return bad.Inputf("only an ARP with its masks can be improved, and only by method %s", Layers)
	case s.Start != nil && s.Q != 0 && s.Q != len(s.Start.S):
		return bad.Inputf("the interleaver to improve has Q=%d, not %d", len(s.Start.S), s.Q)
	case s.Q < 0 || s.Q > design.MaxPeriod:
		return bad.Inputf("Q=%d is out of range; Q must be 1 to %d", s.Q, design.MaxPeriod)
	case s.Start != nil:
		d.Interleaver = *s.Start
	default:
		d.Interleaver = design.Interleaver{P: 1, S: make([]int, max(s.Q, 1))}
	}
	if err := d.Validate(); err != nil {
		return asMisfit(err)
	}
	return s.validateLink(d)
}

// validateLink checks that a code like d can be raced on the link.
func (s Settings) validateLink(d design.Turbo) error {
	if s.TargetBLER == 0 {
		if s.Link != (sim.Settings{}) {
			return bad.Inputf("a modulation, channel or decoder steers a search only under a target BLER")
		}
		return nil
	}
	simulator, err := sim.New(s.shortened(d), s.Link)
	if err != nil {
		return err
	}
	return simulator.CheckRare()
}

func (s Settings) validateGoal() error {
	window := s.K / max(s.Parallelism, 1)
	switch {
	case s.Rate.Num <= 0 || s.Rate.Num >= s.Rate.Den:
		return bad.Inputf("the rate must be given, above 0 and below 1")
	case s.isFamily() && (s.Lowest.Num <= 0 || s.Lowest.Float() >= s.Rate.Float()):
		return bad.Inputf("the lowest rate of a family, %v, must be below its top rate %v", s.Lowest, s.Rate)
	case s.Method != Layers && s.Method != Paper:
		return bad.Inputf("method %q is unknown; use %s or %s", s.Method, Layers, Paper)
	case s.Keep < 1 || s.Keep > maxKeep:
		return bad.Inputf("%d designs to keep are out of range; keep 1 to %d", s.Keep, maxKeep)
	case !(s.MaxLoss > 0) || math.IsInf(s.MaxLoss, 0):
		return bad.Inputf("the loss of threshold is %v dB; it must be a number above 0", s.MaxLoss)
	case !(s.TargetBLER >= 0 && s.TargetBLER < 1):
		return bad.Inputf("the target BLER is %v; it must lie between 0 and 1", s.TargetBLER)
	case s.TargetBLER > 0 && s.TargetBLER < leastTarget:
		return bad.Inputf("the target BLER is %v; the least that can be measured is %v", s.TargetBLER, leastTarget)
	case s.MinSpan < 0 || s.MinSpan > spanBound(s.K):
		return bad.Inputf("a span of %d is impossible at K=%d, where it is at most sqrt(2K) = %d; "+
			"about %d can be reached",
			s.MinSpan, s.K, spanBound(s.K), spanBound(s.K)*7/10)
	case s.MinGirth < 0 || s.MinGirth > girthBound(s.K):
		return bad.Inputf("a girth of %d is impossible at K=%d, where the Moore bound allows at most %d",
			s.MinGirth, s.K, girthBound(s.K))
	case s.Parallelism < 0 || s.Parallelism > 0 && s.K%s.Parallelism != 0:
		return misfit{fmt.Sprintf("%d decoders cannot share K=%d in equal windows", s.Parallelism, s.K)}
	case s.Q > 0 && window%s.Q != 0:
		return misfit{fmt.Sprintf("%d decoders have windows of %d, and Q=%d must divide that to rule out conflicts",
			s.Parallelism, window, s.Q)}
	}
	return nil
}

// spanBound is the greatest span of any interleaver.
func spanBound(k int) int { return int(math.Sqrt(float64(2 * k))) }

// girthBound is the greatest girth of a graph of k vertices of degree 4.
func girthBound(k int) int {
	girth := 2
	// A girth of 2r+1 needs 2*3^r - 1 vertices, and one of 2r+2 needs 3^(r+1) - 1.
	for power := 3; 2*power-1 <= k; power *= 3 {
		girth++
		if 3*power-1 <= k {
			girth++
		}
	}
	return girth
}
