package finder

import (
	"cmp"
	"context"
	"encoding/json"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	systems "github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/internal/trellis"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
)

type turboSearch struct{ search.Settings }

func (s turboSearch) options(o driver.Options) search.Options {
	options := search.Options{
		Settings: s.Settings, Budget: o.Budget, Time: o.Time, Workers: o.Workers, Save: o.Save, Resume: o.Resume,
		Progress: func(p search.Progress) { o.Progress(driver.Progress(p)) },
	}
	for _, outcome := range o.Outcomes {
		options.Outcomes = append(options.Outcomes, outcome)
	}
	return options
}

func (s turboSearch) validate() error { return search.Options{Settings: s.Settings}.Validate() }

func (s turboSearch) find(ctx context.Context, f Finder, o driver.Options) ([]metrics.Record, error) {
	settings, err := json.Marshal(s.Settings)
	if err != nil {
		return nil, err
	}
	run := func(o driver.Options) ([]metrics.Record, error) { return search.Run(ctx, s.options(o)) }
	found, err := f.run(stage{k: s.K, identity: settings, settings: settings, search: run}, o)
	if len(found) > 0 && s.Q == 0 && s.Start == nil && s.ClassMap == nil && s.N == 0 && s.RateMatching == "" {
		const few, usual, many = 4, 16, 64
		best, _ := systems.Of(found[0].Design).Turbo()
		if q := len(best.Interleaver.S); q < few && s.K > few*usual || q > many {
			_, n := found[0].Design.Size()
			f.notice("K=%d and this rate allow only Q=%d, which makes a poor code; --n %d in place of the rate, "+
				"or a K that is a multiple of %d, allows a far better one", s.K, q, n, usual)
		}
	}
	return found, err
}

func (s turboSearch) plan(ctx context.Context, o driver.Options) (Planned, error) {
	plan, err := search.Plan(ctx, s.options(o))
	return Planned{Request{Settings: s.Settings}, plan}, err
}

func (turboSearch) runShard(ctx context.Context, plan []byte, number int) ([]byte, error) {
	return search.RunShard(ctx, plan, number)
}

// firstResult is the choice of masks, which is on one core, and the check of each member.
// Both grow with the states of the trellis.
func (s turboSearch) firstResult(workers int) time.Duration {
	const (
		maskTime    = 2 * time.Second // as masks.Best says
		usualStates = 8
		usualRates  = 5 // of a drop-in
		// A member of a family sends two more bits in the usual mask period of 16.
		membersPerInverseRate = 8
	)
	members, states := 1, usualStates
	if s.Lowest != (design.Rate{}) {
		top := s.Rate
		if s.Masks != nil {
			top = s.Masks.Rate()
		}
		members += int(membersPerInverseRate * (1/s.Lowest.Float() - 1/top.Float()))
	}
	if s.RateMatching != "" {
		members = cmp.Or(len(s.Rates), usualRates)
	}
	if s.N > 0 {
		members *= 3 // a long packet may have no period, and its periodic code is then checked too
	}
	if s.Component.Feedback != 0 {
		states = trellis.New(s.Component.Feedback, nil).States
	}
	first := driver.CheckTime(s.K, members, workers)
	if s.Masks == nil {
		first += maskTime
	}
	return first * time.Duration(states) / usualStates
}
