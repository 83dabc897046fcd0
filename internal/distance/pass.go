package distance

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/impulse"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/shard"
)

// errIncomplete ends a pass that has used up its steps, or in which a walk gave up.
var errIncomplete = errors.New("the pass is incomplete")

// visitSteps is the work charged for each 1 of a codeword that is reported, so
// that a budget also bounds a pass that finds very many.
const visitSteps = 8

// pass is what the parts of one pass share.
type pass struct {
	limit, sums int
	// pool takes the codewords. If it is nil, each part counts its own.
	pool *pool
	// budget bounds the steps of all parts together. Whether they pass it does
	// not depend on the workers.
	budget int64
	spent  atomic.Int64
}

// partResult is what the walk of one part has found.
type partResult struct {
	Steps int64 `json:"steps"`
	Lines tally `json:"lines,omitempty"`
	// relaxed is as in knowledge, which is where it is saved.
	relaxed int
}

// sink takes the codewords and the steps of one part.
type sink struct {
	*pass
	partResult
	ctx          context.Context
	witnessOrder func(a, b []int32) int
}

func (s *sink) add(word Codeword) {
	if s.pool != nil {
		s.pool.add(word)
	} else {
		s.Lines.add(s.witnessOrder, word.line())
	}
}

// charge counts steps, and reports whether the walk may go on.
func (s *sink) charge(steps int64) bool {
	s.Steps += steps
	return s.spent.Add(steps) <= s.budget && s.ctx.Err() == nil
}

// grow does a part with package growth. The walk must be from the part's root.
func (s *sink) grow(walker *growth.Walker, walk growth.Walk, p part) (complete bool) {
	walk.Limit, walk.Sums = p.limit, p.sums
	walk.Shard, walk.Shards = p.shard, p.shards
	walk.Poll = s.charge
	return walker.Run(walk)
}

// runPart walks one part of a pass. When ctx ends it returns what it has so
// far, without an error.
func (m *measurement) runPart(ctx context.Context, walk walker, ps *pass, p part) (partResult, error) {
	out := sink{pass: ps, partResult: partResult{relaxed: unmet}, ctx: ctx, witnessOrder: m.code.witnessOrder}
	p.limit, p.sums = ps.limit, ps.sums
	if !walk(p, &out) && ctx.Err() == nil {
		return partResult{}, errIncomplete
	}
	return out.partResult, nil
}

// sweep walks from every root, and returns the results by rank.
func (m *measurement) sweep(ctx context.Context, w walks, ps *pass) ([]partResult, error) {
	results := make([]partResult, w.roots)
	walkers := shard.Scratch(m.Workers, w.newWalker)
	err := shard.Each(ctx, m.Workers, w.roots, func(ctx context.Context, worker, rank int) (err error) {
		results[rank], err = m.runPart(ctx, walkers(worker), ps, part{rank: rank})
		return err
	})
	return results, err
}

// attempt is a sweep that may run out of steps. What it has found by then
// depends on timing, so it reaches the pool only if it does not.
func (m *measurement) attempt(ctx context.Context, method Method, w walks, ps *pass) ([]partResult, error) {
	m.report(method, ps.limit, 0, 1)
	if method == Exhaustive && !m.pooled {
		return m.sweep(ctx, w, ps)
	}
	ps.pool = newPool(m.Terms, m.pool.limit(), m.code.witnessOrder)
	results, err := m.sweep(ctx, w, ps)
	if !errors.Is(err, errIncomplete) {
		m.pool.add(ps.pool.list()...)
		m.learn(m.pool.tally(), method)
	}
	return results, err
}

// exhaustivePass counts every codeword up to limit, if it can within budget steps.
func (m *measurement) exhaustivePass(ctx context.Context, limit int, budget int64) error {
	results, err := m.attempt(ctx, Exhaustive, m.exhaustive, &pass{limit: limit, sums: m.sums(), budget: budget})
	if err != nil {
		return err
	}
	for _, result := range results {
		m.Relaxed = min(m.Relaxed, result.relaxed)
	}
	m.conclude(limit, results)
	return nil
}

// conclude records an exhaustive pass that is whole, from the results of its roots.
func (m *measurement) conclude(limit int, results []partResult) {
	var all tally
	for _, result := range results {
		all.add(m.code.witnessOrder, result.Lines...)
	}
	m.learn(all, Exhaustive)
	m.RootSteps = stepsOf(results)
	m.Past.record(limit, sum(m.RootSteps))
	// A codeword without weight could be added to any other unseen, so a pass
	// that has met one is complete at no weight.
	if min(m.upper(), m.Relaxed) > 0 {
		m.Complete, m.LowerMethod = limit, Exhaustive
	}
}

// overrun is how many times its budget a pass may take, since predictions are rough.
const overrun = 2

// exhaustivePasses raises the lower bound by the passes that should each fit a budget.
func (m *measurement) exhaustivePasses(ctx context.Context, next schedule, budget int64) error {
	for !m.finished() && m.Relaxed > 0 {
		limit, ok := next(m.Past, m.goal(), budget)
		if !ok {
			return nil
		}
		if err := m.exhaustivePass(ctx, limit, overrun*budget); err != nil {
			return unlessIncomplete(err)
		}
	}
	return nil
}

// cappedPasses runs walks that may miss codewords, up to the horizon or as far
// as the passes should each fit a budget.
func (m *measurement) cappedPasses(ctx context.Context, w walks, next schedule, budget int64) error {
	past := history{Limits: [2]int{m.Complete, m.Complete}, Steps: [2]int64{0, noiseSteps}}
	for {
		limit, ok := next(past, m.horizon(), budget)
		if !ok {
			return nil
		}
		results, err := m.attempt(ctx, Capped, w, &pass{limit: limit, budget: overrun * budget})
		if err != nil {
			return unlessIncomplete(err)
		}
		past.record(limit, sum(stepsOf(results)))
	}
}

// A trialDecoder decodes a batch of error impulses, and adds what it finds to the pool.
type trialDecoder func(batch []impulse.Trial)

func (m *measurement) decodeTrials(ctx context.Context, trials []impulse.Trial, newDecoder func() trialDecoder) error {
	batches := slices.Collect(slices.Chunk(trials, kernel.Lanes))
	decoders := shard.Scratch(m.Workers, newDecoder)
	err := shard.Each(ctx, m.Workers, len(batches), func(_ context.Context, worker, batch int) error {
		decoders(worker)(batches[batch])
		return nil
	})
	m.learn(m.pool.tally(), Impulse)
	return err
}

// unlessIncomplete drops errIncomplete: a check goes on without such a pass.
func unlessIncomplete(err error) error {
	if errors.Is(err, errIncomplete) {
		return nil
	}
	return err
}

func stepsOf(results []partResult) []int64 {
	steps := make([]int64, len(results))
	for i, result := range results {
		steps[i] = result.Steps
	}
	return steps
}

func sum(steps []int64) (total int64) {
	for _, s := range steps {
		total += s
	}
	return total
}
