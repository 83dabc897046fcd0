// Package ptc measures precoded turbo codes: the geometry of their three
// orders, and the minimum distance of the whole code.
//
// A distance is a pair of bounds, as in package dmin. The lower one is proven,
// by enumerating the inner turbo code under weights that never exceed the true
// ones. The upper one is the weight of a real codeword, from that enumeration,
// from capped event growth or from error impulses on the three-decoder
// receiver; it is encoded once more before it is reported. Its witness lists
// the ones of the data, before the precoder.
package ptc

import (
	"bytes"
	"context"
	"fmt"
	"runtime"

	"github.com/arpsearch/arpsearch/codec/precoded"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/relax"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

const maxTerms = 64

// Estimate is the standard check: a fixed amount of work, some seconds at most,
// with the same result on every machine. It proves the distance of short
// blocks. When ctx ends it returns the bounds so far with the context's error.
func Estimate(ctx context.Context, d design.Precoded, options dmin.Options) (dmin.Result, error) {
	j, err := newJob(d, options)
	if err != nil {
		return dmin.Result{}, err
	}
	return j.result(j.estimate(ctx))
}

// Exact goes on from Estimate until the distance, its multiplicity and
// Options.Terms terms of the spectrum are proven, or ctx ends. It is far faster
// when the replaced positions lie on a grid (design.Precoder.Grid). If so many
// are replaced that an inner codeword has no weight left, it returns the bounds
// with dmin.ErrBeyondReach.
func Exact(ctx context.Context, d design.Precoded, options dmin.Options) (dmin.Result, error) {
	j, err := newJob(d, options)
	if err != nil {
		return dmin.Result{}, err
	}
	if options.Resume == nil {
		err = j.estimate(ctx)
	} else if err = j.restore(options.Resume); err != nil {
		return dmin.Result{}, err
	}
	if err == nil {
		err = j.prove(ctx)
	}
	return j.result(err)
}

// Weight encodes the data whose ones are at the given zero-based positions with
// the plain encoder, which shares no code with the search for them, and returns
// the number of ones sent.
func Weight(d design.Precoded, witness []int) (int, error) {
	weigh, err := weigher(d)
	if err != nil {
		return 0, err
	}
	return weigh(witness)
}

func weigher(d design.Precoded) (func(witness []int) (int, error), error) {
	encoder, err := precoded.NewEncoder(d)
	if err != nil {
		return nil, err
	}
	k, n := d.Size()
	data, word := make([]byte, k), make([]byte, n)
	return func(witness []int) (int, error) {
		clear(data)
		for _, one := range witness {
			if one >= 0 && one < k {
				data[one] = 1
			}
		}
		if len(witness) == 0 || bytes.Count(data, []byte{1}) != len(witness) {
			return 0, bad.Inputf("the witness %v must be one or more different positions from 0 to %d", witness, k-1)
		}
		encoder.Encode(word, data)
		return bytes.Count(word, []byte{1}), nil
	}, nil
}

// job is one measurement of one design.
type job struct {
	dmin.Options
	design design.Precoded
	covers []*relax.Cover
	exact  []relax.Root
	found  *pool
	proof
}

func newJob(d design.Precoded, options dmin.Options) (*job, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	if options.Terms < 0 || options.Terms > maxTerms {
		return nil, bad.Inputf("%d spectrum terms are out of range; ask for 1 to %d", options.Terms, maxTerms)
	}
	options.Terms = max(options.Terms, 1)
	if options.Workers <= 0 {
		options.Workers = runtime.GOMAXPROCS(0)
	}
	_, n := d.Size()
	j := &job{Options: options, design: d, covers: relax.Covers(d), found: newPool(options.Terms, n), proof: proof{Complete: -1, Lightest: n + 1}}
	j.exact = relax.Roots(j.covers, growth.Exact)
	single := []int{d.Turbo.K - 1}
	weight, err := Weight(d, single)
	j.found.add(single, weight, dmin.Trivial)
	return j, err
}

// lower returns the proven bound, and what proves it.
func (j *job) lower() (int, dmin.Method) {
	if j.Complete >= 0 {
		return min(j.Complete+1, j.found.upper()), dmin.Exhaustive
	}
	if t := j.design.Turbo; t.RateMatching == nil && t.Masks.X.Ones() == len(t.Masks.X) {
		return 1, dmin.Trivial
	}
	return 0, dmin.Trivial
}

// finished reports whether enumeration has nothing more to tell.
func (j *job) finished() bool { return j.Complete >= j.found.limit() || j.found.upper() == 0 }

func (j *job) report(method dmin.Method, limit, done, total int) {
	if j.Progress != nil {
		lower, _ := j.lower()
		j.Progress(dmin.Progress{Lower: lower, Upper: j.found.upper(), Method: method, Limit: limit, Done: done, Total: total})
	}
}

// result returns the bounds with cause, the error that ended the work if any.
func (j *job) result(cause error) (dmin.Result, error) {
	terms, witness := j.found.spectrum(j.Complete)
	r := dmin.Result{
		Upper: terms[0].Weight, Witness: witness, UpperMethod: j.found.method,
		Multiplicity: terms[0].Multiplicity, InformationWeight: terms[0].InformationWeight, CountsExact: terms[0].Exact,
	}
	r.Lower, r.LowerMethod = j.lower()
	if weight, err := Weight(j.design, witness); err != nil || weight != r.Upper {
		return dmin.Result{}, fmt.Errorf("ptc: data %v was found with weight %d, but encodes to weight %d; this is a defect", witness, r.Upper, weight)
	}
	for _, term := range terms {
		// Nothing has looked for codewords beyond these weights.
		if j.Terms > 1 && term.Weight <= max(j.Complete, r.Upper+j.Terms-1) {
			r.Spectrum = append(r.Spectrum, term)
		}
	}
	return r, cause
}
