package main

import (
	"context"
	"encoding/json"
	"errors"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cluster"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/search"
)

// maxClusterBudget bounds the shards of one size, whose outcomes the collection
// holds in memory.
const maxClusterBudget = 1_000_000

// searchWork is Budget shards of each search, numbered one search after another.
type searchWork struct {
	Seed     uint64          `json:"seed"`
	Budget   int             `json:"budget"`
	Searches []plannedSearch `json:"searches"`
}

type plannedSearch struct {
	Settings search.Settings `json:"settings"`
	Plan     json.RawMessage `json:"plan"`
}

// outcomes is a task's finished shards by number.
type outcomes map[int]json.RawMessage

func (o outcomes) read(state []byte) error {
	if state != nil && json.Unmarshal(state, &o) != nil {
		return bad.Inputf("a task's result does not fit its plan")
	}
	return nil
}

// submit plans each size here, and sends the shards to the cluster.
func (s *searching) submit(ctx context.Context, f *slurmFlags) error {
	if s.options.Budget < 1 || s.options.Budget > maxClusterBudget {
		return bad.Inputf("--slurm shares out a --budget, which must be 1 to %d shards; a shard takes a core from one to some tens of seconds", maxClusterBudget)
	}
	if s.resume || s.confirm {
		return bad.Inputf("--resume and --confirm do not go with --slurm; once the job is collected, the same search with them continues it here")
	}
	searches, err := s.searches()
	if err != nil {
		return err
	}
	work := &searchWork{Seed: s.seed, Budget: s.options.Budget}
	for i, o := range searches {
		o.Seed, o.Workers, o.Time = s.seed, s.workers, 0
		o.Progress = func(p search.Progress) {
			s.status.Progress("planning size %d of %d, K=%d: %s", i+1, len(searches), o.K, p.Stage)
		}
		plan, err := search.Plan(ctx, o)
		if errors.Is(err, search.ErrNothingFound) && len(searches) > 1 {
			s.status.Printf("K=%d: %v", o.K, err)
			continue
		} else if err != nil {
			return err
		}
		work.Searches = append(work.Searches, plannedSearch{o.Settings, plan})
	}
	if len(work.Searches) == 0 {
		return search.ErrNothingFound
	}
	return s.app.submit(ctx, f, work, len(work.Searches)*work.Budget)
}

func (w *searchWork) run(ctx context.Context, a *app, first, end int, state []byte, offer func([]byte)) error {
	done := outcomes{}
	if err := done.read(state); err != nil {
		return err
	}
	if end > len(w.Searches)*w.Budget {
		return bad.Inputf("the plan is damaged: it has no shard %d", end-1)
	}
	var todo []int
	for shard := first; shard < end; shard++ {
		if done[shard] == nil {
			todo = append(todo, shard)
		}
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(a.workers)
	var mutex sync.Mutex
	for _, shard := range todo {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			outcome, err := search.RunShard(ctx, w.Searches[shard/w.Budget].Plan, shard%w.Budget)
			if err != nil {
				return err
			}
			mutex.Lock()
			defer mutex.Unlock()
			done[shard] = outcome
			state, err := json.Marshal(done)
			offer(state)
			return err
		})
	}
	return group.Wait()
}

// collect judges each search's shards up to the first that is missing, as a
// local run of that budget would.
func (w *searchWork) collect(ctx context.Context, a *app, _ cluster.Plan, results []cluster.Result) error {
	done := outcomes{}
	for _, r := range results {
		if err := done.read(r.State); err != nil {
			return err
		}
	}
	a.seed = w.Seed
	s := searching{app: a, format: term.Text}
	var result searchResult
	for i, planned := range w.Searches {
		s.options = search.Options{Settings: planned.Settings, Resume: planned.Plan}
		for o := &s.options; o.Budget < w.Budget && done[i*w.Budget+o.Budget] != nil; o.Budget++ {
			o.Outcomes = append(o.Outcomes, done[i*w.Budget+o.Budget])
		}
		if s.options.Budget == 0 {
			continue
		}
		found, err := a.find(ctx, s.options, false)
		if errors.Is(err, search.ErrNothingFound) {
			a.status.Printf("K=%d: %v", s.options.K, err)
		} else if err != nil {
			return err
		}
		result.add(found)
	}
	if len(result.Designs) > 0 {
		return s.print(result)
	}
	if len(cluster.Missing(results)) > 0 {
		return a.printRecords(nil, term.Text)
	}
	return search.ErrNothingFound
}
