package search

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/search/internal/layers"
)

const (
	// proofShare is the part of the time that is kept for a proof within reach.
	proofShare = 5
	// proofGap is the most by which the bounds of the standard check may differ for
	// a proof to be worth that time.
	proofGap = 4
)

// shardsEnd returns when the shards must stop for the search to end on time.
func (r *run) shardsEnd() time.Time {
	reserve := r.checkTime
	if reserve == 0 {
		// A guess: the check of a long block takes some seconds of one core.
		reserve = time.Duration(len(r.Setups[0].Masks)*min(r.K, 4000)/min(r.Workers, 8)) * time.Millisecond
	}
	if r.provable(r.Finalists) {
		reserve += r.Time / proofShare
	}
	return r.start.Add(r.Time - min(reserve, r.Time/2))
}

// provable reports whether the best design is one to spend time on proving. A
// budget promises the same results on every machine, so it allows no such time.
func (r *run) provable(finalists []finalist) bool {
	if r.Time == 0 || r.Budget > 0 || len(finalists) == 0 || len(finalists[0].Records) > 1 {
		return false
	}
	d := finalists[0].Records[0].Dmin
	return !d.Proven() && d.Upper-d.Lower <= proofGap
}

// finish checks the best of the outcomes that were not judged in order, and proves
// what time allows.
func (r *run) finish(ctx context.Context) ([]finalist, error) {
	finalists := r.Finalists
	if r.spent() {
		return finalists, nil
	}
	timed, cancel := ctx, func() {}
	if r.Time > 0 {
		timed, cancel = context.WithDeadline(ctx, r.start.Add(r.Time))
	}
	defer cancel()
	rest := r.unjudged()
	if len(rest) == 0 && len(finalists) == 0 && ctx.Err() == nil {
		// Time was too short for a single build.
		rest = []outcome{r.firstBuild(ctx)}
	}
	first := true
	for _, out := range rest {
		if !r.deserves(out, finalists) {
			continue
		}
		// The best design in hand is worth a short wait, if it leads or is the only one.
		checkCtx := timed
		if first && (len(finalists) == 0 || layers.Score(out.Candidate.Figures, r.K) > finalists[0].score()) {
			checkCtx = context.WithoutCancel(ctx)
		} else if r.provable(finalists) {
			break
		}
		first = false
		r.announce("checking the last designs", finalists)
		f, err := r.check(checkCtx, out, r.Workers)
		if checkCtx.Err() != nil {
			break
		}
		if err == nil {
			finalists = r.admit(finalists, f)
			err = r.saveLate(finalists, f)
		}
		if err != nil {
			return finalists, err
		}
	}
	return r.prove(timed, finalists)
}

// saveLate saves what finish has learnt. Under a budget that stays out of the state,
// so that the search can resume as if it had never stopped.
func (r *run) saveLate(finalists []finalist, f finalist) error {
	if r.Budget == 0 {
		r.Finalists = finalists
	}
	return r.save(f.Records)
}

// unjudged returns the outcomes in hand that have a design, best claim first.
func (r *run) unjudged() []outcome {
	rest := slices.DeleteFunc(slices.AppendSeq(r.partial, maps.Values(r.waiting)), func(out outcome) bool { return out.Candidate == nil })
	slices.SortFunc(rest, func(a, b outcome) int {
		return cmp.Or(cmp.Compare(layers.Score(b.Candidate.Figures, r.K), layers.Score(a.Candidate.Figures, r.K)), cmp.Compare(a.Shard, b.Shard))
	})
	return rest
}

// prove works on the distance of the best design, and of its successor if the
// proof finds a lighter codeword, until ctx ends.
func (r *run) prove(ctx context.Context, finalists []finalist) ([]finalist, error) {
	for r.provable(finalists) && ctx.Err() == nil {
		r.announce("proving the best design", finalists)
		best := finalists[0]
		found := best.Records[0]
		// Counting the codewords as well would take many times as long.
		proofCtx, proven := context.WithCancel(ctx)
		result, err := dmin.Exact(proofCtx, found.Design.(design.Turbo), dmin.Options{Workers: r.Workers, Progress: func(p dmin.Progress) {
			if p.Lower == p.Upper {
				proven()
			}
		}})
		if proven(); err != nil && !errors.Is(err, proofCtx.Err()) && !errors.Is(err, ctx.Err()) {
			return finalists, err
		}
		if found, err = metrics.Merge(found, metrics.Record{Design: found.Design, Dmin: result}); err != nil {
			return finalists, err
		}
		best.Records = []metrics.Record{found}
		finalists = r.admit(finalists[1:], best)
		if err := r.saveLate(finalists, best); err != nil {
			return finalists, err
		}
	}
	return finalists, nil
}
