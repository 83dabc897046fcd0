// Package product is the search behind products.Rank. A shard measures one code.
package product

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/btc"
)

// Search is a driver.System, whose budget must not pass the number of candidates.
type Search struct {
	driver.Position
	// Best is the best codes of the judged shards, best first.
	Best []metrics.Record `json:"best"`
	// Measured counts the codes from which Finish chose.
	Measured int `json:"-"`

	candidates []design.Product
	keep       int
}

// New returns the search for the best keep of some candidates.
func New(candidates []design.Product, keep int) *Search {
	return &Search{Position: driver.Position{Version: 1}, candidates: candidates, keep: keep}
}

func (s *Search) Plan(context.Context, *driver.Run) error { return nil }

func (s *Search) Restore(context.Context, *driver.Run) error {
	for _, r := range s.Best {
		if _, ok := system.As[design.Product](r.Design); !ok {
			return driver.ErrDamaged
		}
	}
	return nil
}

func (s *Search) Shard(ctx context.Context, number int) (r metrics.Record, err error) {
	r = metrics.Describe(s.candidates[number])
	r.Dmin, err = btc.Distance(ctx, s.candidates[number])
	return r, err
}

func (s *Search) Sound(number int, r metrics.Record) bool {
	return number < len(s.candidates) && r.Design != nil && r.Design.ID() == s.candidates[number].ID()
}

func (s *Search) Judge(_ *driver.Run, r metrics.Record) ([]metrics.Record, error) {
	s.Best = s.admit(s.Best, r)
	return nil, nil
}

func (s *Search) admit(best []metrics.Record, r metrics.Record) []metrics.Record {
	best = append(slices.Clone(best), r)
	slices.SortStableFunc(best, func(a, b metrics.Record) int { return metrics.Compare(cautious(a), cautious(b)) })
	return best[:min(len(best), s.keep)]
}

func (s *Search) Standing() (string, []metrics.Record) {
	return fmt.Sprintf("measuring the %d products that fit", len(s.candidates)), nil
}

func (s *Search) Reserve(*driver.Run) time.Duration { return 0 }

// Finish stores the best codes. One whose measurement was cut short is not among them.
func (s *Search) Finish(_ context.Context, run *driver.Run,
	whole, _ shard.Results[metrics.Record]) ([]metrics.Record, error) {
	best := s.Best
	for _, number := range slices.Sorted(maps.Keys(whole)) {
		best = s.admit(best, whole[number])
	}
	s.Measured = s.Next + len(whole)
	return best, run.Store(best)
}

// Undercounted is products.Undercounted.
func Undercounted(r metrics.Record) bool {
	distance, _ := nominal(r)
	return distance > 0 && !r.Dmin.CountsExact && r.Dmin.Upper == distance
}

// cautious keeps a count that is only a lower bound from flattering a code.
func cautious(r metrics.Record) metrics.Record {
	if Undercounted(r) {
		_, r.Dmin.Multiplicity = nominal(r)
	}
	return r
}

// nominal is btc.Nominal of a record. It is zero for another system.
func nominal(r metrics.Record) (distance int, multiplicity int64) {
	d, ok := system.As[design.Product](r.Design)
	if !ok {
		return 0, 0
	}
	return btc.Nominal(d)
}
