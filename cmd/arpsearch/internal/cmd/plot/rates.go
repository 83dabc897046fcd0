package plot

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/draw"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/results"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/cell"
)

func newRatePlot(a *app.App, kind string, measure plot.Measure) *cobra.Command {
	cmd := &cobra.Command{
		Use:   kind + " DESIGN...",
		Short: string(measure) + " against the SNR, with intervals and predictions",
		Long: `Draw the error rates that simulate and compare have stored for designs, or those in a file: their
output, AFF3CT's result table, or a CSV with the headings Eb/N0 and BLER or BER.
Bars are 95% intervals, and a point without errors is drawn as its upper bound.
Estimates of rare events are hollow, on a dash-dotted line.

For BPSK and QPSK a dashed line is the union bound of the lightest codewords, drawn where it lies
above the predicted waterfall, if it comes within two decades of the curve. A dotted one is the
normal approximation to the block error rate of the best code of that size. Both are estimates.`,
		Example: fmt.Sprintf(`  arpsearch plot %[1]s best:96:2/3 lte:96:2/3 --label ours --label LTE -o %[1]s.pdf
  arpsearch simulate lte:40 --ebn0 0:1:4 --json | arpsearch plot %[1]s - --snr esn0`, kind),
	}
	var (
		flags   = option.Design(cmd)
		style   = draw.RateStyle{Measure: measure}
		numbers []int
		target  float64
	)
	option.Var(cmd, &style.SNR, parseAxis, "snr", "the x `AXIS`: ebn0 (the default) or esn0")
	option.Complete(cmd, "snr", "ebn0", "esn0")
	cmd.Flags().BoolVar(&style.NoFloor, "no-floor", false, "leave out the predicted floor")
	cmd.Flags().BoolVar(&style.NoLimit, "no-limit", false, "leave out the finite-length limit")
	option.Var(cmd, &target, option.ErrorRate, "bler",
		"first follow the curves down to this `BLER`, below 1e-5, as simulate --rare does")
	labelsVar(cmd, &style.Labels)
	results.CurvesVar(cmd, &numbers)
	option.Group(cmd, "Curves", "snr no-floor no-limit bler")
	return drawing(a, cmd, func(ctx context.Context, args []string) (plot.Figure, error) {
		r, err := results.Read(a, flags, args)
		if err != nil {
			return plot.Figure{}, err
		}
		if len(r.Curves) == 0 {
			err = r.Deepen(ctx, a, target, true)
		}
		if err != nil {
			return plot.Figure{}, err
		}
		for _, record := range r.Records {
			if len(r.Curves) > 0 && !r.Simulated(record) {
				a.Status.Printf("%s is left out, as it has no error rates; simulate it first", cell.Label(record))
			}
		}
		if err := r.Choose(numbers); err != nil {
			return plot.Figure{}, err
		}
		if r.HasVariants() && numbers == nil {
			for line := range strings.SplitSeq("--curves chooses among these:"+r.ListCurves(), "\n") {
				a.Status.Printf("%s", line)
			}
		}
		if err := r.Deepen(ctx, a, target, false); err != nil {
			return plot.Figure{}, err
		}
		return draw.Rates(ctx, a, r, style)
	})
}

func parseAxis(text string) (plot.SNR, error) {
	switch strings.ReplaceAll(strings.ToLower(text), "/", "") {
	case "ebn0":
		return plot.EbN0, nil
	case "esn0":
		return plot.EsN0, nil
	}
	return 0, bad.Inputf("it must be ebn0 or esn0")
}
