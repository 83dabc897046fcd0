package distance

import (
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/codec/precoded"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/impulse"
	"github.com/arpsearch/arpsearch/internal/distance/relax"
)

// The budgets of a precoded code's standard check, where they differ from those
// of a turbo code.
const (
	precodedShortSteps  = 100_000_000
	precodedLongSteps   = 10_000_000
	precodedCappedSteps = 15_000_000
)

// precodedCode is the enumerator of a precoded code. It walks the inner turbo
// code under relaxed weights, and weighs each rotation of what it meets again,
// since the precoder breaks the symmetry. A codeword's ones are those of the data.
type precodedCode struct {
	design  design.Precoded
	encoder *precoded.Encoder
	covers  []*relax.Cover
	roots   []relax.Root // of the exhaustive walks
}

// Precoded returns the enumerator of a precoded code, or what is wrong with its design.
func Precoded(d design.Precoded) (Enumerator, error) {
	encoder, err := precoded.NewEncoder(d)
	if err != nil {
		return nil, err
	}
	covers := relax.Covers(d)
	return &precodedCode{d, encoder, covers, relax.Roots(covers, growth.Exact)}, nil
}

func (c *precodedCode) traits() traits {
	inner := c.design.Turbo
	t := traits{
		design:       c.design,
		encode:       c.encoder.Encode,
		some:         Codeword{Ones: []int32{int32(inner.K - 1)}, Rotations: 1},
		roots:        arith.UpTo(len(c.roots)),
		repeats:      true,
		witnessOrder: slices.Compare[[]int32],
		obstacle: "without the systematic bits that the precoder replaces, " +
			"the inner code loses information or is catastrophic",
	}
	t.some.Weight, _ = t.weigh(t.some.Ones) // the position is in range
	if inner.RateMatching == nil && inner.Masks.X.Ones() == len(inner.Masks.X) {
		t.atLeast = 1 // all data is sent
	}
	return t
}

// exhaustive keeps the order of package relax, which is never tuned.
func (c *precodedCode) exhaustive([]int) walks { return c.walks(c.roots) }

func (c *precodedCode) walks(roots []relax.Root) walks {
	return walks{roots: len(roots), newWalker: func() walker {
		var scratch growth.Walker
		inverse := relax.NewInverse(c.design)
		return func(p part, out *sink) bool {
			root := roots[p.rank]
			// Weighing a 1 in eight rotations counts as one step.
			stepsPerOne := visitSteps + c.design.Turbo.K/root.Period()/8
			walk := root.Root.Walk()
			walk.Visit = func(ones []int32, weight int) bool {
				out.relaxed = min(out.relaxed, weight)
				addRotations(out.pool, inverse, ones, root.Period(), weight-root.Systematic(ones))
				return out.charge(int64(stepsPerOne * len(ones)))
			}
			return out.grow(&scratch, walk, p)
		}
	}}
}

// addRotations offers a pool the precoded codewords behind an inner codeword and
// its rotations by a period. parity is its weight without the systematic bits.
func addRotations(to *pool, inverse *relax.Inverse, ones []int32, period, parity int) {
	for shift := 0; shift < len(inverse.Pi1); shift += period {
		if weight := parity + inverse.Weight(ones, shift); weight <= to.limit() {
			to.add(Codeword{Ones: inverse.Data(ones, shift), Weight: weight, Rotations: 1})
		}
	}
}

func (c *precodedCode) standardCheck(ctx context.Context, m *measurement) error {
	byOne := func(past history, _ int, budget int64) (int, bool) { return m.Complete + 1, past.again() <= budget }
	budget := int64(precodedLongSteps)
	if c.design.Turbo.K <= shortBlock {
		budget = precodedShortSteps
	}
	return m.inTurn(
		func() error { return m.exhaustivePasses(ctx, byOne, firstSteps+rootSteps*int64(len(m.Roots))) },
		func() error { return c.capped(ctx, m, oneCycle) },
		func() error { return c.impulses(ctx, m) },
		func() error { return m.exhaustivePasses(ctx, byOne, budget) },
		func() error { return c.capped(ctx, m, twoCycles) },
		func() error { return c.capped(ctx, m, threeCycles) },
	)
}

// capped searches the first cover alone, which is the symmetric one.
func (c *precodedCode) capped(ctx context.Context, m *measurement, inner int) error {
	bySixteenths := func(past history, goal int, budget int64) (int, bool) {
		last := past.Limits[1]
		return min(last+1+last/16, goal), last < goal && past.again() <= budget
	}
	roots := relax.Roots(c.covers[:1], growth.Capped(inner, m.upper()))
	return m.cappedPasses(ctx, c.walks(roots), bySixteenths, precodedCappedSteps)
}

func (c *precodedCode) impulses(ctx context.Context, m *measurement) error {
	upper := m.upper()
	m.report(Impulse, upper, 0, 1)
	return m.decodeTrials(ctx, impulse.PrecodedTrials(c.design), func() trialDecoder {
		decoder := impulse.NewPrecodedDecoder(c.design, upper)
		decoder.Done = ctx.Done()
		inverse, weighParity := relax.NewInverse(c.design), c.covers[0].Parity()
		keep := func(ones []int32) {
			room := m.pool.limit() - inverse.Weight(ones, 0)
			if parity := weighParity(ones, room); parity <= room {
				addRotations(m.pool, inverse, ones, c.design.Turbo.K, parity)
			}
		}
		return func(batch []impulse.Trial) { decoder.Run(batch, keep) }
	})
}
