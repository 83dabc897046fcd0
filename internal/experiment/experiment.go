// Package experiment has two simulations that the source papers call for, and that are not the
// error rate of a design: how near a decoder is to maximum likelihood, and multilevel coding.
// Both repeat from their seed on any number of workers. Neither is stored.
package experiment

import (
	"context"
	"errors"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/sim"
)

// Run says how to measure one point.
type Run struct {
	EbN0 float64
	// Limit is kept to a whole batch of frames. One of its fields must be set.
	Limit   sim.Limit
	Seed    uint64
	Workers int
}

// The random streams of a batch.
const (
	sourceStream = iota
	noiseStream
)

// tally is the count of some frames.
type tally struct {
	sim.Count
	likelier int64
}

// bench sends a batch of frames, whose data and noise have these keys.
type bench interface {
	batch(ctx context.Context, source, noise uint64) tally
}

// count adds up batches until the limit. When ctx ends it returns those that were finished.
func (r Run) count(ctx context.Context, build func() bench) (total tally, _ error) {
	timed, cancel := ctx, context.CancelFunc(func() {})
	if r.Limit.Time > 0 {
		timed, cancel = context.WithTimeout(ctx, r.Limit.Time)
	}
	defer cancel()
	benches := shard.Scratch(r.Workers, build)
	_, err := shard.Job[tally]{
		End: shard.Endless, Workers: r.Workers,
		Run: func(ctx context.Context, worker, number int) (tally, error) {
			key := func(stream uint64) uint64 { return rng.Key(r.Seed, uint64(number), stream) }
			return benches(worker).batch(ctx, key(sourceStream), key(noiseStream)), nil
		},
		Fold: func(_ int, t tally) (bool, error) {
			total = tally{total.Plus(t.Count), total.likelier + t.likelier}
			reached := func(count, limit int64) bool { return limit > 0 && count >= limit }
			return reached(total.BlockErrors, r.Limit.Errors) || reached(total.Frames, r.Limit.Frames), nil
		},
	}.Do(timed)
	if errors.Is(err, context.DeadlineExceeded) {
		err = ctx.Err()
	}
	return total, err
}

// errorsOf counts the errors of a batch, and returns the lanes that have any.
func errorsOf(decided, input []codec.Bits) (c sim.Count, wrong codec.Bits) {
	for i := range input {
		wrong |= decided[i] ^ input[i]
		c.BitErrors += ones(decided[i] ^ input[i])
	}
	c.Frames, c.BlockErrors = codec.Lanes, ones(wrong)
	return c, wrong
}
