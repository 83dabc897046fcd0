package distance

import (
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/codec/shortened"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
)

// shortenedCode is the enumerator of a shortened code. It walks the turbo code, and
// keeps the rotations of each codeword that have no 1 at a known bit.
type shortenedCode struct {
	design  design.Shortened
	encoder *shortened.Encoder
	long    Enumerator
	code    *growth.Code
	zeros   []int
}

// Shortened returns the enumerator of a shortened code, or what is wrong with its design.
func Shortened(d design.Shortened) (Enumerator, error) {
	encoder, err := shortened.NewEncoder(d)
	if err != nil {
		return nil, err
	}
	long, err := Turbo(d.Turbo)
	return &shortenedCode{d, encoder, long, growth.NewCode(d.Turbo), d.Zeros()}, err
}

func (c *shortenedCode) traits() traits {
	k, _ := c.design.Size()
	t := traits{
		design: c.design, encode: c.encoder.Encode, some: Codeword{Ones: []int32{int32(k - 1)}, Rotations: 1},
		roots: c.code.ByClass(), repeats: true, witnessOrder: fewestOnes,
		obstacle: "the code that it shortens loses information or is catastrophic",
	}
	t.some.Weight, _ = t.weigh(t.some.Ones) // the position is in range
	return t
}

func (c *shortenedCode) exhaustive(order []int) walks {
	code := c.code.Clone()
	code.RankRoots(order)
	roots := code.Roots(order, growth.Exact)
	return walks{roots: len(roots), newWalker: func() walker {
		var scratch growth.Walker
		return func(p part, out *sink) bool {
			walk := roots[p.rank].Walk()
			walk.Visit = func(ones []int32, weight int) bool {
				// Two codewords that are shortened away may add up to one that is not.
				out.relaxed = min(out.relaxed, weight)
				c.addRotations(out.pool, ones, weight)
				return out.charge(int64(len(ones) * (visitSteps + code.K/code.Period)))
			}
			return out.grow(&scratch, walk, p)
		}
	}}
}

// addRotations offers a pool what is left of a codeword of the turbo code and its rotations.
func (c *shortenedCode) addRotations(to *pool, ones []int32, weight int) {
	for shift := 0; shift < c.code.K && weight <= to.limit(); shift += c.code.Period {
		var data []int32
		for _, one := range ones {
			at := (int(one) + shift) % c.code.K
			if before, known := slices.BinarySearch(c.zeros, at); !known {
				data = append(data, int32(at-before))
			}
		}
		if len(data) == len(ones) {
			slices.Sort(data)
			to.add(Codeword{Ones: data, Weight: weight, Rotations: 1})
		}
	}
}

// standardCheck takes its upper bound from the check of the turbo code.
func (c *shortenedCode) standardCheck(ctx context.Context, m *measurement) error {
	// spareTerms allows for weights of which no codeword is left.
	const spareTerms = 1
	long, words, err := Codewords(ctx, c.long, Options{Workers: m.Workers, Terms: min(m.Terms+spareTerms, maxTerms)})
	for _, word := range words {
		c.addRotations(m.pool, word.Ones, word.Weight)
	}
	m.learn(m.pool.tally(), long.UpperMethod)
	if err != nil {
		return err
	}
	budget := int64(longSteps)
	if c.code.K <= shortBlock {
		budget = shortSteps
	}
	return m.inTurn(
		func() error {
			return unlessIncomplete(m.exhaustivePass(ctx, 0, firstSteps+rootSteps*int64(len(m.Roots))))
		},
		func() error { return m.exhaustivePasses(ctx, history.within, budget) },
	)
}
