// Package audit checks the rows of a published table against what their source
// claims for them.
package audit

import (
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
)

// Checks is the outcome for one turbo code.
type Checks struct {
	// Permutation says that the design is valid, its interleaver above all.
	Permutation bool `json:"permutation"`
	// Rate says that the masks give the stated rate.
	Rate bool `json:"rate"`
	// Nested says that the code sends every bit of the higher rates of its
	// family, and that the lower rates send all of its own. It is nil for a
	// code that has no family.
	Nested *bool `json:"nested,omitempty"`
	// ContentionFree says that no memory accesses collide for any window that
	// divides K and is a multiple of Q.
	ContentionFree bool `json:"contention_free"`
}

// Failed names the checks that did not hold.
func (c Checks) Failed() []string {
	var names []string
	for i, ok := range []bool{c.Permutation, c.Rate, c.Nested == nil || *c.Nested, c.ContentionFree} {
		if !ok {
			names = append(names, []string{"permutation", "rate", "nesting", "contention"}[i])
		}
	}
	return names
}

// Check audits a turbo code of a table.
func Check(code published.Code, table []published.Code) Checks {
	t, ok := system.Turbo(code.Design, system.Plain)
	if !ok || t.Validate() != nil {
		return Checks{}
	}
	c := Checks{Permutation: true, Rate: t.Masks.Rate() == code.Rate, ContentionFree: true}
	degrees := metrics.Parallelism(t.Permutation())
	for _, decoders := range arith.Divisors(t.K) {
		if t.Interleaver.IsARP() && t.K/decoders%len(t.Interleaver.S) == 0 && !slices.Contains(degrees, decoders) {
			c.ContentionFree = false
		}
	}
	if t.Termination == design.TailsCCSDS || t.Termination == design.TailsCDMA2000 {
		return c // these standards do not claim that their rates nest
	}
	for _, other := range table {
		if other.Name == code.Name || !SameInterleaver(code, other) {
			continue
		}
		relative, _ := system.Turbo(other.Design, system.Plain)
		// Codes that send no systematic bits are a family of their own.
		if masks := relative.Masks; (masks.X.Ones() == 0) == (t.Masks.X.Ones() == 0) {
			c.Nested = new((c.Nested == nil || *c.Nested) && (within(masks, t.Masks) || within(t.Masks, masks)))
		}
	}
	return c
}

// SameInterleaver reports whether one section gives two turbo codes one
// interleaver.
func SameInterleaver(a, b published.Code) bool {
	s, okS := system.Turbo(a.Design, system.Plain)
	t, okT := system.Turbo(b.Design, system.Plain)
	return okS && okT && a.Section == b.Section && s.K == t.K && s.Interleaver.P == t.Interleaver.P &&
		slices.Equal(s.Interleaver.S, t.Interleaver.S) && slices.Equal(s.Interleaver.Table, t.Interleaver.Table)
}

// within reports whether outer sends every bit that inner does.
func within(inner, outer design.Masks) bool {
	for encoder := range 2 {
		in, out := append([]design.Mask{inner.X}, inner.Of(encoder)...), append([]design.Mask{outer.X}, outer.Of(encoder)...)
		for stream, mask := range in {
			for i := range arith.LCM(inner.Period(), outer.Period()) {
				if mask.Sends(i) && (stream >= len(out) || !out[stream].Sends(i)) {
					return false
				}
			}
		}
	}
	return true
}
