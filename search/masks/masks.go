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
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/metrics/exit"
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
	// Workers is the number of goroutines; 0 means one for each core. No result depends on it.
	Workers int
}

// Candidate is a set of masks with the estimates that rank it.
type Candidate struct {
	Component design.Component
	Masks     design.Masks
	// Threshold is that of package exit under ClassMap: the Eb/N0 in dB from
	// which decoding converges, to about 0.02 dB, or +Inf.
	Threshold float64
	// Distance estimates the minimum distance that a good interleaver reaches at K.
	Distance float64
	// Cost, in dB, is Threshold - 2*log10(Distance) + 100*f/K, where f is the
	// fraction of the systematic bits that are punctured. Lower is better.
	Cost float64
	// Given marks one of Options.Extra.
	Given bool
}

// Best returns up to o.Count masks and the fitting ones of o.Extra, by rising
// Cost; no two are rotations of one another. The better half are the best
// found, and the others show what more or fewer punctured systematic bits would
// give. It takes about two seconds of one core.
func Best(ctx context.Context, o Options) ([]Candidate, error) {
	periods, err := Periods(o)
	if err != nil {
		return nil, err
	}
	count := cmp.Or(o.Count, 4)
	if count < 1 || count > maxCount {
		return nil, bad.Inputf("%d masks are out of range; ask for 1 to %d", count, maxCount)
	}
	finalists, seen := o.given()
	for _, period := range periods {
		lists := o.explore(ctx, period, seen)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if len(lists) > 0 {
			ranked, err := o.shortlist(ctx, lists, count)
			if err != nil {
				return nil, err
			}
			finalists = append(finalists, choose(ranked, count)...)
			break
		}
	}
	if len(finalists) == 0 {
		return nil, bad.Inputf("every mask of period %d and rate %v that was tried is catastrophic "+
			"or never converges; use another period, or a lower rate", periods[0], o.Rate)
	}
	// The noise that chose them flatters them, so the figures come from other noise.
	if err := o.measureAll(ctx, finalists, exit.ThresholdOptions{Batches: 3, Seed: 1}); err != nil {
		return nil, err
	}
	slices.SortStableFunc(finalists, byMeasuredCost)
	candidates := make([]Candidate, len(finalists))
	for i, e := range finalists {
		candidates[i] = e.Candidate
	}
	return candidates, nil
}

// BestInTime is Best until timed ends. From then on it settles for the one mask that
// Sketches puts first, with only its Component and Masks set.
func BestInTime(ctx, timed context.Context, o Options) ([]Candidate, error) {
	ranked, err := Best(timed, o)
	if err == nil || timed.Err() == nil {
		return ranked, err
	}
	lists, err := Sketches(ctx, o)
	if err != nil {
		return nil, err
	}
	if len(lists) == 0 {
		return Best(ctx, o)
	}
	return []Candidate{{Component: o.component(), Masks: lists[0][0]}}, nil
}

const maxCount = 100

// explore returns what the model finds, a list for each number of punctured
// systematic bits at which there is a sound mask. It leaves out the keys seen.
func (o Options) explore(ctx context.Context, period int, seen map[string]bool) (lists [][]*entry) {
	const work = 200e6 // about 0.2 s for each list
	c := o.component()
	streams := len(c.Feedforward)
	if o.Component.Feedback == 0 {
		// Streams that only the lower rates of a family need stay unused.
		streams = len(Options{Rate: o.Rate}.component().Feedforward)
	}
	sent, _ := sentIn(period, o.Rate)
	unsent := unsentCounts(period, sent, streams)
	descents := make([][]scored, len(unsent))
	// Only the end of ctx can fail it, and the caller looks at that.
	_ = shard.Each(ctx, o.Workers, len(unsent), func(ctx context.Context, _, i int) error {
		descents[i] = newModel(c, o.K, o.Rate).descend(ctx, period, streams, sent, unsent[i], work)
		return nil
	})
	for _, found := range descents {
		if len(found) == 0 {
			continue
		}
		var list []*entry
		for _, s := range found {
			if !seen[s.key()] {
				list = append(list, newEntry(c, s.masks(len(c.Feedforward)), s))
			}
		}
		lists = append(lists, list)
	}
	return lists
}

// given returns the extra masks that fit, and their keys.
func (o Options) given() ([]*entry, map[string]bool) {
	var fitting []*entry
	seen := map[string]bool{}
	for _, masks := range o.Extra {
		c := o.component()
		if o.Component.Feedback == 0 && len(masks.Parity) <= standardStreams {
			c = design.StandardComponent(max(len(masks.Parity), len(c.Feedforward)))
			masks = widen(masks, len(c.Feedforward))
		}
		if check(c, masks, o.K) != nil || masks.Rate() != o.Rate ||
			masks.Period() > design.MaxPeriod || o.Period%masks.Period() != 0 {
			continue
		}
		m, p := newModel(c, o.K, o.Rate), patternOf(masks, masks.Period())
		if seen[p.key()] || !p.sound(m.trellis) {
			continue
		}
		seen[p.key()] = true
		e := newEntry(c, masks, scored{pattern: p, distance: m.reach(p)})
		e.Given = true
		fitting = append(fitting, e)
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
