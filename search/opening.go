package search

import (
	"context"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/search/internal/layers"
)

// openingTime ends the climb for the opening design. Only masks of a long period need it.
const openingTime = 2 * time.Second

// opens reports whether the search stores a design before it plans. The pilot and the
// first shard of a family, or of masks with a long period, take up to a minute, and a
// user who stops before that would have nothing. A budget promises the designs of its
// shards alone; the other exceptions have a first design soon enough.
func (o Options) opens() bool {
	return o.Save != nil && o.Budget == 0 && !o.hurried() && o.Start == nil && o.Method != Paper && o.K > tinyBlock
}

// open checks and stores the opening design: a greedy build of the usual setup under
// the cheapest test. The state that goes with it is that of a hurried plan, so a
// search that resumes from it plans again.
func (st *state) open(run *driver.Run, su setup) error {
	run.Report("building a first design", nil)
	climbing, stop := context.WithTimeout(run.Planning, openingTime)
	defer stop()
	su.Limits, su.Tests = slices.Repeat([]int{1}, len(su.Masks)), su.problem.QuickTests()
	b, _ := su.climb(climbing, rng.New(st.Settings.Seed, raceStream), coarseSteps)
	if b == nil {
		return nil
	}
	su.Work = leastShard
	st.Setups, st.Hurried = []*setup{&su}, true
	// A build that misses the user's span or girth is not judged worth a check.
	found, err := st.Judge(run, outcome{
		Candidate: &layers.Candidate{Interleaver: b.Interleaver(), Figures: b.Figures()}, unrepeatable: true,
	})
	if err != nil || found == nil {
		return err
	}
	st.onlyOpened = true
	return run.Store(found)
}
