package search

import (
	"context"
	"encoding/json"

	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/metrics"
)

var (
	// ErrNothingFound says that a search ended without a design.
	ErrNothingFound = driver.ErrNothingFound
	// ErrState says that a saved search is damaged, has other settings, or comes from
	// a release that searches differently. Start afresh.
	ErrState = driver.ErrState
)

// Run searches, and returns the best designs, best first. For compatible rates it
// returns the members of each family together, highest rate first.
//
// When ctx ends, Run gives the check of the best design in hand one more second,
// and returns the designs whose check is complete, with the context's error.
func Run(ctx context.Context, o Options) ([]metrics.Record, error) {
	o, err := o.complete()
	if err != nil {
		return nil, err
	}
	if o.races(o.Resume) {
		return driver.Search(ctx, newRacing(&o), o.forDriver())
	}
	return driver.Search(ctx, newState(&o), o.forDriver())
}

// Plan does what precedes the shards of a search, and returns its state. Give that
// to RunShard on any machines, and then to Run as Options.Resume with the results
// as Options.Outcomes. Run does the shards of its budget that are still missing,
// and returns what it would have returned alone.
func Plan(ctx context.Context, o Options) ([]byte, error) {
	o, err := o.complete()
	if err != nil {
		return nil, err
	}
	if o.races(o.Resume) {
		return driver.Plan(ctx, newRacing(&o), o.forDriver())
	}
	return driver.Plan(ctx, newState(&o), o.forDriver())
}

// RunShard runs one shard of a planned search on one core. The first shards take
// a second or a few, and later ones up to sixteen times that. A shard that ctx
// cuts short has no result.
func RunShard(ctx context.Context, plan []byte, shard int) ([]byte, error) {
	if (Settings{}).races(plan) {
		return driver.RunShard(ctx, newRacing(nil), plan, shard)
	}
	return driver.RunShard(ctx, newState(nil), plan, shard)
}

func (o Options) forDriver() driver.Options {
	d := driver.Options{Budget: o.Budget, Time: o.Time, Workers: o.Workers, Save: o.Save, Resume: o.Resume}
	if o.Progress != nil {
		d.Progress = func(p driver.Progress) { o.Progress(Progress(p)) }
	}
	d.Outcomes = shard.Results[json.RawMessage]{}
	for _, data := range o.Outcomes {
		var out outcome
		if json.Unmarshal(data, &out) != nil {
			out.Shard = -1 // which the driver refuses
		}
		d.Outcomes[out.Shard] = data
	}
	return d
}
