package design

import (
	"slices"

	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// SystemTurbo is the system of a Turbo.
const SystemTurbo System = "turbo"

// Turbo is a parallel concatenation of two copies of one component code.
type Turbo struct {
	K           int
	Component   Component
	Termination Termination
	Interleaver Interleaver
	Masks       Masks
	// RateMatching, when not nil, changes the bits that Masks sends.
	RateMatching *RateMatching
}

func (Turbo) sealed() {}

// System returns SystemTurbo.
func (Turbo) System() System { return SystemTurbo }

// Size returns K and the number of sent bits, tail bits included.
func (t Turbo) Size() (k, n int) {
	if t.RateMatching != nil {
		return t.K, t.RateMatching.N
	}
	return t.K, t.maskedSize()
}

func (t Turbo) maskedSize() int {
	rate := t.Masks.Rate()
	return t.K/rate.Num*rate.Den + len(t.appendTails(nil))
}

// Permutation returns Pi(0), ..., Pi(K-1) in a new slice.
func (t Turbo) Permutation() []int { return t.Interleaver.Permutation(t.K) }

// Validate implements Design.
func (t Turbo) Validate() error { return t.validate() }

// sizes describes a design of a valid component, with further interleavers.
func (t Turbo) sizes(more ...Interleaver) sizes {
	s := sizes{
		interleavers: append([]Interleaver{t.Interleaver}, more...),
		masks:        slices.Concat([]Mask{t.Masks.X}, t.Masks.Parity, t.Masks.Parity2),
	}
	if t.Termination == TailBiting {
		tr := trellis.New(t.Component.Feedback, nil)
		s.circulates = func(k int) bool { _, ok := tr.Circulation(k); return ok }
	}
	return s
}

// validate is Validate for a design that has further interleavers, which bear
// on the sizes that it suggests.
func (t Turbo) validate(more ...Interleaver) error {
	if t.K < MinK || t.K > MaxK {
		return bad.Inputf("K=%d is out of range; K must be %d to %d", t.K, MinK, MaxK)
	}
	if err := t.Component.Validate(); err != nil {
		return err
	}
	others := t.sizes(more...)
	if err := t.validateTermination(others); err != nil {
		return err
	}
	if err := t.Interleaver.validate(t.K, others); err != nil {
		return err
	}
	if err := t.Masks.validate(t.K, len(t.Component.Feedforward), others); err != nil {
		return err
	}
	if err := t.validateTails(); err != nil {
		return err
	}
	if t.RateMatching != nil {
		return t.RateMatching.validate(t)
	}
	return nil
}

func (t Turbo) validateTermination(others sizes) error {
	if t.Termination.HasTails() {
		return nil
	}
	if t.Termination != TailBiting {
		return bad.Inputf("termination %q is unknown; use %s or %s, or a standard's tail: %s or %s",
			t.Termination, TailBiting, Tails, TailsCCSDS, TailsCDMA2000)
	}
	if others.circulates(t.K) {
		return nil
	}
	feedback := t.Component.Feedback
	if !others.circulates(1) {
		return bad.Inputf("feedback %v = %s has the factor 1+D, so it cannot tail-bite at any K; use termination %s",
			feedback, feedback.Powers(t.Component.Memory()), Tails)
	}
	divisor := arith.Nearest(1, 2, t.K, func(k int) bool { return !others.circulates(k) })[0]
	advice := "use termination " + string(Tails)
	if near := others.nearest(t.K); near != nil {
		advice += ", or K=" + either(near)
	}
	return bad.Inputf("tail-biting is impossible at K=%d: %d divides K, "+
		"and feedback %v then has no circulation state; %s", t.K, divisor, feedback, advice)
}
