// Package doublebinary searches for the interleaver of a double-binary turbo code,
// at one rate or at all those of a standard.
//
// A shard holds an ARP and a target distance for each rate. While there is a lighter
// codeword, one of that word's layers gets another shift. Each word is kept as a linear
// condition on the shifts (see flaw), so that no later choice brings it back. Most are
// found as short cycles of a graph (see cycles.go), and the rest by event growth.
//
// Families rank by the product of their distances, which is their mean asymptotic gain.
package doublebinary

import (
	"cmp"
	"context"
	"maps"
	"math/big"
	"slices"
	"sync"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance/couples"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/search"
)

// Search is a driver.System. A proposal that claims to beat the best gets the standard
// check at once; the runners-up wait for the end.
type Search struct {
	driver.Position
	// Best is the checked families, and Waiting the unchecked proposals, best first.
	Best    [][]metrics.Record `json:"best"`
	Waiting []Proposal         `json:"waiting"`

	problem
	tables func() []tables
}

// New returns a search, or the reason why there can be none.
func New(s search.Settings, kind search.DoubleBinary) (*Search, error) {
	p, err := newProblem(s, kind)
	if err != nil {
		return nil, err
	}
	shared := sync.OnceValue(func() (all []tables) {
		for _, member := range p.members {
			all = append(all, tables{couples.NewTables(member), hopsOf(member)})
		}
		return all
	})
	return &Search{Position: driver.Position{Version: 2}, problem: p, tables: shared}, nil
}

func (s *Search) Plan(context.Context, *driver.Run) error { return nil }

func (s *Search) Restore(context.Context, *driver.Run) error {
	foreign := func(family []metrics.Record) bool {
		return len(family) != len(s.members) || slices.ContainsFunc(family, func(r metrics.Record) bool {
			return !r.Checked() || r.Design.System() != design.SystemDoubleBinary
		})
	}
	unsound := func(p Proposal) bool { return p.Interleaver == nil || !s.Sound(0, p) }
	if slices.ContainsFunc(s.Best, foreign) || slices.ContainsFunc(s.Waiting, unsound) {
		return driver.ErrDamaged
	}
	return nil
}

func (s *Search) Shard(ctx context.Context, number int) (Proposal, error) {
	return s.runShard(ctx, s.tables(), number), nil
}

func (s *Search) Sound(_ int, p Proposal) bool {
	return p.Interleaver == nil || len(p.Distances) == len(s.members) && p.Interleaver.Validate(s.couples) == nil
}

func (s *Search) Judge(run *driver.Run, p Proposal) ([]metrics.Record, error) {
	if p.Interleaver == nil {
		return nil, nil
	}
	if len(s.Best) > 0 && byProduct(p.Distances, distancesOf(s.Best[0])) >= 0 {
		s.Waiting = s.enqueue(s.Waiting, p)
		return nil, nil
	}
	family, err := s.check(run, p, len(s.Best) == 0)
	if err == nil {
		s.Best = s.admit(s.Best, family)
	}
	return family, err
}

func (s *Search) check(run *driver.Run, p Proposal, first bool) (family []metrics.Record, err error) {
	for _, member := range s.family(*p.Interleaver) {
		r, err := metrics.Estimate(run.Checking(first), member, dmin.Options{Workers: run.Workers})
		if err != nil {
			return nil, err
		}
		family = append(family, r)
	}
	return family, nil
}

func distancesOf(family []metrics.Record) (distances []int) {
	for _, r := range family {
		distances = append(distances, r.Dmin.Upper)
	}
	return distances
}

// byProduct puts the higher product first.
func byProduct[T int | int64](a, b []T) int {
	product := func(factors []T) *big.Int {
		p := big.NewInt(1)
		for _, factor := range factors {
			p.Mul(p, big.NewInt(int64(factor)))
		}
		return p
	}
	return product(b).Cmp(product(a))
}

func (s *Search) enqueue(waiting []Proposal, p Proposal) []Proposal {
	waiting = append(slices.Clone(waiting), p)
	slices.SortStableFunc(waiting, func(a, b Proposal) int { return byProduct(a.Distances, b.Distances) })
	return waiting[:min(len(waiting), s.keep)]
}

func (s *Search) admit(best [][]metrics.Record, family []metrics.Record) [][]metrics.Record {
	id := family[0].Design.ID()
	if slices.ContainsFunc(best, func(other []metrics.Record) bool { return other[0].Design.ID() == id }) {
		return best
	}
	multiplicities := func(family []metrics.Record) (counts []int64) {
		for _, r := range family {
			counts = append(counts, r.Dmin.Multiplicity)
		}
		return counts
	}
	best = append(slices.Clone(best), family)
	slices.SortStableFunc(best, func(a, b []metrics.Record) int {
		return cmp.Or(byProduct(distancesOf(a), distancesOf(b)), byProduct(multiplicities(b), multiplicities(a)),
			metrics.Compare(a[0], b[0]))
	})
	return best[:min(len(best), s.keep)]
}

func (s *Search) Standing() (string, []metrics.Record) {
	if len(s.Best) == 0 {
		return "placing layers", nil
	}
	return "placing layers", s.Best[0]
}

// CheckTime guesses how long the check of one family takes. A step has twice the
// branches of a binary code's.
func (s *Search) CheckTime(workers int) time.Duration {
	return driver.CheckTime(2*s.couples, 2*len(s.members), workers)
}

// Reserve is for the shards that the end cuts short, of which one may be the best.
func (s *Search) Reserve(run *driver.Run) time.Duration { return 2 * s.CheckTime(run.Workers) }

// Finish checks the proposals that are left, the most promising first, while there is time.
func (s *Search) Finish(_ context.Context, run *driver.Run,
	whole, cut shard.Results[Proposal]) ([]metrics.Record, error) {
	best, waiting := s.Best, s.Waiting
	for _, results := range []shard.Results[Proposal]{whole, cut} {
		for _, number := range slices.Sorted(maps.Keys(results)) {
			if p := results[number]; p.Interleaver != nil {
				waiting = s.enqueue(waiting, p)
			}
		}
	}
	for _, p := range waiting {
		if len(best) == s.keep && byProduct(p.Distances, distancesOf(best[s.keep-1])) > 0 {
			break
		}
		family, err := s.check(run, p, len(best) == 0)
		if driver.Stopped(err) {
			break
		}
		if err == nil {
			best, err = s.admit(best, family), run.Store(family)
		}
		if err != nil {
			return slices.Concat(best...), err
		}
	}
	return slices.Concat(best...), nil
}
