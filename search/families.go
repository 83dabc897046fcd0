package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/search/masks"
)

// family is the codes that one interleaver must serve, highest rate first. It has
// one member unless the settings ask for compatible rates.
type family struct {
	Component design.Component `json:"component"`
	Masks     []design.Masks   `json:"masks"`
}

// period returns the shortest length after which the masks of all members repeat.
func (f family) period() int {
	period := 1
	for _, m := range f.Masks {
		period = arith.LCM(period, m.Period())
	}
	return period
}

// longBlock is the K from which the published masks for long blocks, which
// puncture systematic bits, are the usual ones.
const longBlock = 1000

// families returns the masks that are worth a trial. If timed ends first, it settles
// for the published ones where there are any, and else for the model's best.
func (o Options) families(ctx, timed context.Context) ([]family, error) {
	if o.Masks != nil && !o.isFamily() {
		return []family{{o.Component, []design.Masks{*o.Masks}}}, nil
	}
	wanted := o.wantedMasks()
	wanted.Workers = o.Workers
	periods, err := masks.Periods(wanted)
	if err != nil {
		return nil, err
	}
	// The search is quickest when the masks repeat within Q.
	if i := slices.IndexFunc(periods, o.fitsQ); i > 0 {
		wanted.Period = periods[i]
	}
	if o.Masks != nil {
		if wanted.Period%o.Masks.Period() != 0 {
			wanted.Period = 0
		}
		nested, err := nest(ctx, wanted, masks.Candidate{Component: o.Component, Masks: *o.Masks})
		return []family{nested}, err
	}
	usual, hasUsual := o.publishedFamily()
	if hasUsual && (o.hurried() || o.Method == Paper) {
		return []family{usual}, nil
	}
	for _, p := range published.Patterns() {
		wanted.Extra = append(wanted.Extra, p.Masks)
	}
	patient := ctx
	if hasUsual {
		patient = timed
	}
	ranked, err := masks.BestInTime(patient, timed, wanted)
	if hasUsual && timed.Err() != nil && ctx.Err() == nil {
		return []family{usual}, nil
	}
	if err != nil {
		return nil, err
	}
	ranked = preferring(ranked, o.bearable)
	reference := ranked[0]
	var families []family
	if hasUsual {
		families = append(families, usual)
		isUsual := func(c masks.Candidate) bool { return sameMasks(c.Masks, usual.Masks[0]) }
		if i := slices.IndexFunc(ranked, isUsual); i >= 0 {
			reference = ranked[i]
		}
	}
	for _, top := range o.affordable(ranked, reference) {
		f, err := nest(ctx, wanted, top)
		if err != nil {
			return nil, err
		}
		if !hasUsual || !slices.EqualFunc(f.Masks, usual.Masks, sameMasks) {
			families = append(families, f)
		}
	}
	return families, nil
}

func (s Settings) wantedMasks() masks.Options {
	return masks.Options{K: s.K, Rate: s.Rate, Lowest: s.Lowest, Component: s.Component, Count: 6}
}

// bearable reports whether masks leave each encoder some redundancy of its own, or the
// block is long enough to do without. The threshold, which is of long blocks, does not show
// the cost: at rate 8/9 it is 0.46 dB at K=208, 0.20 at K=400 and 0.05 at K=992.
func (s Settings) bearable(c masks.Candidate) bool {
	const longEnough = 900
	ok, _ := metrics.SelfDecodable(design.Turbo{K: s.K, Component: c.Component, Masks: c.Masks})
	return ok || s.K >= longEnough
}

// affordable returns the masks of highest expected distance among those that
// converge about as early as the reference.
func (o Options) affordable(ranked []masks.Candidate, reference masks.Candidate) []masks.Candidate {
	if o.TargetBLER > 0 {
		// The prediction weighs threshold against floor for itself.
		return ranked[:min(len(ranked), 4)]
	}
	ranked = slices.DeleteFunc(slices.Clone(ranked), func(c masks.Candidate) bool {
		return c.Threshold > reference.Threshold+o.MaxLoss || c.Cost > reference.Cost+o.MaxLoss
	})
	slices.SortStableFunc(ranked, func(a, b masks.Candidate) int { return cmp.Compare(b.Distance, a.Distance) })
	count := 2
	if o.isFamily() || o.hurried() || o.Method == Paper {
		count = 1
	}
	return ranked[:min(len(ranked), count)]
}

// nest returns top with the lower rates that are wanted.
func nest(ctx context.Context, wanted masks.Options, top masks.Candidate) (family, error) {
	members := []masks.Candidate{top}
	if wanted.Lowest != (design.Rate{}) {
		var err error
		if members, err = masks.Family(ctx, wanted, top); err != nil {
			return family{}, err
		}
	}
	f := family{Component: members[0].Component}
	for _, m := range members {
		f.Masks = append(f.Masks, m.Masks)
	}
	return f, nil
}

// publishedFamily returns the published masks for the rates and the size.
func (o Options) publishedFamily() (f family, ok bool) {
	kind := published.ShortBlocks
	if o.K >= longBlock {
		kind = published.LongBlocks
	}
	lowest := cmp.Or(o.Lowest, o.Rate)
	const familyPeriod = 16 // of the published nested masks
	patterns := slices.DeleteFunc(published.Patterns(), func(p published.Pattern) bool {
		inRange := p.Rate.Float() <= o.Rate.Float() && p.Rate.Float() >= lowest.Float()
		fits := o.K%p.Masks.Period() == 0 && o.fitsQ(p.Masks.Period())
		nests := lowest == o.Rate || p.Compatible && len(p.Masks.X) == familyPeriod
		return p.Family != kind || !inRange || !fits || !nests
	})
	byFallingRate := func(a, b published.Pattern) int { return cmp.Compare(b.Rate.Float(), a.Rate.Float()) }
	slices.SortStableFunc(patterns, byFallingRate)
	patterns = slices.CompactFunc(patterns, func(a, b published.Pattern) bool { return a.Rate == b.Rate })
	if len(patterns) == 0 || patterns[0].Rate != o.Rate || patterns[len(patterns)-1].Rate != lowest {
		return f, false
	}
	f.Component = design.StandardComponent(len(patterns[0].Masks.Parity))
	for _, p := range patterns {
		if len(p.Masks.Parity) != len(f.Component.Feedforward) {
			return f, false
		}
		f.Masks = append(f.Masks, p.Masks)
	}
	given, usual := o.Component, f.Component
	same := given.Feedback == usual.Feedback && slices.Equal(given.Feedforward, usual.Feedforward)
	return f, given.Feedback == 0 || same
}

// fitsQ reports whether a mask period can divide Q.
func (s Settings) fitsQ(period int) bool {
	return cmp.Or(s.Q, s.K/max(s.Parallelism, 1))%period == 0
}

func sameMasks(a, b design.Masks) bool {
	same := func(m, n design.Mask) bool { return m[:m.Period()] == n[:n.Period()] }
	return same(a.X, b.X) && slices.EqualFunc(a.Of(0), b.Of(0), same) && slices.EqualFunc(a.Of(1), b.Of(1), same)
}
