package dmin

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
)

const (
	// shardSteps is the intended size of a shard, about a second.
	shardSteps = 20_000_000
	// maxShards bounds the shards of one root.
	maxShards = 4096
	// tuningSteps is the size of the pass by which roots are put in order.
	tuningSteps = 500_000
)

// ErrBeyondReach says that no proof can be completed, however long it runs.
var ErrBeyondReach = errors.New("the distance of this code is beyond proof")

// Exact proves the minimum distance, its multiplicity and information weight,
// and Options.Terms terms of the spectrum. It first does what Estimate does.
// The work then grows exponentially with the distance, so bound it by ctx: when
// that ends, Exact returns the bounds so far with the context's error.
//
// Of a code that loses information it reports the distance 0 and a witness, but
// no exact counts.
func Exact(ctx context.Context, d design.Turbo, options Options) (Result, error) {
	p, err := openProof(ctx, d, options)
	if p == nil {
		return Result{}, err
	}
	for err == nil && !p.finished() {
		if p.pending == nil {
			p.plan(ctx, p.nextLimit())
		}
		if err = p.runShards(ctx, 0, p.pending.total()); err == nil {
			p.concludePending()
		}
	}
	return p.result(err)
}

// proof is a prover whose passes are cut into shards that can be saved.
type proof struct {
	*prover
	tuned   bool
	pending *pending
}

// pending is a pass under way.
type pending struct {
	Limit int `json:"limit"`
	Sums  int `json:"sums"`
	// Shards is the number of shards of each root. They are numbered root by root.
	Shards []int `json:"shards"`
	// Done holds the finished shards by number.
	Done map[int]shardResult `json:"done"`
}

type shardResult struct {
	Steps int64 `json:"steps"`
	Lines tally `json:"lines,omitempty"`
}

// firsts returns the number of each root's first shard, and then the total.
func (pd *pending) firsts() []int {
	firsts := make([]int, len(pd.Shards)+1)
	for rank, n := range pd.Shards {
		firsts[rank+1] = firsts[rank] + n
	}
	return firsts
}

func (pd *pending) total() int { return pd.firsts()[len(pd.Shards)] }

// locate returns the rank of a shard's root, and its number within that root.
func locate(firsts []int, shard int) (rank, part int) {
	after, _ := slices.BinarySearch(firsts, shard+1)
	return after - 1, shard - firsts[after-1]
}

// openProof resumes a proof, or begins one with the standard check. It returns
// nil only when there are no bounds to report.
func openProof(ctx context.Context, d design.Turbo, options Options) (*proof, error) {
	j, err := newJob(d, options)
	if err != nil {
		return nil, err
	}
	if options.Resume != nil {
		return j.restore(options.Resume)
	}
	prover, err := j.estimate(ctx)
	if err == nil && j.Complete < 0 && !j.finished() {
		err = fmt.Errorf("%w: its masks make a component catastrophic, and K is too large for a rank test", ErrBeyondReach)
	}
	return &proof{prover: prover}, err
}

// nextLimit stops once just below the lightest known codeword: that proves the
// distance, at a fraction of the cost of counting its codewords.
func (p *proof) nextLimit() int {
	if p.Complete < p.upper()-1 {
		return p.rungs.next(p.upper() - 1)
	}
	return p.rungs.next(p.goal(p.Terms))
}

// plan cuts a pass into shards, by the share that each root had in the last one.
func (p *proof) plan(ctx context.Context, limit int) {
	steps := p.rungs.predict(limit)
	if !p.tuned && steps > 100*tuningSteps {
		p.tune(ctx)
	}
	p.pending = &pending{Limit: limit, Sums: p.sums(), Shards: make([]int, len(p.order.roots)), Done: map[int]shardResult{}}
	scale := steps / max(sum(p.rootSteps), 1)
	for rank := range p.pending.Shards {
		p.pending.Shards[rank] = 1
		if p.rootSteps != nil {
			p.pending.Shards[rank] += int(min(scale*p.rootSteps[rank]/shardSteps, maxShards-1))
		}
	}
}

// tune puts the roots in a better order, unless ctx ends first.
func (p *proof) tune(ctx context.Context) {
	probe := p.Complete
	for probe > 0 && p.rungs.Steps[1]*p.rungs.Steps[1]/p.rungs.predict(2*p.Complete-probe) > tuningSteps {
		probe--
	}
	tuned := newOrder(p.code, tuneRoots(p.code, p.order.roots, probe, func() bool { return ctx.Err() != nil }), growth.Exact)
	steps, err := p.sweep(ctx, tuned, probe, 0, 1<<62, func(int, []int32, int) {})
	if err == nil {
		p.order, p.rootSteps, p.tuned = tuned, steps, true
	}
}

// runShards does the shards first..end-1 of the pending pass that are not done.
func (p *proof) runShards(ctx context.Context, first, end int) error {
	pd, firsts := p.pending, p.pending.firsts()
	var todo []int
	for shard := first; shard < end; shard++ {
		if _, done := pd.Done[shard]; !done {
			todo = append(todo, shard)
		}
	}
	p.report(Exhaustive, pd.Limit, len(pd.Done), firsts[len(pd.Shards)])
	var mutex sync.Mutex
	saved := time.Now()
	err := inParallel(ctx, p.Workers, len(todo), func(ctx context.Context) func(int) error {
		var walker growth.Walker
		return func(task int) error {
			rank, part := locate(firsts, todo[task])
			result, err := p.runShard(ctx, &walker, rank, part)
			mutex.Lock()
			defer mutex.Unlock()
			p.learn(result.Lines, Exhaustive)
			if err != nil {
				return err
			}
			pd.Done[todo[task]] = result
			p.report(Exhaustive, pd.Limit, len(pd.Done), firsts[len(pd.Shards)])
			if time.Since(saved) < time.Second {
				return nil
			}
			saved = time.Now()
			return p.checkpoint()
		}
	})
	if ctx.Err() != nil && err != nil {
		if failed := p.checkpoint(); failed != nil {
			return failed
		}
	}
	return err
}

func (p *proof) runShard(ctx context.Context, walker *growth.Walker, rank, part int) (result shardResult, err error) {
	o, pd := p.order, p.pending
	complete := walker.Run(growth.Walk{
		Code: o.code, Tables: o.tables[rank](), Root: o.roots[rank], Limit: pd.Limit, Sums: pd.Sums, Shard: part, Shards: pd.Shards[rank],
		Visit: func(ones []int32, weight int) bool {
			o.count(&result.Lines, rank, ones, weight)
			return true
		},
		Poll: func(steps int64) bool {
			result.Steps += steps
			return ctx.Err() == nil
		},
	})
	switch {
	case complete:
		return result, nil
	case ctx.Err() != nil:
		return result, ctx.Err()
	}
	return result, fmt.Errorf("%w: a pass would go past weight %d or %d input ones", ErrBeyondReach, growth.MaxLimit, growth.MaxOnes)
}

// concludePending records the pending pass, whose shards are all done.
func (p *proof) concludePending() {
	var all tally
	firsts, steps := p.pending.firsts(), make([]int64, len(p.order.roots))
	for shard, result := range p.pending.Done {
		rank, _ := locate(firsts, shard)
		steps[rank] += result.Steps
		all.add(result.Lines...)
	}
	p.conclude(p.pending.Limit, all, steps)
	p.pending = nil
}
