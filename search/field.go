package search

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/search/masks"
)

// seeded is a setup with its place in the field: the lower, the more promising.
type seeded struct {
	*setup
	seeding int
}

// field returns up to so many setups to race: of each component, period and number of
// punctured systematic bits, the most promising first. If timed ends, it has fewer.
func (o Options) field(ctx, timed context.Context, workers, size int) ([]*setup, error) {
	components := o.components()
	lists := make([][]seeded, len(components))
	_, err := shard.Job[struct{}]{
		End: len(components), Workers: workers,
		Run: func(_ context.Context, _, i int) (none struct{}, err error) {
			// The usual polynomials of each number of states come first.
			alike := func(c design.Component) bool { return c.Feedback == components[i].Feedback }
			place := i - slices.IndexFunc(components, alike)
			if i == 0 {
				lists[i], err = o.with(components[i]).seededSetups(ctx, timed)
			} else if timed.Err() == nil && (place == 0 || !o.isFamily()) {
				// A component that has no masks is left out.
				lists[i], _ = o.with(components[i]).seededSetups(timed, timed)
			}
			for j := range lists[i] {
				lists[i][j].seeding += (place + 1) / 2
			}
			return none, err
		},
	}.Do(ctx)
	all := slices.Concat(lists...)
	slices.SortStableFunc(all, func(a, b seeded) int { return a.seeding - b.seeding })
	var field []*setup
	for _, su := range all[:min(len(all), size)] {
		field = append(field, su.setup)
	}
	if err == nil && field == nil {
		err = errNoMasks
	}
	return field, err
}

// seededSetups returns the setups of the options' own component.
func (o Options) seededSetups(ctx, timed context.Context) (all []seeded, err error) {
	add := func(f family, q, seeding int) {
		one := o
		one.Q = cmp.Or(q, o.Q)
		for i, su := range one.setups(f) {
			if !slices.ContainsFunc(all, func(have seeded) bool { return have.same(su) }) {
				all = append(all, seeded{su, seeding + i})
			}
		}
	}
	if o.Rates != nil {
		for i, su := range o.dropInSetups() {
			all = append(all, seeded{su, i})
		}
		return all, nil
	}
	if o.Masks == nil && !o.isFamily() {
		if err := o.sketch(ctx, add); err != nil {
			return nil, err
		}
		if usual, ok := o.publishedFamily(); ok {
			add(usual, 0, 0)
		}
		if len(all) > 0 {
			return all, nil
		}
	}
	families, err := o.families(ctx, timed)
	for i, f := range families {
		add(f, 0, i)
	}
	return all, err
}

// sketch offers masks for each Q that is worth a trial, with their seeding.
func (o Options) sketch(ctx context.Context, offer func(f family, q, seeding int)) error {
	const masksOfAKind = 2
	wanted := o.wantedMasks()
	periods, err := masks.Periods(wanted)
	if err != nil {
		return err
	}
	wanted.Count = masksOfAKind
	wanted.Component = o.Component
	if o.Component.Feedback == 0 {
		wanted.Component = design.StandardComponent(min(o.withRoom(o.streams()), standardStreams))
	}
	for rank, q := range o.periods(slices.Min(periods)) {
		wanted.Period = periods[0]
		if slices.Contains(periods, q) {
			wanted.Period = q
		} else if i := slices.IndexFunc(periods, func(period int) bool { return q%period == 0 }); i >= 0 {
			wanted.Period = periods[i]
		}
		lists, err := masks.Sketches(ctx, wanted)
		if err != nil {
			return err
		}
		if o.K >= longBlock && len(lists) > 1 {
			// The first setup usually places the marks. A long block does better with some systematic bits punctured.
			lists = append(lists[1:], lists[0])
		}
		for _, list := range lists {
			for place, m := range list {
				offer(o.alone(wanted.Component, m), q, rank+2*place)
			}
		}
	}
	return nil
}

// alone returns the family of one code, without a last parity stream that the search has added
// and the masks leave silent. A packet keeps it, since the bits that its masks leave over may go there.
func (o Options) alone(c design.Component, m design.Masks) family {
	last := len(c.Feedforward) - 1
	sends := func(encoder int) bool { return m.Of(encoder)[last].Ones() > 0 }
	if o.choseComponent && o.N == 0 && last >= o.streams() && !sends(0) && !sends(1) {
		c.Feedforward, m.Parity = c.Feedforward[:last], m.Parity[:last]
		if m.Parity2 != nil {
			m.Parity2 = m.Parity2[:last]
		}
	}
	return family{c, []design.Masks{m}}
}

// same reports whether two setups describe the same codes.
func (su *setup) same(other *setup) bool {
	return su.Component.Feedback == other.Component.Feedback &&
		slices.Equal(su.Component.Feedforward, other.Component.Feedforward) &&
		slices.EqualFunc(su.Masks, other.Masks, sameMasks) && su.FreeMap == other.FreeMap &&
		len(su.ClassMap) == len(other.ClassMap) && (su.FreeMap || slices.Equal(su.ClassMap, other.ClassMap))
}

// vary returns a setup near su, or nil: one with a parity bit moved, or if the class map
// is fixed, with the class of a failure's bit traded for another.
func (o Options) vary(su *setup, failure []int32, random *rand.Rand) *setup {
	q := len(su.ClassMap)
	next := &setup{family: su.family, ClassMap: slices.Clone(su.ClassMap), FreeMap: su.FreeMap}
	fixedMasks := o.Masks != nil || len(su.Masks) > 1 || o.Rates != nil || q%su.period() != 0
	switch {
	case o.Start != nil || o.ClassMap != nil || o.Method == Paper:
		return nil
	case !su.FreeMap && len(failure) > 0 && (fixedMasks || random.IntN(2) == 0):
		layer := slices.Index(su.ClassMap, int(failure[random.IntN(len(failure))])%q)
		alike := func(other int) bool {
			return other != layer && su.Masks[0].X.Sends(su.ClassMap[other]) == su.Masks[0].X.Sends(su.ClassMap[layer])
		}
		order := random.Perm(q)
		if i := slices.IndexFunc(order, alike); i >= 0 {
			next.ClassMap[layer], next.ClassMap[order[i]] = su.ClassMap[order[i]], su.ClassMap[layer]
		}
	case !fixedMasks:
		m, _ := masks.Neighbour(su.Component, su.Masks[0], q, random)
		next.Masks, next.ClassMap = []design.Masks{m}, masks.ClassMap(su.Component, m, q)
	}
	if next.same(su) || o.adding(nil, next) == nil {
		return nil
	}
	return next
}
