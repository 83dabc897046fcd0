package search

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/arpsearch/arpsearch/metrics"
)

// ErrNothingFound says that a search ended without a design.
var ErrNothingFound = errors.New("no design met the constraints within the time and the budget")

// Run searches, and returns the best designs, best first. For compatible rates it
// returns the members of each family together, highest rate first.
//
// When ctx ends, Run checks the best design that it has in hand, which takes a few
// seconds at most for one rate, and returns all with the context's error.
func Run(ctx context.Context, o Options) ([]metrics.Record, error) {
	r := &run{start: time.Now()}
	var err error
	if r.Options, err = o.complete(); err != nil {
		return nil, err
	}
	if r.state, err = r.open(ctx); err != nil {
		return nil, err
	}
	if r.waiting, err = r.parseOutcomes(r.Outcomes); err != nil {
		return nil, err
	}
	if err = r.save(recordsOf(r.Finalists)); err == nil {
		err = r.work(ctx)
	}
	if err != nil {
		return nil, err
	}
	finalists, err := r.finish(ctx)
	records := recordsOf(finalists)
	if err == nil {
		err = ctx.Err()
	}
	if err == nil && len(records) == 0 {
		err = ErrNothingFound
	}
	return records, err
}

// run is a search under way.
type run struct {
	Options
	*state
	start time.Time
	// waiting holds the outcomes of whole shards that have not been judged, and
	// partial those of shards that were cut short.
	waiting map[int]outcome
	partial []outcome
	// checkTime is what the last standard check took.
	checkTime time.Duration
}

func (o Options) report(p Progress) {
	if o.Progress != nil {
		o.Progress(p)
	}
}

func (r *run) announce(stage string, finalists []finalist) {
	p := Progress{Stage: stage, Shards: r.Next}
	if len(finalists) > 0 {
		p.Best = finalists[0].Records
	}
	r.report(p)
}

func (r *run) save(found []metrics.Record) error {
	if r.Save == nil {
		return nil
	}
	data, err := json.Marshal(r.state)
	if err != nil {
		return err
	}
	return r.Save(data, found)
}

func (r *run) spent() bool { return r.Budget > 0 && r.Next >= r.Budget }

// work runs shards and judges them in order, until the budget is spent, ctx ends,
// or only the time for the last checks is left.
func (r *run) work(ctx context.Context) error {
	shardCtx, stop := context.WithCancel(ctx)
	defer stop()
	alarm := time.AfterFunc(time.Duration(1<<62), stop)
	defer alarm.Stop()
	wind := func() {
		if r.Time > 0 {
			alarm.Reset(time.Until(r.shardsEnd()))
		}
	}
	wind()

	results := make(chan outcome, 4*r.Workers)
	var (
		group errgroup.Group
		next  atomic.Int64
	)
	next.Store(int64(r.Next))
	given := maps.Clone(r.waiting)
	for range r.Workers {
		group.Go(func() error {
			for shard := int(next.Add(1)) - 1; (r.Budget == 0 || shard < r.Budget) && shardCtx.Err() == nil; shard = int(next.Add(1)) - 1 {
				if _, done := given[shard]; !done {
					out := r.runShard(shardCtx, shard)
					out.irregular = shardCtx.Err() != nil
					results <- out
				}
			}
			return nil
		})
	}
	go func() {
		_ = group.Wait() // the workers return no error
		close(results)
	}()

	err := r.judge(shardCtx, ctx)
	for out := range results {
		if out.irregular {
			r.partial = append(r.partial, out)
		} else {
			r.waiting[out.Shard] = out
		}
		if err == nil {
			err = r.judge(shardCtx, ctx)
			wind()
		}
		if err != nil {
			stop()
		}
	}
	return err
}

// judge takes the waiting outcomes that are next in order, as long as the shards
// may run. A check that has begun goes on until ctx ends.
func (r *run) judge(shardCtx, ctx context.Context) error {
	for !r.spent() && shardCtx.Err() == nil {
		r.announce("searching", r.Finalists)
		out, ok := r.waiting[r.Next]
		if !ok {
			return nil
		}
		var f finalist
		if r.deserves(out, r.Finalists) {
			var err error
			if f, err = r.timedCheck(ctx, out); ctx.Err() != nil {
				return nil
			} else if err != nil {
				return err
			}
			r.Finalists = r.admit(r.Finalists, f)
		}
		delete(r.waiting, r.Next)
		r.Next++
		if err := r.save(f.Records); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) timedCheck(ctx context.Context, out outcome) (finalist, error) {
	defer func(start time.Time) { r.checkTime = time.Since(start) }(time.Now())
	return r.check(ctx, out, r.Workers)
}
