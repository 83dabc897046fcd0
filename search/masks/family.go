package masks

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics/exit"
)

// Family returns nested masks from top, whose rate is o.Rate, down to o.Lowest:
// each member sends what the one before does, and one more position of the
// period in each encoder. Punctured systematic bits are added once the first
// parity stream is complete. Every member has the same component, and is
// written out over the same period, so that one interleaver serves all. The
// thresholds are those under the class map of top.
func Family(ctx context.Context, o Options, top Candidate) ([]Candidate, error) {
	periods, err := Periods(o)
	if err != nil {
		return nil, err
	}
	c := top.Component
	if err := check(c, top.Masks, o.K); err != nil {
		return nil, err
	}
	if r := top.Masks.Rate(); r != o.Rate {
		return nil, bad.Inputf("the top masks of the family have rate %v, not %v", r, o.Rate)
	}
	o.Component = c
	if err := o.validate(); err != nil {
		return nil, err
	}
	fits := slices.IndexFunc(periods, func(period int) bool { return period%top.Masks.Period() == 0 })
	if fits < 0 {
		return nil, bad.Inputf("the top masks have period %d, and no multiple of it that is allowed gives rate %v",
			top.Masks.Period(), o.lowest())
	}
	period, streams := periods[fits], len(c.Feedforward)
	m, p := newModel(c, o.K, o.Rate), patternOf(top.Masks, period)
	if !p.sound(m.trellis) {
		return nil, bad.Inputf("the top masks of the family are catastrophic, or lose information in one encoder")
	}
	last, _ := sentIn(period, o.lowest())
	const familyWork = 1_000_000_000 // about a second, shared among the members
	work := familyWork / max((last-p.sent())/2, 1)
	current := m.score(p, levelsPerDB)
	classes := ClassMap(c, top.Masks, period)
	var family []Candidate
	for {
		member := newEntry(c, current.masks(streams), current)
		if err := member.measure(ctx, o.K, classes, exit.ThresholdOptions{}); err != nil {
			return nil, err
		}
		family = append(family, member.Candidate)
		if current.sent() == last {
			return family, nil
		}
		for _, choices := range current.growth(streams, last-current.sent()) {
			m.setRate(design.NewRate(period, current.sent()+choices[0].bits()))
			current = m.extend(current, choices, work)
		}
	}
}

// growth returns the additions that make the next member: two bits, or one if
// only one is left. Each addition is a list of places to choose from.
func (p pattern) growth(streams, left int) [][]place {
	free := func(stream, encoders int) []place {
		return slices.DeleteFunc(places(len(p[0]), stream, stream, encoders), p.sends)
	}
	var additions [][]place
	// The first parity stream fills up first, then the systematic one, then the others.
	for _, stream := range []int{0, -1, 1, 2, 3, 4, 5, 6, 7}[:streams+1] {
		switch {
		case stream < 0:
			additions = slices.Repeat([][]place{free(stream, bothEncoders)}, p.punctured())
		case p.tied() && left >= 2:
			additions = [][]place{free(stream, bothEncoders)}
		default:
			additions = [][]place{free(stream, 2), free(stream, 1)}
		}
		additions = slices.DeleteFunc(additions, func(choices []place) bool { return len(choices) == 0 })
		if len(additions) > 0 {
			break
		}
	}
	return additions[:min(len(additions), left, 2)]
}

// extend adds the best of the places to a pattern, or the best of as many as
// the work allows. Sending more keeps a sound pattern sound.
func (m *model) extend(from scored, choices []place, work int) scored {
	var best scored
	end := m.work + work
	for _, i := range rand.New(rand.NewPCG(0, uint64(from.sent()))).Perm(len(choices)) {
		if from.sends(choices[i]) {
			continue
		}
		p := from.clone()
		p.flip(choices[i])
		if best.pattern[0] == nil {
			best = m.score(p, from.level)
		} else if level, ok := m.undercuts(p, best.cost()); ok {
			best = m.score(p, level)
		}
		if m.work > end {
			break
		}
	}
	return best
}
