package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/sim"
)

// rateStyle says what a figure of error rates shows.
type rateStyle struct {
	measure          plot.Measure
	snr              plot.SNR
	labels           []string
	noFloor, noLimit bool
}

func newRatePlot(a *app, kind string, measure plot.Measure) *cobra.Command {
	cmd := &cobra.Command{
		Use:   kind + " DESIGN...",
		Short: string(measure) + " against the SNR, with intervals and predictions",
		Long: `Draw the error rates that simulate and compare have stored for designs, or those in a file of their
--json output. Bars are 95% intervals, and a point without errors is drawn as its upper bound.

For BPSK and QPSK a dashed line is the union bound of the lightest codewords, drawn where it lies
above the predicted waterfall. A dotted one is the normal approximation to the block error rate of
the best code of that size. Both are estimates.`,
		Example: fmt.Sprintf(`  arpsearch plot %[1]s best:96:2/3 lte:96:2/3 --label ours --label LTE -o %[1]s.pdf
  arpsearch simulate lte:40 --ebn0 0:1:4 --json | arpsearch plot %[1]s - --snr esn0`, kind),
	}
	var (
		flags   = designFlags(cmd)
		style   = rateStyle{measure: measure}
		numbers []int
	)
	parsedVar(cmd, &style.snr, parseAxis, "snr", "the x `AXIS`: ebn0 (the default) or esn0")
	completeFlag(cmd, "snr", "ebn0", "esn0")
	cmd.Flags().BoolVar(&style.noFloor, "no-floor", false, "leave out the predicted floor")
	cmd.Flags().BoolVar(&style.noLimit, "no-limit", false, "leave out the finite-length limit")
	labelsVar(cmd, &style.labels)
	curvesVar(cmd, &numbers)
	return a.drawing(cmd, func(ctx context.Context, args []string) (plot.Figure, error) {
		r, err := a.results(flags, args)
		if err != nil {
			return plot.Figure{}, err
		}
		for _, record := range r.records {
			if len(r.curves) > 0 && !r.simulated(record) {
				a.status.Printf("%s is left out, as it has no error rates; simulate it first", labelOf(record))
			}
		}
		if err := r.choose(numbers); err != nil {
			return plot.Figure{}, err
		}
		if len(r.curves) > len(r.records) && len(r.curves) > 1 && numbers == nil {
			a.status.Printf("--curves chooses among these:%s", r.listCurves())
		}
		return a.ratesFigure(ctx, r, style)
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

// ratesFigure draws the curves of r. It measures the designs whose floor it needs.
func (a *app) ratesFigure(ctx context.Context, r results, style rateStyle) (plot.Figure, error) {
	labels, _ := r.legends()
	if err := relabel(labels, style.labels); err != nil {
		return plot.Figure{}, err
	}
	lines := make([]plot.RateCurve, len(r.curves))
	for i, c := range r.curves {
		lines[i] = style.line(labels[i], c)
		at := r.indexOf(c.Design)
		if at < 0 {
			a.status.Printf("the design of %s is not in %s, so it has no predicted lines", cmp.Or(c.Name, c.Design), a.dbPath())
			continue
		}
		record, offset := &r.records[at], 0.0
		if style.snr == plot.EsN0 && len(c.Points) > 0 {
			offset = c.Points[0].EsN0 - c.Points[0].EbN0
		}
		hasFloor, hasLimit := predictable(c.Settings)
		if hasFloor && !style.noFloor {
			measured, err := a.measured(ctx, *record)
			if err != nil {
				return plot.Figure{}, err
			}
			*record = measured
			prediction, err := predictionOf(ctx, measured, c.Settings)
			if err != nil {
				return plot.Figure{}, err
			}
			lines[i].Floor, lines[i].Terms = style.floor(prediction, offset), len(prediction.Union.Terms)
		}
		if hasLimit && !style.noLimit && style.measure == plot.BLER {
			k, n := record.Design.Size()
			lines[i].Limit = func(bler float64) float64 { return bound.NormalApproximation(k, n, bler) + offset }
		}
	}
	return plot.ErrorRates(lines, style.snr, style.measure), nil
}

// saveRates draws fresh results for --plot, unless path is empty. After an
// interrupt it draws what was measured, without the floors that take more work.
func (a *app) saveRates(ctx context.Context, path string, records []metrics.Record, curves []sim.Curve, snr plot.SNR) error {
	if path == "" {
		return nil
	}
	r := results{curves: curves}
	for _, record := range records {
		r.add(record)
	}
	figure, err := a.ratesFigure(ctx, r, rateStyle{measure: plot.BLER, snr: snr, noFloor: ctx.Err() != nil})
	if err != nil {
		return err
	}
	return figure.Save(path)
}

// floor returns the union bound against an SNR that is Eb/N0 plus offset. It is
// NaN where the waterfall rules.
func (s rateStyle) floor(p bound.Prediction, offset float64) func(snr float64) float64 {
	return func(snr float64) float64 {
		switch ebn0 := snr - offset; {
		case !p.OnFloor(ebn0):
			return math.NaN()
		case s.measure == plot.BER:
			return p.Union.BER(ebn0)
		default:
			return p.Union.BLER(ebn0)
		}
	}
}

// line returns the measured points of a curve.
func (s rateStyle) line(label string, c sim.Curve) plot.RateCurve {
	line := plot.RateCurve{Label: label}
	for _, p := range c.Points {
		point := plot.RatePoint{SNR: p.EbN0, Rate: p.BLER, Low: p.Low, High: p.High}
		if s.snr == plot.EsN0 {
			point.SNR = p.EsN0
		}
		// Bit errors come in blocks, so the BER is known no better than the BLER.
		// With no errors, the bound on the BLER is one on the BER too.
		if s.measure == plot.BER && p.BLER > 0 {
			point.Rate, point.Low, point.High = p.BER, p.Low*p.BER/p.BLER, p.High*p.BER/p.BLER
		}
		line.Points = append(line.Points, point)
	}
	return line
}
