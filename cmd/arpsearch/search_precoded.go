package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
	"github.com/arpsearch/arpsearch/search/masks"
	"github.com/arpsearch/arpsearch/search/precoders"
)

// usualPhi gives the paper's best hybrid.
const usualPhi = 0.04

// precodedFlags adds --precoded and the flags of its precoder. The function that
// it returns sets s.precoder once they are parsed.
func (s *searching) precodedFlags(cmd *cobra.Command) (settle func() error) {
	set := cmd.Flags()
	wanted := set.Bool("precoded", false, "design a precoded code: by default the hybrid with --phi 0.04")
	flags := resolve.NewPrecoderFlags(set)
	return func() error {
		if !*wanted {
			if flags.Given() {
				return bad.Inputf("--rho, --phi, --grid, --select and --precode belong to --precoded, which is not given")
			}
			return nil
		}
		for _, name := range []string{"compatible", "parallelism", "target-bler", "slurm", "product"} {
			if set.Changed(name) {
				return bad.Inputf("--precoded cannot be combined with --%s", name)
			}
		}
		p := design.Precoder{Rho: 1, Phi: usualPhi}
		if set.Changed("rho") || set.Changed("select") {
			p.Phi = 1
		}
		p, err := flags.Apply(p)
		s.precoder = &p
		return err
	}
}

// findPrecoded runs the paper's four steps: the search for a turbo code has two
// thirds of the time, and that for the precoder's interleaver the rest.
func (s *searching) findPrecoded(ctx context.Context, o search.Options) ([]metrics.Record, error) {
	second := precoders.Options{Precoder: *s.precoder, Seed: s.seed, Budget: o.Budget, Keep: o.Keep, Workers: s.workers}
	if o.Budget == 0 {
		o.Time = cmp.Or(o.Time, usualSearchTime)
	}
	second.Time = o.Time / 3
	o.Time -= second.Time
	// A precoder that cannot work is refused before the first search, on a stand-in.
	second.Turbo = resolve.Default()
	second.Turbo.K, second.Turbo.Termination, second.Turbo.Interleaver = o.K, design.Tails, design.Interleaver{P: 1, S: []int{0}}
	if err := second.Validate(); err != nil {
		return nil, err
	}
	if o.Masks == nil {
		if err := sendAllData(ctx, &o); err != nil {
			return nil, err
		}
	}
	o.Keep = 1
	plain, err := s.find(ctx, o, s.resume)
	if err != nil {
		return plain, err
	}
	second.Turbo = plain[0].Design.(design.Turbo)
	s.status.Printf("K=%d: the turbo code %s, also stored, has distance %s", o.K, second.Turbo.ID(), distanceCell(plain[0]))
	start := time.Now()
	second.Progress = func(shards, distance int) {
		s.status.Progress("K=%d  %v  precoding  %d shards  best: dmin <=%d", o.K, time.Since(start).Round(time.Second), shards, distance)
	}
	found, cause := precoders.Search(ctx, second)
	if len(found) == 0 {
		return plain, cause
	}
	settings, err := json.Marshal(struct {
		Turbo string `json:"turbo"`
	}{second.Turbo.ID()})
	if err != nil {
		return nil, err
	}
	for i := range found {
		found[i].Origin = s.origin(settings)
	}
	store, err := s.writeDB()
	if err == nil {
		_, err = store.Put(found...)
	}
	return found, errors.Join(cause, err)
}

// sendAllData gives o the best masks that puncture no systematic bit. A precoder
// does for the distance what such puncturing would.
func sendAllData(ctx context.Context, o *search.Options) error {
	wanted := masks.Options{K: o.K, Rate: o.Rate, Component: o.Component, Count: 12}
	periods, err := masks.Periods(wanted)
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(periods, func(period int) bool { return o.Q%period == 0 }); i >= 0 {
		wanted.Period = periods[i]
	}
	found, err := masks.Best(ctx, wanted)
	if err != nil {
		return err
	}
	best := found[max(slices.IndexFunc(found, func(c masks.Candidate) bool { return c.Masks.X.Ones() == len(c.Masks.X) }), 0)]
	o.Masks, o.Component = &best.Masks, best.Component
	return nil
}
