// Package masks chooses the puncturing masks of a turbo code.
//
// A mask trades the waterfall against the floor. Puncturing systematic bits
// leaves room for more parity, which a long interleaver turns into distance,
// but the decoders then need a better channel to get started. [Best] weighs
// the two with a local search on a cheap model:
//
//   - the floor, as the distance that an interleaver can be expected to reach,
//     from the weight enumerator of the punctured component code;
//   - the waterfall, by exact density evolution on the erasure channel.
//
// It then measures the threshold of the best few with the real decoder.
//
// All figures assume that the interleaver sends punctured systematic positions
// to punctured positions, as [ClassMap] does. All are estimates, and all repeat
// bit for bit on any CPU.
package masks

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// Options says which masks are wanted.
type Options struct {
	K    int
	Rate design.Rate
	// Lowest, if not zero, is the lowest rate of a nested family whose top rate
	// is Rate. The period and the component are chosen to reach it too.
	Lowest design.Rate
	// Component is by default the standard one, with as few streams as will do.
	Component design.Component
	// Period is by default the first of Periods.
	Period int
	// Count is how many masks to find; by default 4.
	Count int
	// Extra masks are ranked with those found. Those that do not fit the rate,
	// K, Period or Component, and catastrophic ones, are left out.
	Extra []design.Masks
}

// Candidate is a set of masks with the estimates that rank it.
type Candidate struct {
	Component design.Component
	Masks     design.Masks
	// Threshold is the Eb/N0 in dB from which decoding converges.
	Threshold float64
	// Distance estimates the minimum distance that a good interleaver reaches at K.
	Distance float64
	// Cost is Threshold - 3*log10(Distance), in dB; lower is better.
	Cost float64
	// Given marks one of Options.Extra.
	Given bool
}

// Best returns up to o.Count masks and the fitting ones of o.Extra, by rising
// Cost; no two are rotations of one another. It takes one to two seconds.
func Best(ctx context.Context, o Options) ([]Candidate, error) {
	periods, err := Periods(o)
	if err != nil {
		return nil, err
	}
	c, count := o.component(), cmp.Or(o.Count, 4)
	if count < 1 || count > maxCount {
		return nil, bad.Inputf("%d masks are out of range; ask for 1 to %d", count, maxCount)
	}
	var found []scored
	for _, period := range periods {
		if found = o.explore(ctx, period); len(found) > 0 || ctx.Err() != nil {
			break
		}
	}
	ranked, seen := o.given()
	slices.SortStableFunc(found, byCost)
	for _, s := range found {
		if count > 0 && !seen[s.key()] {
			ranked = append(ranked, candidate(c, s.masks(len(c.Feedforward)), s))
			count--
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(ranked) == 0 {
		return nil, bad.Inputf("every mask of period %d and rate %v that was tried is catastrophic; use another period, or a lower rate", periods[0], o.Rate)
	}
	slices.SortStableFunc(ranked, func(a, b Candidate) int { return cmp.Compare(a.Cost, b.Cost) })
	return ranked, nil
}

const maxCount = 100

// explore searches with more and more systematic bits punctured, until that
// has clearly stopped paying.
func (o Options) explore(ctx context.Context, period int) []scored {
	const work, hopeless = 250e6, 0.05
	c := o.component()
	m, streams := newModel(c, o.K, o.Rate), len(c.Feedforward)
	if o.Component.Feedback == 0 {
		// Streams that only the lower rates of a family need stay unused.
		streams = len(Options{Rate: o.Rate}.component().Feedforward)
	}
	sent, _ := sentIn(period, o.Rate)
	var found []scored
	best := math.Inf(1)
	for _, hidden := range hiddenCounts(period, sent, streams) {
		some := m.descend(ctx, period, streams, sent, hidden, work)
		found = append(found, some...)
		if len(some) > 0 {
			if best = min(best, some[0].cost()); some[0].cost() > best+hopeless {
				break
			}
		}
	}
	return found
}

// given scores the extra masks that fit, and returns their keys too.
func (o Options) given() ([]Candidate, map[string]bool) {
	var fitting []Candidate
	seen := map[string]bool{}
	for _, masks := range o.Extra {
		c := o.component()
		if o.Component.Feedback == 0 && len(masks.Parity) <= standardStreams {
			c = design.StandardComponent(max(len(masks.Parity), len(c.Feedforward)))
			masks = widen(masks, len(c.Feedforward))
		}
		if check(c, masks, o.K) != nil || masks.Rate() != o.Rate || masks.Period() > design.MaxPeriod || o.Period%masks.Period() != 0 {
			continue
		}
		m, p := newModel(c, o.K, o.Rate), patternOf(masks, masks.Period())
		if seen[p.key()] || !p.sound(m.trellis) {
			continue
		}
		seen[p.key()] = true
		given := candidate(c, masks, m.score(p, levelsPerDB))
		given.Given = true
		fitting = append(fitting, given)
	}
	return fitting, seen
}

// widen adds masks that send nothing, up to a number of streams.
func widen(m design.Masks, streams int) design.Masks {
	pad := func(parity []design.Mask) []design.Mask {
		if len(parity) == 0 {
			return nil
		}
		return slices.Concat(parity, slices.Repeat([]design.Mask{"0"}, max(streams-len(parity), 0)))
	}
	return design.Masks{X: m.X, Parity: pad(m.Parity), Parity2: pad(m.Parity2)}
}

// check validates a component and its masks for blocks of k bits.
func check(c design.Component, m design.Masks, k int) error {
	identity := design.Interleaver{P: 1, S: []int{0}}
	return design.Turbo{K: k, Component: c, Termination: design.Tails, Interleaver: identity, Masks: m}.Validate()
}

func candidate(c design.Component, m design.Masks, s scored) Candidate {
	return Candidate{Component: c, Masks: m, Threshold: float64(s.level) / levelsPerDB, Distance: s.distance, Cost: s.cost()}
}
