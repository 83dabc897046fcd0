package dmin

import (
	"context"
	"errors"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/impulse"
	"github.com/arpsearch/arpsearch/internal/kernel"
)

// The work of an estimate. A step of event growth takes about 50 ns.
const (
	// shortBlock is the largest K that gets shortSteps for its proof; a longer
	// block gets longSteps.
	shortBlock = 256
	shortSteps = 200_000_000
	longSteps  = 5_000_000
	// firstSteps is spent on a proof before any estimator runs.
	firstSteps = 1_000_000
	// cappedSteps is for capped growth where the sieve does the main work, and
	// loneSteps where it cannot.
	cappedSteps = 5_000_000
	loneSteps   = 60_000_000
)

// Estimate is the standard check: a fixed amount of work, a few seconds at
// most for blocks of thousands of bits, with the same result on every machine.
// When ctx ends it returns the bounds so far with the context's error.
func Estimate(ctx context.Context, d design.Turbo, options Options) (Result, error) {
	j, err := newJob(d, options)
	if err != nil {
		return Result{}, err
	}
	_, err = j.estimate(ctx)
	return j.result(err)
}

// estimate runs the standard check, and returns its proof for Exact to go on.
func (j *job) estimate(ctx context.Context) (*prover, error) {
	p := j.newProver()
	if err := p.start(ctx); err != nil {
		return p, err
	}
	if err := p.climb(ctx, firstSteps); err != nil || j.finished() {
		return p, err
	}
	if err := j.quickEstimators(ctx); err != nil {
		return p, err
	}
	budget := int64(longSteps)
	if j.code.K <= shortBlock {
		budget = shortSteps
	}
	if err := p.climb(ctx, budget); err != nil || j.finished() {
		return p, err
	}
	return p, j.thoroughEstimators(ctx)
}

// quickEstimators looks for codewords of one cycle, which sets the scale for the
// decoder, and then runs the impulses.
func (j *job) quickEstimators(ctx context.Context) error {
	if err := j.capped(ctx, 0, loneSteps); err != nil {
		return err
	}
	return j.impulses(ctx)
}

// thoroughEstimators looks for codewords of several cycles.
func (j *job) thoroughEstimators(ctx context.Context) error {
	budget := int64(loneSteps)
	if il, ok := sievable(j.design); ok {
		if err := j.sift(ctx, il); err != nil {
			return err
		}
		budget = cappedSteps
	}
	if err := j.capped(ctx, 2, budget); err != nil {
		return err
	}
	return j.capped(ctx, 4, budget/3)
}

// capped looks for codewords with few inner ones, up to the weight of interest
// or as far as the budget goes.
func (j *job) capped(ctx context.Context, inner int, budget int64) error {
	o := newOrder(j.code, defaultRoots(j.code), growth.Capped(inner, j.upper()))
	rungs := ladder{Limits: [2]int{j.Complete, j.Complete}}
	rungs.record(j.Complete, 0)
	for {
		limit, ok := rungs.within(j.upper()+j.Terms-1, budget)
		if !ok {
			return nil
		}
		j.report(Capped, limit, 0, 1)
		// What an unfinished pass found depends on timing, so it is dropped.
		more := newPool(j.code)
		steps, err := j.sweep(ctx, o, limit, 0, 2*budget, func(_ int, ones []int32, weight int) { more.add(ones, weight) })
		if errors.Is(err, errUnaffordable) {
			return nil
		}
		j.found.absorb(more)
		j.learn(j.found.tally(), Capped)
		if err != nil {
			return err
		}
		rungs.record(limit, sum(steps))
	}
}

// impulses runs the decoder on double and triple impulses.
func (j *job) impulses(ctx context.Context) error {
	limit := j.upper() + j.Terms - 1
	trials := impulse.Trials(j.design, defaultRoots(j.code), impulse.Budget(j.code.K))
	batches := slices.Collect(slices.Chunk(trials, kernel.Lanes))
	j.report(Impulse, limit, 0, 1)
	err := inParallel(ctx, j.Workers, len(batches), func(context.Context) func(int) error {
		decoder := impulse.NewDecoder(j.design, j.code, min(limit, maxImpulseWeight))
		return func(batch int) error {
			decoder.Run(batches[batch], limit, j.found.add)
			return nil
		}
	})
	j.learn(j.found.tally(), Impulse)
	return err
}

// maxImpulseWeight keeps some resolution in the decoder's fixed point when no
// light codeword is known yet.
const maxImpulseWeight = 250
