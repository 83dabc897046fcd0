// Package dmin measures the minimum distance of turbo codes.
//
// A [Result] is always a pair of bounds. The lower one is proven, by an
// enumeration that leaves out no codeword. The upper one is the weight of a
// real codeword, which is encoded once more before it is reported.
//
// [Estimate] spends a fixed amount of work. That proves the distance of short
// blocks; for long ones it combines estimators with different blind spots.
// [Exact] goes on until the bounds meet, and can be interrupted, resumed, and
// spread over machines with [Plan]. docs/distance.md has the methods and the
// argument.
package dmin

import (
	"context"

	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance"
)

type (
	// Result brackets a minimum distance between Lower and Upper, with the input
	// ones of a codeword as Witness. docs/distance.md describes every field.
	Result = distance.Result
	// Term is one line of a distance spectrum.
	Term = distance.Term
	// Method names how a bound was obtained.
	Method = distance.Method
	// Options sets the Workers, the spectrum Terms, the Progress and Checkpoint
	// callbacks, and the state to Resume from. The zero value is ready.
	Options = distance.Options
	// Progress is the state of a running measurement.
	Progress = distance.Progress
)

// The methods.
const (
	Trivial    = distance.Trivial    // a bound that needs no search
	Exhaustive = distance.Exhaustive // event growth that misses nothing
	Capped     = distance.Capped     // event growth for codewords of few cycles
	Sieve      = distance.Sieve      // capped growth from a table of whole events
	Impulse    = distance.Impulse    // the decoding of error impulses
	Rank       = distance.Rank       // linear algebra on the generator matrix
)

var (
	// ErrBeyondReach says that no proof can be completed, however long it runs.
	ErrBeyondReach = distance.ErrBeyondReach
	// ErrState says that a saved proof is damaged, belongs to another design or
	// plan, or comes from a release that cuts passes differently. Start afresh.
	ErrState = distance.ErrState
)

// Estimate is the standard check: a fixed amount of work, a few seconds at
// most for blocks of thousands of bits, with the same result on every machine.
// When ctx ends it returns the bounds so far with the context's error.
func Estimate(ctx context.Context, d design.Turbo, options Options) (Result, error) {
	e, err := distance.Turbo(d)
	if err != nil {
		return Result{}, err
	}
	return distance.Check(ctx, e, options)
}

// Exact proves the minimum distance, its multiplicity and information weight,
// and Options.Terms terms of the spectrum. It first does what Estimate does.
// The work then grows exponentially with the distance, so bound it by ctx: when
// that ends, Exact returns the bounds so far with the context's error.
//
// Of a code that loses information it reports the distance 0 and a witness, but
// no exact counts.
func Exact(ctx context.Context, d design.Turbo, options Options) (Result, error) {
	e, err := distance.Turbo(d)
	if err != nil {
		return Result{}, err
	}
	return distance.Prove(ctx, e, options)
}

// Plan does the standard check, and cuts the one pass that should complete the
// proof into numbered shards. It returns no shards if nothing is left to prove.
//
// Give the plan to RunShards on any machines, join their states with Merge, and
// pass the joined state to Exact as Options.Resume. Exact does whatever is still
// missing, and returns what it would have returned alone.
func Plan(ctx context.Context, d design.Turbo, options Options) (plan []byte, shards int, err error) {
	e, err := distance.Turbo(d)
	if err != nil {
		return nil, 0, err
	}
	return distance.Plan(ctx, e, options)
}

// RunShards does the shards first..end-1 of the plan in options.Resume, but for
// those that it holds already, and returns the plan with their results. When ctx
// ends it returns those that it has finished, with the context's error.
func RunShards(ctx context.Context, d design.Turbo, first, end int, options Options) (state []byte, err error) {
	e, err := distance.Turbo(d)
	if err != nil {
		return nil, err
	}
	return distance.RunShards(ctx, e, first, end, options)
}

// Merge joins states of one plan, and lists the shards that none of them holds.
// A shard that several hold counts once.
func Merge(states ...[]byte) (merged []byte, missing []int, err error) {
	return distance.Merge(states...)
}

// Weight encodes the input whose ones are at the given zero-based positions
// with the plain encoder, which shares no code with the enumeration, and
// returns the number of ones sent.
func Weight(d design.Turbo, witness []int) (int, error) {
	encoder, err := turbo.NewEncoder(d)
	if err != nil {
		return 0, err
	}
	return distance.Weight(d, encoder.Encode, witness)
}
