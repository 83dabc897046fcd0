package search

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/distance/sieve"
	"github.com/arpsearch/arpsearch/search/internal/layers"
	"github.com/arpsearch/arpsearch/search/masks"
)

// setup is all of a design but P and the shifts, with what the pilot has learnt
// about it.
type setup struct {
	family
	// ClassMap and FreeMap are those of layers.Problem.
	ClassMap []int `json:"class_map"`
	FreeMap  bool  `json:"free_map"`
	// Span and Girth, if set, are what the search asks for unbidden.
	Span  int `json:"span,omitempty"`
	Girth int `json:"girth,omitempty"`
	// Position is the parity position that a packet adds.
	Position int `json:"position,omitempty"`

	// Limits is the distance to aim beyond, for each member.
	Limits []int         `json:"limits"`
	Tests  []layers.Test `json:"tests"`
	Checks []layers.Test `json:"checks"`
	// Work is the size of the smallest shard.
	Work int64 `json:"work"`
	// Reach is the logarithm of the distance that the pilot expects, as a mean over the members.
	Reach float64 `json:"reach"`

	settings Settings
	problem  *layers.Problem
	// order lists the layers, weakest first.
	order []int
	// last is the last interleaver of the pilot, while that runs.
	last *layers.Builder
}

// prepare derives what the saved form of a setup leaves out.
func (su *setup) prepare(s Settings) {
	su.settings, su.problem = s, &layers.Problem{ClassMap: su.ClassMap, FreeMap: su.FreeMap}
	for _, m := range su.Masks {
		member := design.Turbo{K: s.K, Component: su.Component, Termination: s.Termination, Masks: m}
		su.problem.Members = append(su.problem.Members, member)
	}
	_, su.order = masks.Protection(su.Component, su.Masks[0], len(su.ClassMap))
}

// designs returns the codes of an interleaver as the user gets them, highest rate first.
func (su *setup) designs(il design.Interleaver) (designs []design.Design) {
	s := su.settings
	if s.Rates != nil {
		for _, r := range s.Rates {
			designs = append(designs, s.dropIn(il, r))
		}
		return designs
	}
	for _, d := range su.problem.Members {
		d.Interleaver = il
		if s.N > 0 {
			return []design.Design{s.packet(d, su.Position)}
		}
		designs = append(designs, d)
	}
	return designs
}

// identity is the interleaver that changes nothing.
var identity = design.Interleaver{P: 1, S: []int{0}}

// valid reports whether the setup's masks give the codes that were asked for.
func (su *setup) valid() bool {
	return !slices.ContainsFunc(su.designs(identity), func(d design.Design) bool { return d.Validate() != nil })
}

// adding completes a new setup, and appends it if it is valid.
func (o Options) adding(setups []*setup, su *setup) []*setup {
	if o.TargetBLER > 0 && o.K >= longBlock {
		// The published long designs have about these shares of the bounds.
		su.Span, su.Girth = spanBound(o.K)*7/10, min(girthBound(o.K)*2/3, 8)
	}
	if o.N > 0 {
		su.Position = masks.Addition(su.Component, o.K, su.Masks[0], o.Q)
	}
	su.prepare(o.Settings)
	if !su.valid() {
		return setups
	}
	return append(setups, su)
}

// setups returns the periods and class maps that are worth a trial with f.
func (o Options) setups(f family) (setups []*setup) {
	add := func(classMap []int, free bool) {
		setups = o.adding(setups, &setup{family: f, ClassMap: classMap, FreeMap: free})
	}
	given := o.ClassMap
	if o.Start != nil {
		given = sieve.ClassMap(*o.Start, o.K, o.Q)
	}
	if given != nil {
		add(given, o.K < longBlock)
		return setups
	}
	period := f.period()
	for _, q := range o.periods(period) {
		// The paper's rule knows nothing of uniform masks, and the regular map that
		// it then gives has light codewords of its own. Short blocks need the freedom.
		paperMap := masks.ClassMap(f.Component, f.Masks[0], q)
		if o.Method == Paper || period > 2 && o.K >= longBlock {
			add(paperMap, false)
		}
		if o.Method != Paper {
			add(paperMap, true)
		}
	}
	return setups
}

// periods returns the values of Q to try with masks of the given period. A small
// Q leaves few coincidences to avoid, but has light codewords whatever the shifts.
func (o Options) periods(maskPeriod int) []int {
	if o.Q > 0 {
		return []int{o.Q}
	}
	all := preferring(arith.Divisors(o.K/max(o.Parallelism, 1)), func(q int) bool { return q <= design.MaxPeriod })
	all = preferring(all, func(q int) bool { return q%maskPeriod == 0 })
	// The usual Q of the published designs comes first. Short blocks are cheap enough to
	// try a wide range, and the longest need more layers for their higher distance.
	aims := []int{16, 8, 12}
	switch {
	case o.K < longBlock:
		aims = append(aims, 4, 6, 28)
	case o.hurried() || o.isFamily():
		aims = aims[:1]
	case o.K > 16*longBlock:
		aims = []int{16, 24, 32}
	}
	if o.Method == Paper {
		aims = aims[:1]
	}
	if o.TargetBLER > 0 && o.K < longBlock && o.Method != Paper {
		// Few layers allow a high span, which lowers the error rate of a short block more than
		// many shifts do. Half the root of K is the usual 16 where the long blocks begin.
		apart := func(q int) float64 { return max(float64(4*q*q)/float64(o.K), float64(o.K)/float64(4*q*q)) }
		slices.SortStableFunc(aims, func(a, b int) int { return cmp.Compare(apart(a), apart(b)) })
		aims = aims[:len(aims)-1]
		// In the shortest blocks a regular or nearly regular permutation often wins.
		if o.K <= tinyBlock {
			aims = slices.Insert(aims, 1, 1)
		}
	}
	var chosen []int
	for _, aim := range aims {
		byRatioToAim := func(a, b int) int { return cmp.Compare(max(a, aim)*min(b, aim), max(b, aim)*min(a, aim)) }
		q := slices.MinFunc(all, byRatioToAim)
		if !slices.Contains(chosen, q) {
			chosen = append(chosen, q)
		}
	}
	return chosen
}

// preferring returns the values that are good, or all if none is.
func preferring[T any](values []T, good func(T) bool) []T {
	if !slices.ContainsFunc(values, good) {
		return values
	}
	return slices.DeleteFunc(slices.Clone(values), func(v T) bool { return !good(v) })
}

// ownSpan is the span that the search asks for unbidden. By default it is half of the
// bound, which leaves most shifts open.
func (su *setup) ownSpan() int { return cmp.Or(su.Span, (spanBound(su.problem.K())+1)/2) }

// build makes a complete interleaver with a random P. It gives up its own span
// step by step, but not the constraints in settings. It returns nil if the
// budget or the context ends first.
func (su *setup) build(ctx context.Context, settings layers.Settings, random *rand.Rand) *layers.Builder {
	k, required, wasted := su.problem.K(), settings.MinSpan, int64(0)
	if su.Span > 0 {
		return su.buildTight(ctx, settings, random)
	}
	for span := su.ownSpan(); wasted < settings.Budget && ctx.Err() == nil; span -= 1 + span/8 {
		attempt := settings
		attempt.MinSpan = max(span, required)
		attempt.P = randomStep(k, len(su.ClassMap), attempt.MinSpan, random)
		if attempt.P == 0 {
			wasted += stepWork
			continue
		}
		b := layers.New(ctx, su.problem, attempt, su.Limits, random)
		b.Work = wasted
		if b.Build(su.order) {
			return b
		}
		wasted = b.Work + stepWork
	}
	return nil
}

// buildTight is build for a setup that asks for a span and girth of its own, which few P
// allow. So each P must first give an interleaver without any test of codewords.
func (su *setup) buildTight(ctx context.Context, settings layers.Settings, random *rand.Rand) *layers.Builder {
	const stepsPerDemand = 8
	k, wasted := su.problem.K(), int64(0)
	for try := 0; wasted < settings.Budget && ctx.Err() == nil; try++ {
		attempt, eased := settings, try/stepsPerDemand
		attempt.MinSpan = max(su.Span-eased*(1+su.Span/16), settings.MinSpan)
		attempt.MinGirth = max(su.Girth-eased/2, settings.MinGirth)
		wasted += stepWork
		if attempt.P = randomStep(k, len(su.ClassMap), attempt.MinSpan, random); attempt.P == 0 {
			continue
		}
		untested := attempt
		untested.Tests = nil
		plain := layers.New(ctx, su.problem, untested, su.Limits, random)
		fits := plain.Build(su.order)
		if wasted += plain.Work; !fits {
			continue
		}
		b := layers.New(ctx, su.problem, attempt, su.Limits, random)
		b.Work = wasted
		if b.Build(su.order) {
			return b
		}
		wasted = b.Work
		b = layers.New(ctx, su.problem, attempt, su.Limits, random)
		b.Work = wasted
		if b.Adopt(plain.Interleaver().S) {
			return b
		}
		wasted = b.Work
	}
	return nil
}

// stepWork is the work charged for drawing a P.
const stepWork = 10_000

// randomStep draws a P under which the positions of one layer keep a span among
// themselves, or returns 0.
func randomStep(k, q, span int, random *rand.Rand) int {
	const draws = 1000
	for range draws {
		if p := 1 + random.IntN(k-1); arith.GCD(p, k) == 1 && layers.LatticeSpan(k, q, p) >= span {
			return p
		}
	}
	return 0
}
