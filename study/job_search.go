package study

import (
	"context"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/search/finder"
)

// searchWork is the search for any system.
type searchWork struct{ finder.Work }

// PlanSearch plans each size, and returns o.Budget shards of each as a job.
// It refuses Resume and Confirm, and ignores Time.
func (s *Study) PlanSearch(ctx context.Context, o SearchOptions) (Job, error) {
	if o.Budget < 1 || o.Budget > finder.MaxBudget {
		return Job{}, bad.Inputf("--slurm shares out a --budget, which must be 1 to %d shards; "+
			"a shard takes a core from one to some tens of seconds", finder.MaxBudget)
	}
	if o.Resume || o.Confirm != nil {
		return Job{}, bad.Inputf("--resume and --confirm do not go with --slurm; " +
			"once the job is collected, the same search with them continues it here")
	}
	requests, err := s.requests(o)
	if err != nil {
		return Job{}, err
	}
	w, err := s.newFinder(SearchOptions{Budget: o.Budget}).Plan(ctx, requests)
	if err != nil {
		return Job{}, err
	}
	return newJob(kindSearch, &searchWork{w}, w.Shards())
}

func (w *searchWork) run(ctx context.Context, s *Study, t Task, offer func([]byte)) error {
	return w.Task(ctx, s.options.Workers, t.First, t.End, t.State, offer)
}

func (w *searchWork) collect(ctx context.Context, s *Study, tasks []Task) (_ Outcome, err error) {
	f := s.newFinder(SearchOptions{})
	if f.Store, err = s.Writer(); err != nil {
		return Outcome{}, err
	}
	var result Found
	f.Conclude = s.concluder(&result, nil)
	searches, err := f.Collect(ctx, w.Work, statesOf(tasks))
	if err != nil {
		return Outcome{}, err
	}
	for _, found := range searches {
		result.add(found)
		result.TargetBLER = w.Searches[0].Settings.TargetBLER
	}
	return Outcome{Search: &result}, nil
}
