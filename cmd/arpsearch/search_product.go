package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/btc"
	"github.com/arpsearch/arpsearch/search/products"
)

// productBER is where the bounds of products are compared, as in the btc tables.
const productBER = 1e-11

// productFlags adds --product. The function that it returns refuses the flags that
// have no meaning beside it, once they are parsed.
func (s *searching) productFlags(cmd *cobra.Command) (settle func() error) {
	cmd.Flags().BoolVar(&s.product, "product", false,
		"rank the block turbo codes that fit; a shard of --budget is one code")
	// As in any search without --confirm, --frames and --errors limit nothing.
	own := []string{
		"product", "k", "rate", "time", "budget", "limit", "resume", "format", "frames", "errors",
		"slurm", "slurm-dir", "sbatch", "dry-run",
	}
	return func() (err error) {
		if !s.product {
			return nil
		}
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			if f.Changed && !slices.Contains(own, f.Name) {
				err = bad.Inputf("--%s does not apply to --product, which takes --k, --rate, --limit, "+
					"--time, --budget, --resume and --slurm", f.Name)
			}
		})
		if err == nil && (len(s.sizes) == 0 || s.options.Rate == design.Rate{}) {
			err = bad.Inputf("give --k and --rate, such as --k 1272 --rate 1/2")
		}
		return err
	}
}

func productRanking(records []metrics.Record) term.Table {
	table := term.Table{
		Header: []string{"name", "K", "N", "K/N", "dmin", "mult", "Eb/N0"},
		Notes: []string{fmt.Sprintf("Eb/N0 is an estimate in dB for BER %g, from the union bound of the "+
			"lightest words, or from the predicted waterfall where that comes later.", productBER)},
	}
	if slices.ContainsFunc(records, hasBounds) {
		table.Notes = append(table.Notes, boundsNote,
			"Where there were too many words to try, the rank and Eb/N0 take the count without stuffing.")
	}
	for _, r := range records {
		d := r.Design.(design.Product)
		k, n := d.Size()
		ebn0 := btc.EbN0(d, r.Dmin, productBER)
		if d.Punctured > 0 && !r.Dmin.CountsExact || products.Undercounted(r) {
			ebn0 = max(ebn0, btc.NominalEbN0(d, productBER))
		}
		table.Add(r.Name, k, n, fmt.Sprintf("%.3f", design.RateOf(d).Float()),
			distanceCell(r), multiplicityCell(r), fmt.Sprintf("%.2f", ebn0))
	}
	return table
}
