package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/btc"
	"github.com/arpsearch/arpsearch/search/products"
)

const (
	// usualProducts is how many are measured without --time or --budget.
	usualProducts = 16
	shownProducts = 5
	// productBER is where their bounds are compared, as in the btc tables.
	productBER = 1e-11
)

// offerProducts adds --product to search, which then does nothing else.
func (s *searching) offerProducts(cmd *cobra.Command) {
	wanted, otherwise := cmd.Flags().Bool("product", false, "rank the block turbo codes that fit; a shard of --budget is one code"), cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if !*wanted {
			return otherwise(cmd, args)
		}
		// As in any search without --confirm, --frames and --errors limit nothing.
		own := []string{"product", "k", "rate", "time", "budget", "limit", "format", "frames", "errors"}
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			if f.Changed && !slices.Contains(own, f.Name) {
				err = bad.Inputf("--%s does not apply to --product, which takes --k, --rate, --limit, --time and --budget", f.Name)
			}
		})
		if err == nil && (len(s.sizes) == 0 || s.options.Rate == design.Rate{}) {
			err = bad.Inputf("give --k and --rate, such as --k 1272 --rate 1/2")
		}
		if err != nil {
			return err
		}
		return s.runProducts(cmd.Context())
	}
}

// runProducts ranks each size in turn. Among several, one that nothing fits is
// named and skipped.
func (s *searching) runProducts(ctx context.Context) (err error) {
	var ranked []metrics.Record
	for i := 0; i < len(s.sizes) && err == nil; i++ {
		var found []metrics.Record
		found, err = s.rankProducts(ctx, s.sizes[i])
		if ranked = append(ranked, found...); errors.Is(err, bad.ErrInput) && (len(ranked) > 0 || i+1 < len(s.sizes)) {
			s.status.Printf("skipping a size: %v", err)
			err = nil
		}
	}
	if len(ranked) == 0 {
		return cmp.Or(err, errors.New("the time ran out before one code was measured; give more --time"))
	}
	store, failure := s.writeDB()
	if failure == nil {
		_, failure = store.Put(ranked...)
	}
	if s.json || s.format == term.CSV {
		return errors.Join(s.printRecords(ranked, s.format), failure, err)
	}
	return errors.Join(term.Write(s.stdout, s.format, productRanking(ranked)), failure, err)
}

func (s *searching) rankProducts(ctx context.Context, k int) ([]metrics.Record, error) {
	fitting, err := products.Fitting(k, s.options.Rate)
	if err != nil {
		return nil, err
	}
	keep, budget := cmp.Or(s.options.Keep, shownProducts), len(fitting)
	if s.options.Budget > 0 || s.options.Time == 0 {
		budget = min(budget, cmp.Or(s.options.Budget, max(usualProducts, keep)))
	}
	ctx, cancel := within(ctx, s.options.Time)
	defer cancel()
	var done atomic.Int64
	found, err := products.Rank(ctx, fitting[:budget], s.workers, func() {
		s.status.Progress("K=%d  %d of %d products measured", k, done.Add(1), budget)
	})
	if len(found) < len(fitting) {
		s.status.Printf("K=%d: %d products fit, and the %d most promising were measured; --budget or --time takes more", k, len(fitting), len(found))
	}
	found = found[:min(len(found), keep)]
	for i := range found {
		found[i].Name, found[i].Origin = fmt.Sprint("btc:", found[i].Design), s.origin(nil)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		err = nil
	}
	return found, err
}

func productRanking(records []metrics.Record) term.Table {
	table := term.Table{
		Header: []string{"name", "K", "N", "K/N", "dmin", "mult", "Eb/N0"},
		Notes:  []string{fmt.Sprintf("Eb/N0 is an estimate in dB for BER %g, from the union bound of the lightest words. It says nothing of the waterfall.", productBER)},
	}
	if slices.ContainsFunc(records, hasBounds) {
		table.Notes = append(table.Notes, boundsNote, "Where there were too many words to try, the rank and Eb/N0 take the count without stuffing.")
	}
	for _, r := range records {
		d := r.Design.(design.Product)
		k, n := d.Size()
		ebn0 := btc.EbN0(d, r.Dmin, productBER)
		if d.Punctured > 0 && !r.Dmin.CountsExact || products.Undercounted(r) {
			ebn0 = max(ebn0, btc.NominalEbN0(d, productBER))
		}
		table.Add(r.Name, k, n, fmt.Sprintf("%.3f", design.RateOf(d).Float()), distanceCell(r), multiplicityCell(r), fmt.Sprintf("%.2f", ebn0))
	}
	return table
}
