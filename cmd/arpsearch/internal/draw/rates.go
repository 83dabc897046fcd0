package draw

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/results"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/theory"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/sim"
)

// RateStyle says what a figure of error rates shows.
type RateStyle struct {
	Measure          plot.Measure
	SNR              plot.SNR
	Labels           []string
	NoFloor, NoLimit bool
}

// Rates draws the curves of r. It measures the designs whose floor it needs.
func Rates(ctx context.Context, a *app.App, r results.Set, style RateStyle) (plot.Figure, error) {
	labels, _ := r.Legends()
	if err := Relabel(labels, style.Labels); err != nil {
		return plot.Figure{}, err
	}
	lines := make([]plot.RateCurve, len(r.Curves))
	for i, c := range r.Curves {
		lines[i] = style.Line(labels[i], c)
		if lines[i].Points == nil && len(c.Points) > 0 {
			return plot.Figure{}, bad.Inputf("the table of %s lacks a column that this plot needs: %s, or %s",
				labels[i], map[plot.SNR]string{plot.EbN0: "Eb/N0", plot.EsN0: "Es/N0"}[style.SNR],
				map[plot.Measure]string{plot.BLER: "BLER", plot.BER: "BER"}[style.Measure])
		}
		if c.Design == "" {
			continue
		}
		at := r.IndexOf(c.Design)
		if at < 0 {
			a.Status.Printf("the design of %s is not in %s, so it has no predicted lines",
				cmp.Or(c.Name, c.Design), a.DBPath())
			continue
		}
		record, offset := &r.Records[at], 0.0
		if style.SNR == plot.EsN0 && len(c.Points) > 0 {
			offset = c.Points[0].EsN0 - c.Points[0].EbN0
		}
		hasFloor, hasLimit := theory.Predictable(c.Settings)
		if hasFloor && !style.NoFloor {
			measured, err := a.Study().Checked(ctx, *record)
			if err != nil {
				return plot.Figure{}, err
			}
			*record = measured
			prediction, err := theory.Predict(ctx, measured, c.Settings)
			if err != nil {
				return plot.Figure{}, err
			}
			if floor := style.floor(prediction, offset); comesNear(floor, lines[i].Points) {
				lines[i].Floor, lines[i].Terms = floor, len(prediction.Union.Terms)
			}
		}
		if hasLimit && !style.NoLimit && style.Measure == plot.BLER {
			k, n := record.Design.Size()
			lines[i].Limit = func(bler float64) float64 { return bound.NormalApproximation(k, n, bler) + offset }
		}
	}
	return plot.ErrorRates(lines, style.SNR, style.Measure), nil
}

// SaveRates draws fresh results for --plot, unless path is empty. After an
// interrupt it draws what was measured, without the floors that take more work.
func SaveRates(ctx context.Context, a *app.App, path string, records []metrics.Record, curves []sim.Curve, snr plot.SNR,
) error {
	if path == "" {
		return nil
	}
	r := results.Set{Curves: curves}
	for _, record := range records {
		r.Add(record)
	}
	figure, err := Rates(ctx, a, r, RateStyle{Measure: plot.BLER, SNR: snr, NoFloor: ctx.Err() != nil})
	if err != nil {
		return err
	}
	return figure.Save(path)
}

// floor returns the union bound against an SNR that is Eb/N0 plus offset. It is
// NaN where the waterfall rules.
func (s RateStyle) floor(p bound.Prediction, offset float64) func(snr float64) float64 {
	return func(snr float64) float64 {
		switch ebn0 := snr - offset; {
		case !p.OnFloor(ebn0):
			return math.NaN()
		case s.Measure == plot.BER:
			return p.Union.BER(ebn0)
		default:
			return p.Union.BLER(ebn0)
		}
	}
}

// comesNear reports whether a floor is within two decades of some point. One
// further down explains nothing of the curve, and would squeeze it into a corner.
func comesNear(floor func(snr float64) float64, points []plot.RatePoint) bool {
	const near = 100
	return slices.ContainsFunc(points, func(p plot.RatePoint) bool { return near*floor(p.SNR) >= cmp.Or(p.Rate, p.High) })
}

// Line returns the points of a curve that have the measure and the SNR.
func (s RateStyle) Line(label string, c sim.Curve) plot.RateCurve {
	line := plot.RateCurve{Label: label}
	for _, p := range c.Points {
		point := plot.RatePoint{SNR: p.EbN0, Rate: p.BLER, Low: p.Low, High: p.High, Estimated: p.Estimated()}
		if s.SNR == plot.EsN0 {
			point.SNR = p.EsN0
		}
		// Bit errors come in blocks, so the BER is known no better than the BLER.
		// With no errors, the bound on the BLER is one on the BER too.
		if s.Measure == plot.BER && p.BLER != 0 {
			point.Rate, point.Low, point.High = p.BER, p.Low*p.BER/p.BLER, p.High*p.BER/p.BLER
		}
		if math.IsNaN(point.SNR) || math.IsNaN(point.Rate) {
			continue
		}
		if p.Method == sim.Quoted {
			point.Low, point.High = point.Rate, point.Rate
		}
		if p.Method == sim.SplittingBound {
			point.Bound, point.High = true, point.Rate
		}
		line.Points = append(line.Points, point)
	}
	return line
}
