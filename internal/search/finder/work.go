package finder

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/metrics"
)

// MaxBudget bounds the shards of one request in a Work, since Collect holds their
// results in memory.
const MaxBudget = 1_000_000

// Work is a cluster job: Budget shards of each search, numbered one search after
// another. Its JSON holds all that a task needs.
type Work struct {
	Budget   int       `json:"budget"`
	Searches []Planned `json:"searches"`
}

// Planned is a request with the plan that its shards share.
type Planned struct {
	Request
	Plan json.RawMessage `json:"plan"`
}

// Plan plans valid requests for f.Budget shards each. It uses neither f.Store nor f.Time.
func (f Finder) Plan(ctx context.Context, requests []Request) (Work, error) {
	work := Work{Budget: f.Budget}
	for _, r := range requests {
		o := driver.Options{Budget: f.Budget, Workers: shard.Threads(f.Workers)}
		stop := f.watch(r, &o)
		planned, err := r.system().plan(ctx, o)
		stop()
		if err != nil {
			return work, err
		}
		work.Searches = append(work.Searches, planned)
	}
	return work, nil
}

// Shards returns the number of shards of all the searches.
func (w Work) Shards() int { return len(w.Searches) * w.Budget }

// Task runs the shards first..end-1, as shard.Job.Task does.
func (w Work) Task(ctx context.Context, workers, first, end int, state []byte, offer func([]byte)) error {
	if end > w.Shards() {
		return bad.Inputf("the plan is damaged: it has no shard %d", end-1)
	}
	run := func(ctx context.Context, _, number int) (json.RawMessage, error) {
		planned := w.Searches[number/w.Budget]
		return planned.system().runShard(ctx, planned.Plan, number%w.Budget)
	}
	return shard.Job[json.RawMessage]{First: first, End: end, Workers: workers, Run: run}.Task(ctx, state, offer)
}

// Collect takes the states of the tasks, and judges each search's shards up to the first
// that is missing, as Find would with that budget. It returns the designs of each search.
func (f Finder) Collect(ctx context.Context, w Work, states [][]byte) ([][]metrics.Record, error) {
	done, err := shard.Read[json.RawMessage](states...)
	if err != nil {
		return nil, err
	}
	f.collecting = true
	found := make([][]metrics.Record, len(w.Searches))
	for i, planned := range w.Searches {
		o := driver.Options{Resume: planned.Plan, Outcomes: shard.Results[json.RawMessage]{}}
		for ; o.Budget < w.Budget && done[i*w.Budget+o.Budget] != nil; o.Budget++ {
			o.Outcomes[o.Budget] = done[i*w.Budget+o.Budget]
		}
		if o.Budget == 0 {
			continue
		}
		found[i], err = f.find(ctx, planned.Request, o)
		if errors.Is(err, driver.ErrNothingFound) {
			f.notice("K=%d: %v", planned.Settings.K, err)
		} else if err != nil {
			return found, err
		}
	}
	return found, nil
}

// further reports whether a stored state has judged more shards of the same plan than a job's
// state has. The same settings give the same plan, unless it was made in a hurry.
func further(stored, state []byte) bool {
	var old, own struct {
		driver.Position
		Hurried bool `json:"hurried"`
	}
	if json.Unmarshal(stored, &old) != nil || json.Unmarshal(state, &own) != nil {
		return false
	}
	return old.Version == own.Version && !old.Hurried && old.Next > own.Next
}
