package search

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

const (
	// proofShare is the part of the time that is kept for a proof within reach.
	proofShare = 5
	// proofGap is the most by which the bounds of the standard check may differ for
	// a proof to be worth that time.
	proofGap = 4
)

// Reserve is the time for one more check, and for a proof.
func (st *state) Reserve(run *driver.Run) time.Duration {
	reserve := cmp.Or(st.checkTime, driver.CheckTime(st.Settings.K, len(st.Setups[0].Masks), run.Workers))
	if provable(run, st.Finalists) {
		reserve += run.Time / proofShare
	}
	return reserve
}

// provable reports whether the best design is one to spend time on proving. A
// budget promises the same results on every machine, so it allows no such time.
func provable(run *driver.Run, finalists []finalist) bool {
	best := leader(finalists)
	if run.Time == 0 || run.Budget > 0 || len(best) != 1 {
		return false
	}
	d := best[0].Dmin
	return !d.Proven() && d.Upper-d.Lower <= proofGap
}

// Finish checks the best of the outcomes that were not judged in order, and proves
// what time allows.
func (st *state) Finish(ctx context.Context, run *driver.Run,
	whole, cut shard.Results[outcome]) ([]metrics.Record, error) {
	finalists := st.Finalists
	if run.Spent() {
		return recordsOf(finalists), nil
	}
	rest := st.unjudged(whole, cut)
	if len(rest) == 0 && (len(finalists) == 0 || st.onlyOpened) && ctx.Err() == nil {
		run.Report("building a first design", nil)
		rest = []outcome{st.firstBuild(ctx)}
	}
	first := true
	for _, out := range rest {
		if !st.deserves(out, finalists) {
			continue
		}
		// The best design in hand is worth a short wait, if it leads or is the only one.
		checking := run.InTime
		if first && (len(finalists) == 0 || out.Candidate.Score(st.Settings.K) > finalists[0].score()) {
			checking = run.Checking(len(finalists) == 0)
		} else if provable(run, finalists) {
			break
		}
		first = false
		run.Report("checking the last designs", leader(finalists))
		f, err := st.check(checking, out, run.Workers)
		if driver.Stopped(err) {
			break
		}
		if err == nil {
			finalists = st.admit(finalists, f)
			err = st.storeLate(run, finalists, f)
		}
		if err != nil {
			return recordsOf(finalists), err
		}
	}
	finalists, err := st.prove(run, finalists)
	return recordsOf(finalists), err
}

// storeLate stores what Finish has learnt. Under a budget that stays out of the state,
// so that the search can resume as if it had never stopped.
func (st *state) storeLate(run *driver.Run, finalists []finalist, f finalist) error {
	if run.Budget == 0 {
		st.Finalists = finalists
	}
	return run.Store(f.Records)
}

// unjudged returns the outcomes that have a design, best claim first.
func (p *plan) unjudged(whole, cut shard.Results[outcome]) []outcome {
	rest := slices.Collect(maps.Values(whole))
	for _, out := range cut {
		out.unrepeatable = true
		rest = append(rest, out)
	}
	rest = slices.DeleteFunc(rest, func(out outcome) bool { return out.Candidate == nil })
	slices.SortFunc(rest, func(a, b outcome) int {
		return cmp.Or(cmp.Compare(b.Candidate.Score(p.Settings.K), a.Candidate.Score(p.Settings.K)), a.Shard-b.Shard)
	})
	return rest
}

// prove works on the distance of the best design, and of its successor if the
// proof finds a lighter codeword, until the time is up.
func (st *state) prove(run *driver.Run, finalists []finalist) ([]finalist, error) {
	for provable(run, finalists) && run.InTime.Err() == nil {
		best := finalists[0]
		run.Report("proving the best design", best.Records)
		found := best.Records[0]
		ctx, stop := context.WithCancel(run.InTime)
		// Counting the codewords as well would take many times as long.
		stopAtProof := func(p dmin.Progress) {
			if p.Lower == p.Upper {
				stop()
			}
		}
		options := dmin.Options{Workers: run.Workers, Progress: stopAtProof}
		result, err := system.Of(found.Design).Distance(ctx, distance.Prove, options)
		stop()
		if err != nil && !driver.Stopped(err) {
			return finalists, err
		}
		if found, err = metrics.Merge(found, metrics.Record{Design: found.Design, Dmin: result}); err != nil {
			return finalists, err
		}
		best.Records = []metrics.Record{found}
		finalists = st.admit(finalists[1:], best)
		if err := st.storeLate(run, finalists, best); err != nil {
			return finalists, err
		}
	}
	return finalists, nil
}
