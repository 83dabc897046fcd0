package distance

import (
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/codec/doublebinary"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/distance/couples"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/impulse"
)

// The budgets of a double-binary code's standard check, for one pass.
const (
	couplesQuickSteps  = 3_000_000
	couplesSteps       = 40_000_000
	couplesCappedSteps = 20_000_000
)

// sampledRoots is one symbol of so many couples, which meet most phases of a mask and a layer together.
const sampledRoots = 48

// doubleBinaryCode is the enumerator of a double-binary code. Its roots are the
// three symbols of each couple in one period.
type doubleBinaryCode struct {
	design design.DoubleBinary
	code   *couples.Code
	// rotations knows only the size and the period, both in bits.
	rotations *growth.Code
}

// DoubleBinary returns the enumerator of a double-binary code, or what is wrong with its design.
func DoubleBinary(d design.DoubleBinary) (Enumerator, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	code := couples.NewCode(d, couples.NewTables(d))
	return &doubleBinaryCode{d, code, &growth.Code{K: d.K, Period: 2 * code.Period()}}, nil
}

func (c *doubleBinaryCode) traits() traits {
	t := traits{
		design:       c.design,
		encode:       func(word, input []byte) { copy(word, doublebinary.Encode(c.design, input)) },
		atLeast:      1, // all input bits are sent
		roots:        c.roots(),
		repeats:      true,
		witnessOrder: fewestOnes,
	}
	single := []int32{0}
	weight, _ := t.weigh(single) // the position is in range
	t.some = c.orbit(single, weight)
	return t
}

// roots takes the symbols 01 first, then 10, then 11.
func (c *doubleBinaryCode) roots() []int {
	roots := arith.UpTo(3 * c.rotations.Period / 2)
	slices.SortStableFunc(roots, func(a, b int) int { return a%3 - b%3 })
	return roots
}

func (c *doubleBinaryCode) orbit(ones []int32, weight int) Codeword {
	canonical, rotations := c.rotations.Canonical(ones)
	return Codeword{Ones: canonical, Weight: weight, Rotations: rotations, Period: c.rotations.Period}
}

func (c *doubleBinaryCode) exhaustive(roots []int) walks { return c.walks(roots, 0) }

// walks returns those of at most so many symbols, or of any number for 0.
func (c *doubleBinaryCode) walks(roots []int, symbols int) walks {
	code := c.code.Clone()
	code.RankRoots(roots)
	return walks{roots: len(roots), newWalker: func() walker {
		var scratch couples.Walker
		return func(p part, out *sink) bool {
			return scratch.Run(couples.Walk{
				Code: code, Root: roots[p.rank], Cap: symbols,
				Limit: p.limit, Sums: p.sums, Shard: p.shard, Shards: p.shards, Poll: out.charge,
				Visit: func(ones []int32, weight int) bool {
					out.add(c.orbit(ones, weight))
					return out.charge(visitSteps * int64(len(ones)))
				},
			})
		}
	}}
}

// standardCheck alternates between the two bounds, as that of a turbo code does.
func (c *doubleBinaryCode) standardCheck(ctx context.Context, m *measurement) error {
	raiseLower := func(budget int64) func() error {
		return func() error { return m.exhaustivePasses(ctx, history.within, budget) }
	}
	capped := func(symbols int) func() error {
		return func() error {
			return m.cappedPasses(ctx, c.walks(m.code.roots, symbols), history.within, couplesCappedSteps)
		}
	}
	// Puncturing without a period has so many roots that no pass may have reached a codeword.
	// The impulses then try only a few of them.
	sampled := func() error {
		if unreached := m.UpperMethod == Trivial || m.UpperMethod == Impulse && len(m.code.roots) > 3*sampledRoots; !unreached {
			return nil
		}
		w := c.walks(m.code.roots, 6)
		w.roots = min(w.roots, sampledRoots)
		byOne := func(past history, goal int, _ int64) (int, bool) { return past.Limits[1] + 1, past.Limits[1] < goal }
		return m.cappedPasses(ctx, w, byOne, couplesCappedSteps)
	}
	return m.inTurn(
		func() error { return m.exhaustivePass(ctx, 0, firstSteps) },
		raiseLower(couplesQuickSteps),
		capped(4),
		capped(6),
		func() error { return c.impulses(ctx, m) },
		raiseLower(couplesSteps),
		capped(8),
		capped(10),
		sampled,
	)
}

// impulses finds the codewords of many symbols, which are the lightest of a long code of 16 states.
// It forces pairs of symbols, and then parts of the codewords that those led to.
func (c *doubleBinaryCode) impulses(ctx context.Context, m *measurement) error {
	// Codewords of this many weights, up to this much too heavy, still share events with the lightest.
	const seedTerms = 8
	limit, budget := min(m.horizon()+seedTerms, maxImpulseWeight), impulse.Budget(c.design.K)
	m.report(Impulse, m.horizon(), 0, 1)
	seeds := newPool(seedTerms, limit, fewestOnes)
	keep := func(ones []int32, weight int) {
		word := c.orbit(ones, weight)
		seeds.add(word)
		m.pool.add(word)
	}
	newDecoder := func() trialDecoder {
		decoder := impulse.NewCoupleDecoder(c.design, limit)
		decoder.Done = ctx.Done()
		return func(batch []impulse.Trial) { decoder.Run(batch, limit, keep) }
	}
	if err := m.decodeTrials(ctx, impulse.CoupleTrials(c.design, c.rotations.Period/2, budget), newDecoder); err != nil {
		return err
	}
	var words [][]int32
	for _, word := range seeds.list() {
		words = append(words, word.Ones)
	}
	return m.decodeTrials(ctx, impulse.Parts(words, budget/2), newDecoder)
}
