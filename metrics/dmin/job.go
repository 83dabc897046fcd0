package dmin

import (
	"fmt"
	"math"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
)

// knowledge is what has been learnt about a code so far.
type knowledge struct {
	// Complete is the weight up to which Lines holds every codeword.
	Complete    int    `json:"complete"`
	LowerMethod Method `json:"lower_method"`
	// Lines is never empty. UpperMethod found the first codeword of its first.
	Lines       tally  `json:"lines"`
	UpperMethod Method `json:"upper_method"`
}

func (k *knowledge) upper() int { return k.Lines[0].Weight }
func (k *knowledge) lower() int { return min(k.Complete+1, k.upper()) }

// learn adds codewords that a method has found.
func (k *knowledge) learn(found tally, method Method) {
	if len(found) > 0 && (len(k.Lines) == 0 || found[0].Weight < k.upper()) {
		k.UpperMethod = method
	}
	k.Lines = k.Lines.fuller(found)
}

// settled reports whether the first terms of the spectrum are all proven.
func (k *knowledge) settled(terms int) bool {
	return len(k.Lines) >= terms && k.Lines[terms-1].Weight <= k.Complete
}

// goal returns the weight up to which a pass must go to settle that many terms,
// as far as is known. It may turn out higher, when weights do not occur.
func (k *knowledge) goal(terms int) int {
	if len(k.Lines) >= terms && k.Lines[terms-1].Weight <= k.upper()+terms-1 {
		return k.Lines[terms-1].Weight
	}
	return max(k.upper()+terms-1, k.Complete+1)
}

// job is one measurement of one design.
type job struct {
	Options
	design design.Turbo
	code   *growth.Code
	knowledge
	// found is what the estimators have met.
	found *pool
}

func newJob(d design.Turbo, options Options) (*job, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	if err := d.Validate(); err != nil {
		return nil, err
	}
	j := &job{Options: options, design: d, code: growth.NewCode(d), knowledge: knowledge{Complete: -1, LowerMethod: Trivial}}
	// Any input gives a first upper bound.
	single := []int32{int32(d.K - 1)}
	j.found = newPool(j.code)
	j.found.add(single, j.code.NewScale().Weigh(single, math.MaxInt32))
	j.learn(j.found.tally(), Trivial)
	return j, nil
}

// finished reports whether enumeration has nothing more to tell. The spectrum
// of a code that loses information is not worth counting.
func (j *job) finished() bool {
	_, n := j.design.Size()
	return j.settled(j.Terms) || j.upper() == 0 || j.Complete >= n
}

func (j *job) report(method Method, limit, done, total int) {
	if j.Progress != nil {
		j.Progress(Progress{Lower: j.lower(), Upper: j.upper(), Method: method, Limit: limit, Done: done, Total: total})
	}
}

// result returns the bounds with cause, the error that ended the work if any.
// It encodes the witness again, and reports nothing if that disagrees.
func (j *job) result(cause error) (Result, error) {
	first := j.Lines[0]
	r := Result{
		Lower: j.lower(), Upper: first.Weight, LowerMethod: j.LowerMethod, UpperMethod: j.UpperMethod,
		Multiplicity: first.Multiplicity, InformationWeight: first.InformationWeight, CountsExact: first.Weight <= j.Complete,
	}
	for _, one := range first.Witness {
		r.Witness = append(r.Witness, int(one))
	}
	if weight, err := Weight(j.design, r.Witness); err != nil || weight != r.Upper {
		return Result{}, fmt.Errorf("dmin: input %v was found with weight %d, but encodes to weight %d; this is a defect or a damaged checkpoint", r.Witness, r.Upper, weight)
	}
	for i := 0; j.Terms > 1 && i < min(j.Terms, len(j.Lines)); i++ {
		// Beyond the goal, only strays were counted.
		if l := j.Lines[i]; l.Weight <= max(j.Complete, j.upper()+j.Terms-1) {
			r.Spectrum = append(r.Spectrum, Term{l.Weight, l.Multiplicity, l.InformationWeight, l.Weight <= j.Complete})
		}
	}
	return r, cause
}
