package design

import (
	"slices"

	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/spelling"
)

// sizes tells at which block lengths the parts of a design would all be valid,
// so that an error suggests only a K that works.
type sizes struct {
	interleavers []Interleaver
	masks        []Mask
	// circulates is nil unless the encoders tail-bite.
	circulates func(k int) bool
}

// nearest returns the lengths on either side of k at which every part is valid.
func (s sizes) nearest(k int) []int {
	// Only multiples of every period can work. Circulation and the factors of P rule
	// out a few in a row, so if none of this many works, hardly any will.
	const reach = 64
	step := 1
	for _, mask := range s.masks {
		if mask != "" {
			step = min(arith.LCM(step, mask.Period()), MaxK+1)
		}
	}
	for _, il := range s.interleavers {
		step = min(arith.LCM(step, max(len(il.S), 1)), MaxK+1)
	}
	return arith.Nearest(k, max(k-reach*step, MinK), min(k+reach*step, MaxK), func(k int) bool {
		misfits := func(il Interleaver) bool { return !il.fits(k) }
		return k%step == 0 && !slices.ContainsFunc(s.interleavers, misfits) && (s.circulates == nil || s.circulates(k))
	})
}

// advice returns ", or K=40 or 48", or nothing if no other length would do.
func (s sizes) advice(k int) string {
	if near := s.nearest(k); near != nil {
		return ", or K=" + either(near)
	}
	s.circulates = nil
	if near := s.nearest(k); near != nil {
		return ", or K=" + either(near) + " with termination " + string(Tails)
	}
	return ""
}

// either spells suggestions as "40 or 48".
func either(values []int) string { return spelling.Join(values, " or ") }
