package ptc

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/relax"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// The work of an estimate, in steps of event growth of about 50 ns.
const (
	firstSteps = 1_000_000
	// A block up to shortBlock gets shortSteps for a pass of its proof, and a
	// longer one longSteps.
	shortBlock = 256
	shortSteps = 100_000_000
	longSteps  = 10_000_000
	// cappedSteps is for a pass of capped growth.
	cappedSteps = 15_000_000
)

var errUnaffordable = errors.New("ptc: out of steps")

func (j *job) estimate(ctx context.Context) error {
	steps := int64(longSteps)
	if j.design.Turbo.K <= shortBlock {
		steps = shortSteps
	}
	for _, stage := range []func() error{
		func() error { return j.climb(ctx, firstSteps+100*int64(len(j.exact))) },
		func() error { return j.capped(ctx, 0) },
		func() error { return j.impulses(ctx) },
		func() error { return j.climb(ctx, steps) },
		func() error { return j.capped(ctx, 2) },
		func() error { return j.capped(ctx, 4) },
	} {
		if err := stage(); err != nil || j.finished() {
			return err
		}
	}
	return nil
}

// pace predicts the work of a pass from that of the two before.
type pace [2]int64

func (p *pace) record(steps int64) { *p = pace{p[1], steps} }

func (p pace) next() int64 { return p[1] * min(max(p[1]/max(p[0], 1), 1), 16) }

// climb raises the lower bound by the passes that fit a budget.
func (j *job) climb(ctx context.Context, budget int64) error {
	for !j.finished() && j.Lightest > 0 && j.Pace.next() <= budget {
		p := j.nextPass(1)
		if fits, err := j.attempt(ctx, p, budget); !fits {
			return err
		}
		j.conclude(p)
	}
	return nil
}

// capped looks for codewords with few inner ones (see growth.Mode), as far up
// in weight as the budget goes.
func (j *job) capped(ctx context.Context, inner int) error {
	roots := relax.Roots(j.covers[:1], growth.Mode{Inner: inner, Penalty: min(j.found.upper()/16+2, 8)})
	var work pace
	for limit := j.Complete; work.next() <= cappedSteps; {
		goal := j.found.upper() + j.Terms - 1
		if limit >= goal {
			break
		}
		limit = min(limit+1+limit/16, goal)
		p := &pass{method: dmin.Capped, roots: roots, limit: limit, shards: 1}
		if fits, err := j.attempt(ctx, p, cappedSteps); !fits {
			return err
		}
		work.record(p.steps.Load())
	}
	return nil
}

// pass is an enumeration of the covers up to a weight, cut into tasks: a number
// of shards for each root.
type pass struct {
	method      dmin.Method
	roots       []relax.Root
	limit, sums int
	shards      int
	steps       atomic.Int64

	mutex sync.Mutex
	// lightest is the least relaxed weight met in a finished task.
	lightest int
}

// attempt runs a pass if it takes at most twice the budget. What an unfinished
// one found depends on timing, so it is dropped unless ctx has ended.
func (j *job) attempt(ctx context.Context, p *pass, budget int64) (fits bool, err error) {
	j.report(p.method, p.limit, 0, 1)
	more := newPool(j.Terms, j.found.limit())
	err = j.run(ctx, p, more, 2*budget, nil, nil)
	if errors.Is(err, errUnaffordable) {
		return false, nil
	}
	j.found.absorb(more, p.method)
	return err == nil, err
}

// run does the tasks of a pass that are not done, and calls finish, if not nil,
// after each, from one goroutine at a time.
func (j *job) run(ctx context.Context, p *pass, into *pool, budget int64, done []bool, finish func(task int) error) error {
	return j.inParallel(ctx, len(p.roots)*p.shards, func(ctx context.Context) func(int) error {
		var walker growth.Walker
		inverse := relax.NewInverse(j.design)
		return func(task int) error {
			if done != nil && done[task] {
				return nil
			}
			root, lightest := p.roots[task/p.shards], p.limit+1
			walk := root.Walk(p.limit, func(ones []int32, weight, parity int) {
				lightest = min(lightest, weight)
				p.steps.Add(int64(len(ones) * (8 + j.design.Turbo.K/root.Period()/8)))
				into.addTurns(inverse, ones, root.Period(), parity, p.method)
			})
			walk.Sums, walk.Shard, walk.Shards = p.sums, task%p.shards, p.shards
			walk.Poll = func(steps int64) bool { return p.steps.Add(steps) <= budget && ctx.Err() == nil }
			if !walker.Run(walk) {
				if err := ctx.Err(); err != nil {
					return err
				}
				return errUnaffordable
			}
			p.mutex.Lock()
			defer p.mutex.Unlock()
			if lightest <= p.limit {
				p.lightest = min(p.lightest, lightest)
			}
			if finish == nil {
				return nil
			}
			return finish(task)
		}
	})
}

// inParallel runs the tasks 0..count-1. Each worker calls start once for a
// function that holds its scratch memory.
func (j *job) inParallel(ctx context.Context, count int, start func(context.Context) func(task int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var taken atomic.Int64
	for range min(j.Workers, count) {
		group.Go(func() (err error) {
			do := start(ctx)
			for task := int(taken.Add(1)); task <= count && err == nil; task = int(taken.Add(1)) {
				if err = ctx.Err(); err == nil {
					err = do(task - 1)
				}
			}
			return err
		})
	}
	return group.Wait()
}
