package distance

import (
	"cmp"
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/design"
)

// spreadTerms is how many more weights are asked of the periodic code. The spread
// position adds or takes a sent 1 of a light codeword about once in each encoder.
const spreadTerms = 2

// nearestPeriodic returns a code with spread rate matching as masks alone: with its spread
// position in every period, or in none, whichever changes fewer bits.
func nearestPeriodic(d design.Turbo) design.Turbo {
	spread := *d.RateMatching
	d.RateMatching = nil
	_, masked := d.Size()
	period := len(d.Masks.Parity[0])
	if spread.N-masked <= d.K/period {
		return d
	}
	with := func(masks []design.Mask) []design.Mask {
		masks = slices.Clone(masks)
		mask, at := &masks[spread.Position/period], spread.Position%period
		*mask = (*mask)[:at] + "1" + (*mask)[at+1:]
		return masks
	}
	d.Masks.Parity, d.Masks.Parity2 = with(d.Masks.Of(0)), with(d.Masks.Of(1))
	return d
}

// borrowPeriodic weighs the light codewords of the nearest periodic code, and their rotations.
// Spread bits leave a code no period, so its own estimators must share their budget among K roots,
// and the sieve cannot run. A short block has few roots, and needs no help.
func (t *turboCode) borrowPeriodic(ctx context.Context, m *measurement) error {
	if matching := t.design.RateMatching; matching == nil || matching.Type != design.MatchSpread || t.code.K <= shortBlock {
		return nil
	}
	periodic, err := Turbo(nearestPeriodic(t.design))
	if err != nil {
		return err
	}
	found, words, err := Codewords(ctx, periodic, Options{Workers: m.Workers, Terms: min(m.Terms+spreadTerms, maxTerms)})
	weigher := t.code.NewWeigher()
	for _, word := range words {
		// The lightest comes first, and is always weighed, for the bound that an interrupted check returns.
		t.addRotations(context.WithoutCancel(ctx), m.pool, weigher, word, m.pool.limit())
		if ctx.Err() != nil {
			break
		}
	}
	m.learn(m.pool.tally(), found.UpperMethod)
	return cmp.Or(err, ctx.Err())
}
