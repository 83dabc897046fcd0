package distance

import (
	"context"
	"fmt"
	"math"
)

// Check is the standard check: a fixed amount of work, a few seconds for blocks of
// thousands of bits, or some more without a period, with the same result on every machine.
// When ctx ends it returns the bounds so far with the context's error.
func Check(ctx context.Context, e Enumerator, options Options) (Result, error) {
	m, err := newMeasurement(e, options)
	if err != nil {
		return Result{}, err
	}
	return m.result(e.standardCheck(ctx, m))
}

// Codewords is Check, and also lists the codewords that it found of the lowest
// Options.Terms weights, lightest first. The list is complete at the weights
// whose counts the result calls exact, up to about a million entries a weight.
func Codewords(ctx context.Context, e Enumerator, options Options) (Result, []Codeword, error) {
	m, err := newMeasurement(e, options)
	if err != nil {
		return Result{}, nil, err
	}
	m.pooled = true
	result, err := m.result(e.standardCheck(ctx, m))
	return result, m.pool.list(), err
}

// knowledge is what has been learnt about a code so far.
type knowledge struct {
	// Complete is the weight up to which Lines holds every codeword.
	Complete    int    `json:"complete"`
	LowerMethod Method `json:"lower_method"`
	// Lines is never empty. UpperMethod found the first codeword of its first.
	Lines       tally  `json:"lines"`
	UpperMethod Method `json:"upper_method"`
	// Relaxed is the least weight that an exhaustive walk has met, where walks
	// use weights below the true ones (see package relax). Otherwise it is unmet.
	Relaxed int `json:"relaxed"`
}

// unmet is above every weight.
const unmet = math.MaxInt32

func (k *knowledge) upper() int { return k.Lines[0].Weight }

// sums returns a lower bound on the distance under the walks' own weights, which
// is what they need to find the sums of codewords too.
func (k *knowledge) sums() int { return min(k.Complete+1, k.upper(), k.Relaxed) }

// learn adds codewords that a method has found.
func (k *knowledge) learn(found tally, method Method) {
	if len(found) > 0 && found[0].Weight < k.upper() {
		k.UpperMethod = method
	}
	k.Lines.keepFuller(found)
}

// progress is how far the exhaustive passes have come.
type progress struct {
	// Roots is the order in which they take the roots.
	Roots []int `json:"roots"`
	Tuned bool  `json:"tuned"`
	// Window is that of their walks, as in growth.Mode.
	Window int `json:"window,omitempty"`
	// Past is the work of the last two passes, and RootSteps that of each root
	// in the last one.
	Past      history  `json:"rungs"`
	RootSteps []int64  `json:"root_steps"`
	Pending   *pending `json:"pending,omitempty"`
}

// measurement is a check or a proof under way.
type measurement struct {
	Options
	enumerator Enumerator
	code       traits
	knowledge
	progress
	// exhaustive is the walks of the exhaustive passes, in the order of Roots.
	exhaustive walks
	// pool holds what the estimators have met, and if pooled is set, what the
	// exhaustive passes have too.
	pool   *pool
	pooled bool
	clock  clock
}

func newMeasurement(e Enumerator, options Options) (*measurement, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	code := e.traits()
	_, n := code.design.Size()
	m := &measurement{Options: options, enumerator: e, code: code, pooled: code.repeats}
	m.pool = newPool(options.Terms, n, code.witnessOrder)
	m.pool.add(code.some)
	m.knowledge = knowledge{Complete: -1, LowerMethod: Trivial, UpperMethod: Trivial, Relaxed: unmet}
	m.Lines = m.pool.tally()
	m.Roots, m.exhaustive = code.roots, e.exhaustive(code.roots)
	return m, nil
}

func (m *measurement) lower() int { return min(max(m.Complete+1, m.code.atLeast), m.upper()) }

// horizon returns the weight up to which estimators look: that of the last term
// wanted, if every weight from the upper bound on occurs.
func (m *measurement) horizon() int { return m.upper() + m.Terms - 1 }

// goal returns the weight up to which a pass must go to settle the terms wanted,
// as far as is known. It may turn out higher, when weights do not occur.
func (m *measurement) goal() int { return max(m.horizon(), m.Complete+1) }

// finished reports whether enumeration has nothing more to tell. The spectrum
// of a code that loses information is not worth counting.
func (m *measurement) finished() bool {
	_, n := m.code.design.Size()
	settled := len(m.Lines) >= m.Terms && m.Lines[m.Terms-1].Weight <= m.Complete
	return settled || m.upper() == 0 || m.Complete >= n
}

// inTurn runs the stages of a check until one fails or leaves nothing to do.
func (m *measurement) inTurn(stages ...func() error) error {
	for _, stage := range stages {
		if err := stage(); err != nil || m.finished() {
			return err
		}
	}
	return nil
}

func (m *measurement) report(method Method, limit, done, total int) {
	if m.Progress != nil {
		m.Progress(Progress{Lower: m.lower(), Upper: m.upper(), Method: method, Limit: limit, Done: done, Total: total})
	}
}

func (m *measurement) term(l line) Term {
	overflowed := m.pooled && l.Multiplicity >= maxPooled
	return Term{l.Weight, l.Multiplicity, l.InformationWeight, l.Weight <= m.Complete && !overflowed}
}

// result returns the bounds with cause, the error that ended the work if any.
// It encodes the witness again, and reports nothing if that disagrees.
func (m *measurement) result(cause error) (Result, error) {
	first, witness := m.term(m.Lines[0]), m.Lines[0].Witness
	if weight, err := m.code.weigh(witness); err != nil || weight != first.Weight {
		const advice = "this is a defect or a damaged checkpoint"
		return Result{}, fmt.Errorf("input %v was found with weight %d, but encodes to weight %d; %s",
			witness, first.Weight, weight, advice)
	}
	r := Result{
		Lower: m.lower(), LowerMethod: m.LowerMethod,
		Upper: first.Weight, UpperMethod: m.UpperMethod, Witness: widen(witness),
		Multiplicity: first.Multiplicity, InformationWeight: first.InformationWeight, CountsExact: first.Exact,
	}
	for _, l := range m.Lines[:min(m.Terms, len(m.Lines))] {
		// Heavier codewords were met only by chance, so their counts say nothing.
		if m.Terms > 1 && l.Weight <= max(m.Complete, m.horizon()) {
			r.Spectrum = append(r.Spectrum, m.term(l))
		}
	}
	return r, cause
}
