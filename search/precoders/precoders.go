// Package precoders finds the interleaver Pi1 between a precoder and a given
// turbo code: steps 3 and 4 of the design of Garzón Bohórquez, Abdel Nour and
// Douillard (2015). Package search does steps 1 and 2, which find the turbo code.
//
// The light codewords of the turbo code are listed once, and modified EXIT
// charts choose which of its inputs the replaced positions go to. Each numbered
// shard then draws an ARP, moves its layers until Pi1 and Pi12 both have a high span,
// and goes on moving them, within that span, to make those codewords heavier
// in the precoded code. The best get the standard check of package ptc.
package precoders

import (
	"context"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/search/precoded"
	"github.com/arpsearch/arpsearch/metrics"
)

// Options is a search. A seed and a budget give the same designs for any number
// of workers and on any machine.
type Options struct {
	// Turbo is the inner code; its interleaver must be an ARP.
	Turbo design.Turbo
	// Precoder says which positions are selected and replaced; its Interleaver
	// is not read. If it has neither masks nor a Grid, the search gives it the
	// grid that makes its distance quickest to prove. A Grid of 1 prevents that.
	Precoder design.Precoder
	Seed     uint64
	// Budget is a number of shards, and Time a duration. The first to run out
	// ends the search, but not before it has one checked design. With neither,
	// only the context ends it.
	Budget int
	Time   time.Duration
	// Keep is the number of designs that are checked and returned; by default 3.
	Keep int
	// Workers is by default one for each core.
	Workers int
	// Progress, if set, is called from one goroutine at a time, with the shards
	// done and the distance that the best of them promises.
	Progress func(shards, distance int)
}

// Validate returns the error that Search would return for o before any work.
func (o Options) Validate() error {
	const maxKeep = 1000
	o.Precoder.Interleaver = design.Interleaver{P: 1, S: []int{0}}
	if err := (design.Precoded{Turbo: o.Turbo, Precoder: o.Precoder}).Validate(); err != nil {
		return err
	}
	switch {
	case !o.Turbo.Interleaver.IsARP():
		return bad.Inputf("the search for a precoder's interleaver needs a turbo code whose own is an ARP")
	case o.Precoder.Structure(o.Turbo.K) == "plain":
		return bad.Inputf("the precoder replaces no position, so its interleaver changes nothing; " +
			"give rho and phi above 0")
	case o.Budget < 0 || o.Time < 0:
		return bad.Inputf("the budget and the time must not be negative")
	case o.Keep < 0 || o.Keep > maxKeep:
		return bad.Inputf("%d designs to keep are out of range; keep 1 to %d", o.Keep, maxKeep)
	}
	return nil
}

// Search returns the best designs, best first. When ctx ends it gives the check of the
// best design in hand one more second, and returns what is checked with the context's error.
func Search(ctx context.Context, o Options) ([]metrics.Record, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	s, reported := precoded.New(o.Turbo, o.Precoder, o.Seed, o.Keep), 0
	progress := func(p driver.Progress) {
		if o.Progress != nil && p.Shards > reported {
			reported = p.Shards
			o.Progress(p.Shards, s.Best[0].Distance)
		}
	}
	return driver.Search(ctx, s, driver.Options{Budget: o.Budget, Time: o.Time, Workers: o.Workers, Progress: progress})
}
