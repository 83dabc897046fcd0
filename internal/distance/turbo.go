package distance

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/impulse"
)

// The budgets of the standard check, in steps of event growth of about 50 ns.
// They keep it to a few seconds. Changing one changes the bounds that it gives.
const (
	// firstSteps is for a pass before any estimator has run. A walk takes about
	// rootSteps even when it finds nothing.
	firstSteps = 1_000_000
	rootSteps  = 100
	// shortBlock is the largest K whose proof is likely to end within the check.
	// It gets shortSteps for an exhaustive pass, and a longer block longSteps.
	shortBlock = 256
	shortSteps = 200_000_000
	longSteps  = 5_000_000
	// A pass of capped growth gets afterSieveSteps where the sieve has done the
	// main work, and otherwise cappedSteps.
	afterSieveSteps = 5_000_000
	cappedSteps     = 60_000_000
)

// The caps on inner ones for codewords whose graph of events has so many
// independent cycles; see growth.Mode.
const (
	oneCycle    = 0
	twoCycles   = 2
	threeCycles = 4
)

// maxImpulseWeight keeps some resolution in the decoder's fixed point when no
// light codeword is known yet.
const maxImpulseWeight = 250

// turboCode is the enumerator of a turbo code. Its roots are the positions of
// one period, and it reports each codeword with all its rotations.
type turboCode struct {
	design  design.Turbo
	encoder *turbo.Encoder
	code    *growth.Code
}

// Turbo returns the enumerator of a turbo code, or what is wrong with its design.
func Turbo(d design.Turbo) (Enumerator, error) {
	encoder, err := turbo.NewEncoder(d)
	if err != nil {
		return nil, err
	}
	return &turboCode{d, encoder, growth.NewCode(d)}, nil
}

func (t *turboCode) traits() traits {
	single := []int32{int32(t.design.K - 1)}
	return traits{
		design:       t.design,
		encode:       t.encoder.Encode,
		some:         t.orbit(single, t.code.NewWeigher().Weigh(single, unmet)),
		roots:        t.code.ByClass(),
		witnessOrder: fewestOnes,
		obstacle:     "its masks make a component catastrophic, and K is too large for a rank test",
	}
}

// fewestOnes orders witnesses by their length, and then lexically.
func fewestOnes(a, b []int32) int { return cmp.Or(cmp.Compare(len(a), len(b)), slices.Compare(a, b)) }

// orbit returns the codeword with the given ones as the first of its rotations.
func (t *turboCode) orbit(ones []int32, weight int) Codeword {
	canonical, rotations := t.code.Canonical(ones)
	return Codeword{Ones: canonical, Weight: weight, Rotations: rotations, Period: t.code.Period}
}

// addRotations weighs in this code each rotation of a codeword of a code with a shorter
// period, and offers a pool those up to the limit.
func (t *turboCode) addRotations(ctx context.Context, to *pool, weigher *growth.Weigher, word Codeword, limit int) {
	rotated := make([]int32, len(word.Ones))
	for rotation := 0; rotation < word.Rotations && ctx.Err() == nil; rotation++ {
		for i, one := range word.Ones {
			rotated[i] = (one + int32(rotation*word.Period)) % int32(t.code.K)
		}
		if weight := weigher.Weigh(rotated, limit); weight <= limit {
			to.add(t.orbit(rotated, weight))
		}
	}
}

func (t *turboCode) exhaustive(roots []int) walks { return t.walks(roots, growth.Exact) }

func (t *turboCode) windowed(roots []int, window int) (w walks, ok bool) {
	if window != 0 && !t.code.AllowsWindow(window) {
		return w, false
	}
	return t.walks(roots, growth.Windowed(window)), true
}

func (t *turboCode) walks(order []int, mode growth.Mode) walks {
	code := t.code.Clone()
	code.RankRoots(order)
	roots := code.Roots(order, mode)
	return walks{roots: len(roots), newWalker: func() walker {
		var scratch growth.Walker
		return func(p part, out *sink) bool {
			walk := roots[p.rank].Walk()
			walk.Visit = func(ones []int32, weight int) bool {
				// An exhaustive walk meets several rotations, and one must count for all.
				if mode.Inner != growth.Uncapped || code.Leads(ones, walk.Root) {
					out.add(t.orbit(ones, weight))
				}
				return out.charge(visitSteps * int64(len(ones)))
			}
			return out.grow(&scratch, walk, p)
		}
	}}
}

// standardCheck alternates between the two bounds. A light codeword tells the
// passes where they can stop, and a finished proof spares the dearer estimators.
func (t *turboCode) standardCheck(ctx context.Context, m *measurement) error {
	raiseLower := func(budget int64) error {
		if m.Complete < 0 {
			return nil
		}
		return m.exhaustivePasses(ctx, history.within, budget)
	}
	budget := int64(longSteps)
	if t.design.K <= shortBlock {
		budget = shortSteps
	}
	return m.inTurn(
		func() error { return t.ruleOutZero(ctx, m) },
		func() error { return raiseLower(firstSteps) },
		func() error { return t.borrowPeriodic(ctx, m) },
		func() error { return t.quickEstimators(ctx, m) },
		func() error { return raiseLower(budget) },
		func() error { return t.thoroughEstimators(ctx, m) },
	)
}

// ruleOutZero settles whether the code loses information. Growth does that at
// once unless a component is catastrophic; then linear algebra takes over. If
// that cannot tell either, Complete stays at -1.
func (t *turboCode) ruleOutZero(ctx context.Context, m *measurement) error {
	err := m.exhaustivePass(ctx, 0, firstSteps+rootSteps*int64(len(m.Roots)))
	if !errors.Is(err, errIncomplete) {
		return err
	}
	lost, decided, err := t.lostInput(ctx)
	switch {
	case lost != nil:
		word := t.orbit(lost, 0)
		m.pool.add(word)
		m.learn(tally{word.line()}, Rank)
	case decided:
		m.Complete, m.LowerMethod = 0, Rank
		m.Past.record(0, firstSteps)
	}
	return err
}

// quickEstimators looks for codewords of one cycle, which sets the scale for the
// decoder, and then runs the impulses.
func (t *turboCode) quickEstimators(ctx context.Context, m *measurement) error {
	if err := t.capped(ctx, m, oneCycle, cappedSteps); err != nil {
		return err
	}
	limit := m.horizon()
	m.report(Impulse, limit, 0, 1)
	trials := impulse.Trials(t.design, m.code.roots, impulse.Budget(t.design.K))
	keep := func(ones []int32, weight int) { m.pool.add(t.orbit(ones, weight)) }
	return m.decodeTrials(ctx, trials, func() trialDecoder {
		decoder := impulse.NewDecoder(t.design, t.code, min(limit, maxImpulseWeight))
		decoder.Done = ctx.Done()
		return func(batch []impulse.Trial) { decoder.Run(batch, limit, keep) }
	})
}

// thoroughEstimators looks for codewords of several cycles.
func (t *turboCode) thoroughEstimators(ctx context.Context, m *measurement) error {
	budget := int64(cappedSteps)
	if il, ok := sievable(t.design); ok {
		if err := t.sieve(ctx, m, il); err != nil {
			return err
		}
		budget = afterSieveSteps
	}
	if err := t.capped(ctx, m, twoCycles, budget); err != nil {
		return err
	}
	// Codewords of three cycles are rarely the lightest, so they get less.
	return t.capped(ctx, m, threeCycles, budget/3)
}

func (t *turboCode) capped(ctx context.Context, m *measurement, inner int, budget int64) error {
	return m.cappedPasses(ctx, t.walks(m.code.roots, growth.Capped(inner, m.upper())), history.within, budget)
}
