package plot

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/draw"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/results"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/selection"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/export"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/study"
)

func newInterleaverPlot(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "interleaver [DESIGN]",
		Aliases: []string{"scatter"},
		Short:   "Pi(i) against i",
		Example: `  arpsearch plot interleaver lte:1504 -o scatter.pdf
  arpsearch plot interleaver table.txt`,
		Args: cobra.MaximumNArgs(1),
	}
	flags := option.Design(cmd)
	return drawing(a, cmd, func(_ context.Context, args []string) (plot.Figure, error) {
		records, err := a.DesignsOrPermutation(cmd, flags, args)
		if err != nil {
			return plot.Figure{}, err
		}
		if len(records) > 1 {
			return plot.Figure{}, bad.Inputf("%s holds %d designs, and a scatter shows one", args[0], len(records))
		}
		pi, err := export.Permutation(records[0].Design)
		if err != nil {
			return plot.Figure{}, err
		}
		return plot.Interleaver(pi), nil
	})
}

func newSpectrumPlot(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "spectrum DESIGN...",
		Short: "The number of codewords of each low weight",
		Long: `Draw the first terms of distance spectra. Terms that are not on record get the standard check, whose
counts may be lower bounds; 'arpsearch eval --exact --terms N --save' puts proven ones on record.`,
		Example: `  arpsearch plot spectrum r1-167413:6:48:2/3 lte:48:2/3 --terms 5`,
	}
	var (
		flags  = option.Design(cmd)
		terms  = 4
		limit  time.Duration
		labels []string
	)
	option.Var(cmd, &terms, option.Count, "terms", "draw the first `N` terms (default 4)")
	option.DurationVar(cmd, &limit, "time", "look for the codewords of each design for at most this `TIME`")
	option.Group(cmd, "Curves", "terms time")
	labelsVar(cmd, &labels)
	return drawing(a, cmd, func(ctx context.Context, args []string) (plot.Figure, error) {
		records, err := a.Designs(flags, args)
		names := make([]string, len(records))
		for i, r := range records {
			names[i] = results.LegendOf(r.Name, r.Design.ID())
		}
		err = cmp.Or(err, draw.Relabel(names, labels))
		for i := 0; i < len(records) && err == nil; i++ {
			records[i], err = withSpectrum(ctx, a, records[i], terms, limit)
			records[i].Name = names[i]
		}
		if err != nil {
			return plot.Figure{}, err
		}
		return draw.Spectrum(records, terms), nil
	})
}

// withSpectrum returns r with all that is on record, and with as many terms as
// the standard check finds in the time.
func withSpectrum(ctx context.Context, a *app.App, r metrics.Record, terms int, limit time.Duration,
) (metrics.Record, error) {
	ctx, cancel := app.Within(ctx, limit)
	defer cancel()
	e, err := a.Study().Evaluate(ctx, r, study.EvalOptions{Terms: terms, NoStore: true})
	if errors.Is(err, context.DeadlineExceeded) && e.Record.Measured() {
		err = nil
	}
	return e.Record, err
}

func newTradeoffPlot(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "tradeoff",
		Aliases: []string{"pareto"},
		Short:   "Distance against span and girth, for the stored designs of one size",
		Example: `  arpsearch plot tradeoff --k 1504 --rate 4/5`,
		Args:    cobra.NoArgs,
	}
	chosen := selection.Add(a, cmd, 0)
	return drawing(a, cmd, func(context.Context, []string) (plot.Figure, error) {
		records, err := chosen.Records()
		if err != nil {
			return plot.Figure{}, err
		}
		return draw.Tradeoff(records)
	})
}
