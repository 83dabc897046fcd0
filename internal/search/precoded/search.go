// Package precoded is the search behind package precoders, which explains its idea.
package precoded

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

const (
	defaultKeep = 3
	// paperFinalists is how many interleavers the paper's step 3 hands to step 4. Each costs a standard check.
	paperFinalists = 8
)

// Search is a driver.System. Its state leaves out the plan, which it makes again.
type Search struct {
	driver.Position
	// Hurried says that the time cut the plan short.
	Hurried bool `json:"hurried,omitempty"`
	// Best is the best results of the judged shards, best first. None has been checked.
	Best []candidate `json:"best"`

	*problem `json:"-"`
	keep     int
}

// New returns the search for a valid precoder before a turbo code. It checks and
// returns keep designs, or 3 if that is 0.
func New(t design.Turbo, precoder design.Precoder, seed uint64, keep int) *Search {
	p := &problem{code: design.Unprecoded(t), wanted: precoder, seed: seed}
	return &Search{Position: driver.Position{Version: 1}, problem: p, keep: cmp.Or(keep, defaultKeep)}
}

// AsInPaper makes s follow the paper: it keeps the Pi1 whose Pi12 have the best span and girth
// (step 3), and of those the ones of the largest distance (step 4). Distance plays no part in building.
func (s *Search) AsInPaper() { s.paper = true }

// finalists returns the number of candidates that get the standard check.
func (s *Search) finalists() int {
	if s.paper {
		return max(s.keep, paperFinalists)
	}
	return s.keep
}

func (s *Search) Plan(ctx context.Context, run *driver.Run) error {
	err := s.prepare(ctx, run)
	s.Hurried = run.Planning.Err() != nil
	return err
}

func (s *Search) Restore(ctx context.Context, run *driver.Run) error {
	if s.Hurried {
		return fmt.Errorf("%w: it was planned in a hurry", driver.ErrState)
	}
	if slices.ContainsFunc(s.Best, func(c candidate) bool { return !s.Sound(0, c) }) {
		return driver.ErrDamaged
	}
	// The shards to come need the very plan of those before, whatever time that takes.
	untimed := *run
	untimed.Planning = ctx
	return s.prepare(ctx, &untimed)
}

func (s *Search) Sound(_ int, c candidate) bool {
	return c.Interleaver.IsARP() && c.Interleaver.Validate(s.code.Turbo.K) == nil
}

func (s *Search) Judge(_ *driver.Run, c candidate) ([]metrics.Record, error) {
	s.Best = s.shortlist(c)
	return nil, nil
}

// shortlist returns the best of s.Best and some more candidates.
func (s *Search) shortlist(more ...candidate) []candidate {
	best := slices.Concat(s.Best, more)
	slices.SortFunc(best, s.compare)
	best = slices.CompactFunc(best, func(a, b candidate) bool { return a.ID == b.ID })
	return best[:min(len(best), s.finalists())]
}

func (s *Search) Standing() (string, []metrics.Record) {
	if len(s.Best) == 0 {
		return "precoding", nil
	}
	return fmt.Sprintf("precoding, at dmin <=%d", s.Best[0].Distance), nil
}

func (s *Search) Reserve(run *driver.Run) time.Duration {
	return driver.CheckTime(s.code.Turbo.K, s.finalists(), run.Workers)
}

// Finish gives the best candidates the standard check, as many as the time allows.
func (s *Search) Finish(ctx context.Context, run *driver.Run,
	whole, cut shard.Results[candidate]) ([]metrics.Record, error) {
	best := s.shortlist(slices.AppendSeq(slices.Collect(maps.Values(whole)), maps.Values(cut))...)
	if len(best) == 0 && ctx.Err() == nil {
		first, _ := s.Shard(ctx, 0)
		best = []candidate{first}
	}
	var records []metrics.Record
	for i, c := range best {
		if i > 0 && ctx.Err() != nil {
			break
		}
		run.Report(fmt.Sprintf("checking precoded design %d of %d", i+1, len(best)), nil)
		r, err := metrics.Estimate(run.Checking(i == 0), s.with(c.Interleaver), dmin.Options{Workers: run.Workers})
		if driver.Stopped(err) {
			break
		}
		if err == nil {
			err = run.Store([]metrics.Record{r})
		}
		if err != nil {
			return nil, err
		}
		records = append(records, r)
	}
	slices.SortStableFunc(records, metrics.Compare)
	return records[:min(len(records), s.keep)], nil
}
