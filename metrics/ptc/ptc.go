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
	"context"

	"github.com/arpsearch/arpsearch/codec/precoded"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// Estimate is the standard check: a fixed amount of work, some seconds at most,
// with the same result on every machine. It proves the distance of short
// blocks. When ctx ends it returns the bounds so far with the context's error.
func Estimate(ctx context.Context, d design.Precoded, options dmin.Options) (dmin.Result, error) {
	e, err := distance.Precoded(d)
	if err != nil {
		return dmin.Result{}, err
	}
	return distance.Check(ctx, e, options)
}

// Exact goes on from Estimate until the distance, its multiplicity and
// Options.Terms terms of the spectrum are proven, or ctx ends. It is far faster
// when the replaced positions lie on a grid (design.Precoder.Grid). If so many
// are replaced that an inner codeword has no weight left, it returns the bounds
// with dmin.ErrBeyondReach.
func Exact(ctx context.Context, d design.Precoded, options dmin.Options) (dmin.Result, error) {
	e, err := distance.Precoded(d)
	if err != nil {
		return dmin.Result{}, err
	}
	return distance.Prove(ctx, e, options)
}

// Weight encodes the data whose ones are at the given zero-based positions with
// the plain encoder, which shares no code with the search for them, and returns
// the number of ones sent.
func Weight(d design.Precoded, witness []int) (int, error) {
	encoder, err := precoded.NewEncoder(d)
	if err != nil {
		return 0, err
	}
	return distance.Weight(d, encoder.Encode, witness)
}
