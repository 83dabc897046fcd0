package driver

import (
	"context"
	"encoding/json"
	"math"
	"time"

	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/metrics"
)

// A search promises to end within 2 s of a signal, and within 2 s or a tenth of its
// time limit. A check gets half of that to finish; stopping and storing get the rest.
const (
	grace         = time.Second
	overtimeShare = 20
)

// HurriedBelow is the time limit under which a plan takes short cuts.
const HurriedBelow = 10 * time.Second

const never = time.Duration(math.MaxInt64)

// Run is a search under way, as its System sees it.
type Run struct {
	Options
	// Planning ends at half of the time limit, and InTime at the limit. Both end with
	// the search's context.
	Planning, InTime context.Context

	overtime, untimed context.Context
	deadline          time.Time
	at                *Position
	state             func() ([]byte, error)
}

// start starts the clocks of a search, and returns the function that stops them.
func start[R any](ctx context.Context, s System[R], o Options) (*Run, func()) {
	o.Workers = shard.Threads(o.Workers)
	untimed, endUntimed := context.WithCancel(context.WithoutCancel(ctx))
	forget := context.AfterFunc(ctx, func() { time.AfterFunc(grace, endUntimed) })
	stops := []func(){endUntimed, func() { forget() }}
	within := func(ctx context.Context, limit time.Duration) context.Context {
		if o.Time > 0 {
			var stop func()
			ctx, stop = context.WithTimeout(ctx, limit)
			stops = append(stops, stop)
		}
		return ctx
	}
	run := &Run{
		Options:  o,
		Planning: within(ctx, o.Time/2),
		InTime:   within(ctx, o.Time),
		overtime: within(untimed, min(o.Time, never/2)+max(grace, o.Time/overtimeShare)),
		untimed:  untimed,
		deadline: time.Now().Add(o.Time),
		at:       s.position(),
		state:    func() ([]byte, error) { return json.Marshal(s) },
	}
	return run, func() {
		for _, stop := range stops {
			stop()
		}
	}
}

// Checking returns the context for the check of a design, which is lost if it is cut
// short. It outlasts the time limit and the search's context by a moment. The
// first design is worth any time, and only the search's context ends its check.
func (r *Run) Checking(first bool) context.Context {
	if first {
		return r.untimed
	}
	return r.overtime
}

// Spent reports whether all shards of the budget have been judged.
func (r *Run) Spent() bool { return r.Budget > 0 && r.at.Next >= r.Budget }

// Report tells Options.Progress what the search is doing.
func (r *Run) Report(stage string, best []metrics.Record) {
	if r.Progress != nil {
		r.Progress(Progress{Stage: stage, Shards: r.at.Next, Best: best})
	}
}

// Store saves the state, with some designs that have been checked.
func (r *Run) Store(found []metrics.Record) error {
	if r.Save == nil {
		return nil
	}
	state, err := r.state()
	if err != nil {
		return err
	}
	return r.Save(state, found)
}

// CheckTime guesses how long the standard check of some codes of k bits takes. One
// core needs about a millisecond for each bit, up to the length at which the check's
// own bounds on its work take over, and the check can keep only so many cores busy.
func CheckTime(k, codes, workers int) time.Duration {
	const boundedLength, usefulWorkers = 4000, 8
	return time.Duration(codes*min(k, boundedLength)/min(workers, usefulWorkers)) * time.Millisecond
}
