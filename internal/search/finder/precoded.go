package finder

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/search/precoded"
	systems "github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
	"github.com/arpsearch/arpsearch/search/masks"
	"github.com/arpsearch/arpsearch/search/precoders"
)

// precodedSearch is the paper's four steps: a search for a turbo code, and one for the
// interleaver of its precoder. Each has the whole budget. The shards of a cluster job are
// those of the first, which are far longer; the second needs its winner, and runs in find.
type precodedSearch struct {
	turboSearch
	precoder design.Precoder
}

var identity = design.Interleaver{P: 1, S: []int{0}}

// validate tries the precoder on a stand-in for the turbo code that is yet to be found.
func (s precodedSearch) validate() error {
	if err := s.turboSearch.validate(); err != nil {
		return err
	}
	if s.N != 0 || s.RateMatching != "" {
		return bad.Inputf("a precoded search takes a rate or masks, and neither N nor rate matching")
	}
	standIn := design.Turbo{
		K: s.K, Component: design.StandardComponent(1), Termination: design.Tails,
		Interleaver: identity, Masks: design.Masks{X: "1", Parity: []design.Mask{"1"}},
	}
	return precoders.Options{Turbo: standIn, Precoder: s.precoder, Keep: s.Keep}.Validate()
}

// inner returns the search for the turbo code. Unless masks are given it has the best
// that puncture no systematic bit: a precoder does for the distance what that would.
func (s precodedSearch) inner(ctx context.Context, o driver.Options) (turboSearch, error) {
	const choices = 12 // enough that masks of each kind are among them
	inner := s.turboSearch
	inner.Keep = 1
	if s.Masks != nil {
		return inner, nil
	}
	o.Progress(driver.Progress{Stage: "choosing masks"})
	wanted := masks.Options{K: s.K, Rate: s.Rate, Component: s.Component, Count: choices, Workers: o.Workers}
	periods, err := masks.Periods(wanted)
	if err != nil {
		return inner, err
	}
	if i := slices.IndexFunc(periods, func(period int) bool { return s.Q%period == 0 }); i >= 0 {
		wanted.Period = periods[i]
	}
	timed := ctx
	if o.Budget == 0 && o.Time > 0 {
		var stop func()
		timed, stop = context.WithTimeout(ctx, o.Time/3)
		defer stop()
	}
	found, err := masks.BestInTime(ctx, timed, wanted)
	if err != nil {
		return inner, err
	}
	sendsAllData := func(c masks.Candidate) bool { return c.Masks.X.Ones() == len(c.Masks.X) }
	best := found[max(slices.IndexFunc(found, sendsAllData), 0)]
	inner.Masks, inner.Component = &best.Masks, best.Component
	return inner, nil
}

// find gives the turbo code two thirds of the time, and the precoder the rest.
func (s precodedSearch) find(ctx context.Context, f Finder, o driver.Options) ([]metrics.Record, error) {
	start, limit := time.Now(), o.Time
	until := func(end time.Duration) time.Duration {
		if limit == 0 {
			return 0
		}
		return max(end-time.Since(start), time.Nanosecond)
	}
	inner, err := s.inner(ctx, o)
	if err != nil {
		return nil, err
	}
	o.Time = until(limit - limit/3)
	plain, err := inner.find(ctx, f, o)
	if err != nil {
		return plain, err
	}
	turbo, _ := systems.Of(plain[0].Design).Turbo()
	bound := "<="
	if plain[0].Dmin.Proven() {
		bound = ""
	}
	f.notice("K=%d: the turbo code %s, also stored, has distance %s%d", s.K, turbo.ID(), bound, plain[0].Dmin.Upper)

	second, err := s.precoding(ctx, turbo)
	if err != nil {
		return plain, err
	}
	o.Time, o.Resume, o.Outcomes = until(limit), nil, nil
	found, err := f.run(second, o)
	if len(found) == 0 {
		return plain, err
	}
	return found, err
}

// precoding returns the search for the precoder's interleaver.
func (s precodedSearch) precoding(ctx context.Context, turbo design.Turbo) (second stage, err error) {
	type origin struct {
		Turbo string `json:"turbo"`
	}
	second.k, s.precoder.Interleaver = s.K, identity
	paper := s.Method == search.Paper
	second.search = func(o driver.Options) ([]metrics.Record, error) {
		steps := precoded.New(turbo, s.precoder, s.Seed, s.Keep)
		if paper {
			steps.AsInPaper()
		}
		return driver.Search(ctx, steps, o)
	}
	if second.settings, err = json.Marshal(origin{turbo.ID()}); err != nil {
		return second, err
	}
	second.identity, err = json.Marshal(struct {
		origin
		Precoder design.Precoder `json:"precoder"`
		Seed     uint64          `json:"seed"`
		Keep     int             `json:"keep"`
		Paper    bool            `json:"paper,omitempty"`
	}{origin{turbo.ID()}, s.precoder, s.Seed, s.Keep, paper})
	return second, err
}

func (s precodedSearch) plan(ctx context.Context, o driver.Options) (Planned, error) {
	inner, err := s.inner(ctx, o)
	if err != nil {
		return Planned{}, err
	}
	planned, err := inner.plan(ctx, o)
	s.precoder.Interleaver = identity
	planned.Settings.Keep, planned.Precoder = s.Keep, &s.precoder
	return planned, err
}

// firstResult adds a second check, of a design whose trellis work is about twice as much.
func (s precodedSearch) firstResult(workers int) time.Duration {
	return s.turboSearch.firstResult(workers) + driver.CheckTime(s.K, 2, workers)
}
