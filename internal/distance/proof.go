package distance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/shard"
)

const (
	// shardSteps is the intended size of a shard, about a second.
	shardSteps = 20_000_000
	// maxShards bounds the shards of one root, and so the size of a checkpoint.
	maxShards = 4096
	// tuningSteps is the size of the pass by which roots are put in order. That
	// takes many such passes, so it is for proofs whose last pass should take tunedSteps.
	tuningSteps = 500_000
	tunedSteps  = 100 * tuningSteps
	// windowSteps is the size of the few passes by which a window is chosen.
	windowSteps = 4 * tuningSteps
	// predictionSpan is the least distance between the limits of two passes that are run
	// to predict from. Odd and even weights grow the work differently.
	predictionSpan = 2
)

// ErrBeyondReach says that no proof can be completed, however long it runs.
var ErrBeyondReach = errors.New("the distance of this code is beyond proof")

// Prove proves the minimum distance, its multiplicity and information weight,
// and Options.Terms terms of the spectrum. It begins with Check, or from
// Options.Resume. The work then grows exponentially with the distance, so bound
// it by ctx: when that ends, Prove returns the bounds so far with its error.
//
// Of a code that loses information it reports the distance 0 and a witness, but
// no exact counts.
func Prove(ctx context.Context, e Enumerator, options Options) (Result, error) {
	m, err := openProof(ctx, e, options)
	if m == nil {
		return Result{}, err
	}
	for err == nil && !m.finished() {
		if m.Pending == nil {
			m.plan(ctx, m.nextLimit(m.Past, m.Complete))
		}
		err = m.runShards(ctx, 0, m.Pending.total())
		if err == nil {
			m.concludePending()
		}
	}
	return m.result(err)
}

// pending is an exhaustive pass under way.
type pending struct {
	Limit int `json:"limit"`
	Sums  int `json:"sums"`
	// Shards is the number of shards of each root. They are numbered root by root.
	Shards []int `json:"shards"`
	// Done holds the finished shards by number.
	Done map[int]partResult `json:"done"`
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

// missing lists the shards among first..end-1 that are not done.
func (pd *pending) missing(first, end int) (numbers []int) {
	for number := first; number < end; number++ {
		if _, done := pd.Done[number]; !done {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// locate returns the part that the shard with a number is.
func locate(firsts []int, number int) part {
	after, _ := slices.BinarySearch(firsts, number+1)
	first := firsts[after-1]
	return part{rank: after - 1, shard: number - first, shards: firsts[after] - first}
}

// openProof resumes a proof, or begins one with the standard check. It returns
// nil only when there are no bounds to report.
func openProof(ctx context.Context, e Enumerator, options Options) (*measurement, error) {
	m, err := newMeasurement(e, options)
	if err != nil {
		return nil, err
	}
	if options.Resume == nil {
		err = e.standardCheck(ctx, m)
	} else if err = m.restore(options.Resume); err != nil {
		return nil, err
	}
	if err == nil && m.Complete < 0 && !m.finished() {
		err = fmt.Errorf("%w: %s", ErrBeyondReach, m.code.obstacle)
	}
	return m, err
}

// nextLimit stops once just below the lightest known codeword: that proves the
// distance, at a fraction of the cost of counting its codewords.
func (m *measurement) nextLimit(past history, complete int) int {
	if complete < m.upper()-1 {
		return past.next(m.upper() - 1)
	}
	return past.next(m.goal())
}

// plan cuts a pass into shards, by the share that each root had in the last one.
func (m *measurement) plan(ctx context.Context, limit int) {
	if tuner, ok := m.enumerator.(tuner); ok && !m.Tuned && m.Past.predict(m.goal()) > tunedSteps {
		m.tune(ctx, tuner)
	}
	steps := m.Past.predict(limit)
	shards := slices.Repeat([]int{1}, len(m.Roots))
	scale := steps / max(sum(m.RootSteps), 1)
	for rank, before := range m.RootSteps {
		shards[rank] += int(min(scale*before/shardSteps, maxShards-1))
	}
	m.Pending = &pending{Limit: limit, Sums: m.sums(), Shards: shards, Done: map[int]partResult{}}
}

// tune chooses a window and puts the roots in a better order, unless ctx ends first.
func (m *measurement) tune(ctx context.Context, tuner tuner) {
	limit := m.Past.lowered(tuningSteps)
	window := tuner.tuneWindow(ctx, m.Roots, m.Past.lowered(windowSteps))
	roots := tuner.tuneRoots(ctx, m.Roots, window, limit)
	tuned, _ := tuner.windowed(roots, window)
	// A window changes the growth of the work, so the last passes no longer predict it.
	past, limits := m.Past, []int{limit}
	if window > 0 {
		limits = []int{max(min(limit, m.Complete-predictionSpan), 0), m.Complete}
	}
	var rootSteps []int64
	for _, limit := range limits {
		results, err := m.sweep(ctx, tuned, &pass{limit: limit, budget: math.MaxInt64})
		if err != nil {
			return
		}
		rootSteps = stepsOf(results)
		if window > 0 {
			past.record(limit, sum(rootSteps))
		}
	}
	m.exhaustive = tuned
	m.progress = progress{Roots: roots, Window: window, Tuned: true, Past: past, RootSteps: rootSteps}
}

// runShards does the shards first..end-1 of the pending pass that are not done.
func (m *measurement) runShards(ctx context.Context, first, end int) error {
	pd, firsts := m.Pending, m.Pending.firsts()
	todo := pd.missing(first, end)
	ps := &pass{limit: pd.Limit, sums: pd.Sums, budget: math.MaxInt64}
	if m.pooled {
		ps.pool = m.pool
	}
	learn := func(result partResult) {
		m.learn(m.pool.tally(), Exhaustive)
		m.learn(result.Lines, Exhaustive)
	}
	walkers := shard.Scratch(m.Workers, m.exhaustive.newWalker)
	saving := shard.Every(time.Second)
	m.clock.start()
	m.reportPending()
	rest, err := shard.Job[partResult]{
		End:     len(todo),
		Workers: m.Workers,
		Run: func(ctx context.Context, worker, task int) (partResult, error) {
			return m.runPart(ctx, walkers(worker), ps, locate(firsts, todo[task]))
		},
		Keep: func(task int, result partResult) error {
			learn(result)
			pd.Done[todo[task]], m.Relaxed = result, min(m.Relaxed, result.relaxed)
			m.clock.count(result.Steps)
			m.reportPending()
			if !saving.Due() {
				return nil
			}
			return m.checkpoint()
		},
	}.Do(ctx)
	for _, result := range rest.Cut {
		learn(result)
	}
	switch {
	case errors.Is(err, errIncomplete):
		const reason = "%w: a pass would go past weight %d or %d input ones"
		return fmt.Errorf(reason, ErrBeyondReach, growth.MaxLimit, growth.MaxOnes)
	case err != nil && ctx.Err() != nil:
		return cmp.Or(m.checkpoint(), err)
	}
	return err
}

// concludePending records the pending pass, whose shards are all done.
func (m *measurement) concludePending() {
	firsts, roots := m.Pending.firsts(), make([]partResult, len(m.Roots))
	for number, result := range m.Pending.Done {
		root := &roots[locate(firsts, number).rank]
		root.Steps += result.Steps
		root.Lines.add(m.code.witnessOrder, result.Lines...)
	}
	m.conclude(m.Pending.Limit, roots)
	m.Pending = nil
}
