package main

import (
	"context"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cluster"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/search/finder"
	"github.com/arpsearch/arpsearch/search"
)

// searchWork is the cluster work of the search for any system.
type searchWork struct{ finder.Work }

// submit plans each size here, and sends the shards to the cluster.
func (s *searching) submit(ctx context.Context, flags *slurmFlags) error {
	if s.options.Budget < 1 || s.options.Budget > finder.MaxBudget {
		return bad.Inputf("--slurm shares out a --budget, which must be 1 to %d shards; "+
			"a shard takes a core from one to some tens of seconds", finder.MaxBudget)
	}
	if s.resume || s.confirm {
		return bad.Inputf("--resume and --confirm do not go with --slurm; " +
			"once the job is collected, the same search with them continues it here")
	}
	requests, err := s.requests()
	if err != nil {
		return err
	}
	work, err := s.newFinder(s.options.Budget, 0).Plan(ctx, requests)
	if err != nil {
		return err
	}
	return s.app.submit(ctx, flags, &searchWork{work}, work.Shards())
}

func (w *searchWork) run(ctx context.Context, a *app, first, end int, state []byte, offer func([]byte)) error {
	return w.Task(ctx, a.workers, first, end, state, offer)
}

func (w *searchWork) collect(ctx context.Context, a *app, _ cluster.Plan, results []cluster.Result) (err error) {
	var states [][]byte
	for _, r := range results {
		states = append(states, r.State)
	}
	f := a.newFinder(0, 0)
	if f.Store, err = a.writeDB(); err != nil {
		return err
	}
	searches, err := f.Collect(ctx, w.Work, states)
	if err != nil {
		return err
	}
	var result searchResult
	for _, found := range searches {
		result.add(found)
	}
	switch {
	case len(result.Designs) > 0:
		s := searching{app: a, format: term.Text, product: w.Searches[0].Product}
		s.options.Settings = w.Searches[0].Settings
		return s.print(result)
	case len(cluster.Missing(results)) > 0:
		return a.printRecords(nil, term.Text)
	}
	return search.ErrNothingFound
}
