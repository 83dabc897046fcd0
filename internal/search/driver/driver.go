// Package driver runs the search of any system.
//
// A search first makes a plan, which is all that its shards share. Each numbered
// shard then proposes a result from the plan and its own number alone, here or
// on another machine. The results are judged in the order of their numbers, and
// the state is saved after each. So a budget of shards gives the same designs on
// any workers, after an interruption, and on a cluster.
//
// The driver knows nothing of what makes a design good: a [System] ranks by
// distance, by an error rate, or by whatever else it measures in Judge.
package driver

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/metrics"
)

var (
	// ErrNothingFound says that a search ended without a design.
	ErrNothingFound = errors.New("no design met the constraints within the time and the budget")
	// ErrState says that a saved search cannot be continued.
	ErrState = errors.New("the saved search cannot be used")
	// ErrDamaged is the ErrState of a state that no search could have saved.
	ErrDamaged = fmt.Errorf("%w: it is damaged", ErrState)
)

// System is the search of one system, whose shards have results of type R. It
// embeds a Position, and its JSON is the saved state.
type System[R any] interface {
	position() *Position
	// Plan prepares a new search.
	Plan(ctx context.Context, run *Run) error
	// Restore prepares a search that was read from JSON, or returns an ErrState.
	Restore(ctx context.Context, run *Run) error
	// Shard may be called concurrently. If ctx ends, it may return the best that it has.
	Shard(ctx context.Context, number int) (R, error)
	// Sound reports whether a result that was read from a file could be that shard's.
	Sound(number int, result R) bool
	// Judge ranks the next result, and returns the designs to store. If it fails it changes
	// nothing, but may return what it has checked; a context's error leaves the result to Finish.
	Judge(run *Run, result R) ([]metrics.Record, error)
	// Standing describes the state for Progress.
	Standing() (stage string, best []metrics.Record)
	// Reserve is the time that Finish would like to have.
	Reserve(run *Run) time.Duration
	// Finish returns the best designs, best first. It gets the results that were not
	// judged: those of whole shards, and those of shards that were cut short.
	Finish(ctx context.Context, run *Run, whole, cut shard.Results[R]) ([]metrics.Record, error)
}

// Position is the part of the state that the driver keeps.
type Position struct {
	// Version must change whenever a shard would do something else with a plan.
	Version int `json:"version"`
	// Next is the first shard that has not been judged.
	Next int `json:"next"`
}

func (p *Position) position() *Position { return p }

// Options is the limits and callbacks of a search, as search.Options describes them.
type Options struct {
	Budget   int
	Time     time.Duration
	Workers  int
	Progress func(Progress)
	Save     func(state []byte, found []metrics.Record) error
	Resume   []byte
	// Outcomes holds results of RunShard for the state in Resume.
	Outcomes shard.Results[json.RawMessage]
}

// Progress is the state of a running search, as search.Progress describes it.
type Progress struct {
	Stage  string
	Shards int
	Best   []metrics.Record
}

// Search runs s until its budget is spent, its time is up or ctx ends. In the
// last case it returns the designs that it has, with the context's error.
func Search[R any](ctx context.Context, s System[R], o Options) ([]metrics.Record, error) {
	run, stop := start(ctx, s, o)
	defer stop()
	if err := open(ctx, s, run); err != nil {
		return nil, err
	}
	known := shard.Results[R]{}
	for number, data := range o.Outcomes {
		var result R
		if number < 0 || json.Unmarshal(data, &result) != nil || !s.Sound(number, result) {
			return nil, fmt.Errorf("%w: the result of a shard is damaged, or belongs to another plan", ErrState)
		}
		known[number] = result
	}
	_, best := s.Standing()
	if err := run.Store(best); err != nil {
		return nil, err
	}
	rest, err := runShards(ctx, s, run, known)
	// The end of any context means that the time is up, or that ctx has ended.
	if err != nil && !Stopped(err) {
		return nil, err
	}
	records, err := s.Finish(ctx, run, rest.Waiting, rest.Cut)
	if err == nil {
		err = ctx.Err()
	}
	if err == nil && len(records) == 0 {
		err = ErrNothingFound
	}
	return records, err
}

// Stopped reports whether err comes from the end of a context.
func Stopped(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// open resumes s, or plans it.
func open[R any](ctx context.Context, s System[R], run *Run) error {
	if run.Resume == nil {
		return s.Plan(ctx, run)
	}
	at := s.position()
	version := at.Version
	*at = Position{}
	switch err := json.Unmarshal(run.Resume, s); {
	case err != nil:
		return fmt.Errorf("%w: %v", ErrState, err)
	case at.Version != version:
		return fmt.Errorf("%w: it has version %d, and this release has %d", ErrState, at.Version, version)
	case at.Next < 0:
		return ErrDamaged
	}
	return s.Restore(ctx, run)
}

// runShards runs and judges shards, until only the time for Finish is left.
func runShards[R any](ctx context.Context, s System[R], run *Run, known shard.Results[R]) (shard.Rest[R], error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	alarm := time.AfterFunc(never, stop)
	defer alarm.Stop()
	review := func() {
		run.Report(s.Standing())
		if run.Time > 0 {
			alarm.Reset(time.Until(run.deadline) - min(s.Reserve(run), run.Time/2))
		}
	}
	review()
	job := shard.Job[R]{
		First: run.at.Next, End: shard.Endless, Workers: run.Workers, Known: known,
		Run: func(ctx context.Context, _, number int) (R, error) { return s.Shard(ctx, number) },
		Fold: func(_ int, result R) (bool, error) {
			found, err := s.Judge(run, result)
			if err != nil && len(found) > 0 {
				err = cmp.Or(run.Store(found), err)
			}
			if err != nil {
				return false, err
			}
			run.at.Next++
			review()
			return false, run.Store(found)
		},
	}
	if run.Budget > 0 {
		job.End = run.Budget
	}
	return job.Do(ctx)
}

// Plan does what precedes the shards, and returns the state for RunShard and Options.Resume.
func Plan[R any](ctx context.Context, s System[R], o Options) ([]byte, error) {
	run, stop := start(ctx, s, o)
	defer stop()
	if err := open(ctx, s, run); err != nil {
		return nil, err
	}
	return json.Marshal(s)
}

// RunShard runs one shard of a planned search. One that ctx cuts short has no result.
func RunShard[R any](ctx context.Context, s System[R], plan []byte, number int) ([]byte, error) {
	if number < 0 {
		return nil, bad.Inputf("shard %d does not exist; they are numbered from 0", number)
	}
	// A missing plan must not pass for the request to make one.
	run, stop := start(ctx, s, Options{Resume: append([]byte{}, plan...)})
	defer stop()
	if err := open(ctx, s, run); err != nil {
		return nil, err
	}
	result, err := s.Shard(ctx, number)
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	return json.Marshal(result)
}
