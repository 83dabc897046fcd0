// Package finder runs the search that a user asks for, with a database behind it:
// here, from a checkpoint, or as the shards of a cluster job.
package finder

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
)

// usualTime applies when neither a time nor a budget is given.
const usualTime = time.Minute

// Request is what to search for: by default a turbo code.
type Request struct {
	Settings search.Settings `json:"settings"`
	// Precoder, if set, asks for a precoded code. Its interleaver is not read.
	Precoder *design.Precoder `json:"precoder,omitempty"`
	// Product asks for a block turbo code, and reads only K, Rate and Keep of the settings.
	Product bool `json:"product,omitempty"`
	// DoubleBinary, if set, asks for a double-binary code.
	DoubleBinary *search.DoubleBinary `json:"double_binary,omitempty"`
}

// system is what differs between the searches.
type system interface {
	validate() error
	find(ctx context.Context, f Finder, o driver.Options) ([]metrics.Record, error)
	// plan and runShard are those of package driver. A plan may settle more of the request.
	plan(ctx context.Context, o driver.Options) (Planned, error)
	runShard(ctx context.Context, plan []byte, number int) ([]byte, error)
	// firstResult guesses the least time to a checked design.
	firstResult(workers int) time.Duration
}

func (r Request) system() system {
	switch {
	case r.DoubleBinary != nil:
		return doubleBinarySearch{r}
	case r.Product:
		return productSearch{r.Settings}
	case r.Precoder != nil:
		return precodedSearch{turboSearch{r.Settings}, *r.Precoder}
	}
	return turboSearch{r.Settings}
}

// Validate returns the error with which a search would refuse the request, or nil.
func (r Request) Validate() error { return r.system().validate() }

// Store keeps designs and checkpoints, as a *db.DB does.
type Store interface {
	Checkpoint(key string) ([]byte, error)
	SaveCheckpoint(key string, state []byte, records ...metrics.Record) error
}

// Finder is the surroundings of some searches.
type Finder struct {
	Store Store
	// Origin is credited with the designs. Each search fills in its seed and settings.
	Origin metrics.Origin
	// Budget, Time and Workers are as in search.Options, for each request. With neither
	// limit a search has a minute, or measures the 16 most promising products.
	Budget  int
	Time    time.Duration
	Workers int
	// Resume continues the stored search of the same request, if there is one.
	Resume bool
	// Conclude, if set, gets the designs of each search that ends well, but for products. It has
	// the last part of the time.
	Conclude func(ctx context.Context, r Request, found []metrics.Record) error
	// Notice is told what the user should read, and Progress each second how far the search
	// of a size is. Either may be nil, and they may be called at the same time.
	Notice   func(format string, args ...any)
	Progress func(k int, elapsed time.Duration, p search.Progress)

	// collecting keeps a stored search that has gone further than the job.
	collecting bool
}

// Find stores each design as soon as it has been checked, and returns the best, best
// first. If ctx ends, it returns those that it has with the context's error.
func (f Finder) Find(ctx context.Context, r Request) ([]metrics.Record, error) {
	return f.find(ctx, r, driver.Options{Budget: f.Budget, Time: f.Time})
}

func (f Finder) find(ctx context.Context, r Request, o driver.Options) ([]metrics.Record, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	if o.Time == 0 && o.Budget == 0 && !r.Product {
		o.Time = usualTime
	}
	f.Origin.Seed, o.Workers = r.Settings.Seed, shard.Threads(f.Workers)
	defer f.watch(r, &o)()
	if f.Conclude == nil || r.Product {
		return r.system().find(ctx, f, o)
	}
	concluding := ctx
	if o.Time > 0 {
		var stop func()
		concluding, stop = context.WithTimeout(ctx, o.Time)
		defer stop()
		o.Time = searchTime(o.Time, r)
	}
	found, err := r.system().find(ctx, f, o)
	if err != nil {
		return found, err
	}
	o.Progress(driver.Progress{Stage: "measuring it beside the known codes", Shards: o.Budget, Best: found[:1]})
	return found, cmp.Or(f.Conclude(concluding, r, found), ctx.Err())
}

// searchTime returns the time without the part that is kept for the conclusion: a tenth,
// or for the dearer figures of a target a sixth. That part never puts a search in a hurry.
func searchTime(all time.Duration, r Request) time.Duration {
	left := all - all/10
	if r.Settings.TargetBLER > 0 {
		left = all - all/6
	}
	if all >= driver.HurriedBelow {
		return max(left, driver.HurriedBelow)
	}
	return left
}

func (f Finder) notice(format string, args ...any) {
	if f.Notice != nil {
		f.Notice(format, args...)
	}
}

// stage is one run of the driver, with a checkpoint of its own.
type stage struct {
	k int
	// identity is the JSON of all that decides its results, and names the checkpoint.
	identity json.RawMessage
	// settings is what the origin of a design says of it.
	settings json.RawMessage
	// name, if set, names the designs.
	name   func(design.Design) string
	search func(driver.Options) ([]metrics.Record, error)
}

// run runs a stage from its checkpoint if that is wanted and of use, and stores as it goes.
func (f Finder) run(s stage, o driver.Options) (found []metrics.Record, err error) {
	key := fmt.Sprintf("search/%x", sha256.Sum256(s.identity))
	if f.Resume && o.Resume == nil {
		if o.Resume, err = f.Store.Checkpoint(key); err != nil {
			return nil, err
		}
		if o.Resume == nil {
			f.notice("the database holds no search of K=%d with these settings and this seed; starting one", s.k)
		}
	}
	f.Origin.Settings = s.settings
	credit := func(records []metrics.Record) []metrics.Record {
		records = slices.Clone(records)
		for i := range records {
			records[i].Origin = f.Origin
			if s.name != nil {
				records[i].Name = s.name(records[i].Design)
			}
		}
		return records
	}
	var stored []byte
	if f.collecting {
		if stored, err = f.Store.Checkpoint(key); err != nil {
			return nil, err
		}
	}
	o.Save = func(state []byte, found []metrics.Record) error {
		if further(stored, state) {
			state = stored
		}
		return f.Store.SaveCheckpoint(key, state, credit(found)...)
	}
	found, err = s.search(o)
	if errors.Is(err, driver.ErrState) && o.Outcomes == nil {
		f.notice("%v; starting afresh", err)
		o.Resume = nil
		found, err = s.search(o)
	}
	return credit(found), err
}
