package finder

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/search/product"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
	"github.com/arpsearch/arpsearch/search/products"
)

const (
	// usualProducts is how many are measured without a time or a budget.
	usualProducts = 16
	shownProducts = 5
)

type productSearch struct{ search.Settings }

func (s productSearch) keep() int { return cmp.Or(s.Keep, shownProducts) }

func (s productSearch) validate() error {
	if s.Keep < 0 {
		return bad.Inputf("%d designs to keep are out of range; keep 1 or more", s.Keep)
	}
	_, err := products.Fitting(s.K, s.Rate)
	return err
}

func (s productSearch) find(ctx context.Context, f Finder, o driver.Options) ([]metrics.Record, error) {
	fitting, err := products.Fitting(s.K, s.Rate)
	if err != nil {
		return nil, err
	}
	if o.Budget == 0 && o.Time == 0 {
		o.Budget = max(usualProducts, s.keep())
	}
	o.Budget = min(cmp.Or(o.Budget, len(fitting)), len(fitting))
	for number := range o.Outcomes {
		if number >= o.Budget {
			delete(o.Outcomes, number)
		}
	}
	var last *product.Search
	found, err := f.run(stage{
		k:        s.K,
		identity: fmt.Appendf(nil, `{"product":%d,"rate":"%v","keep":%d}`, s.K, s.Rate, s.keep()),
		name:     func(d design.Design) string { return fmt.Sprint("btc:", d) },
		search: func(o driver.Options) ([]metrics.Record, error) {
			last = product.New(fitting, s.keep())
			return driver.Search(ctx, last, o)
		},
	}, o)
	if errors.Is(err, driver.ErrNothingFound) {
		return nil, fmt.Errorf("%w: the time ran out before one code was measured; give more --time", err)
	}
	if len(found) > 0 && last.Measured < len(fitting) {
		f.notice("K=%d: %d products fit, and the %d most promising were measured; --budget or --time takes more",
			s.K, len(fitting), last.Measured)
	}
	return found, err
}

func (s productSearch) plan(ctx context.Context, o driver.Options) (Planned, error) {
	plan, err := driver.Plan(ctx, product.New(nil, s.keep()), o)
	return Planned{Request{Settings: s.Settings, Product: true}, plan}, err
}

// runShard has nothing to do where a budget passes the number of products that fit.
func (s productSearch) runShard(ctx context.Context, plan []byte, number int) ([]byte, error) {
	fitting, err := products.Fitting(s.K, s.Rate)
	if err != nil || number >= len(fitting) {
		return []byte("{}"), err
	}
	return driver.RunShard(ctx, product.New(fitting, s.keep()), plan, number)
}

// firstResult is nothing, since this search ends on time even without a design.
func (productSearch) firstResult(int) time.Duration { return 0 }
