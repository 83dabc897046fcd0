package figures

import (
	"context"
	"fmt"
	"math"
	"strconv"

	exitcmd "github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/exit"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/exit"
	"github.com/arpsearch/arpsearch/sim"
)

// The Eb/N0 in dB of the paper's histogram, and of its modified EXIT charts.
const priorsEbN0, chartEbN0 = 2, 2.55

// precodedDecoder is the paper's. The stopping rule is ours, and makes the floor several times quicker.
var precodedDecoder = codec.Options{Algorithm: codec.LogMAP, Iterations: 16, Stop: codec.StopAgreement}

// structure is the fractions of a precoder. With a phi of 0 it is the plain turbo code.
type structure struct{ rho, phi float64 }

var (
	plain     = structure{1, 0}
	reference = structure{0.11, 1}
	hybrid    = structure{1, 0.04}
)

// record returns a structure at K=1504 and rate 4/5, for uniform interleaving.
func (s structure) record() metrics.Record {
	turbo, _ := system.Turbo(code("precoded:1504:4/5:plain").Design, system.Plain)
	if s.phi == 0 {
		return described(turbo, "plain")
	}
	precoder := design.Precoder{Rho: s.rho, Phi: s.phi, Interleaver: resolve.RegularPi1(turbo)}
	return described(design.Precoded{Turbo: turbo, Precoder: precoder}, fmt.Sprintf("ρ = %g, φ = %g", s.rho, s.phi))
}

func figuresPrecoded() []figure {
	figures := []figure{{Name: "2", plan: planPriors, untimed: true,
		Shows: "The prior of the first decoder beside a Gaussian; rho 0.11, 2 dB"}}
	for _, sweep := range []struct {
		chart      int
		shows      string
		bler       float64 // which reaches the floor
		structures []structure
	}{
		{4, "the reference structure, by rho", 1e-3, []structure{plain, {0.05, 1}, reference, {0.2, 1}}},
		{7, "the hybrid, by phi", 3e-5, []structure{plain, hybrid, {1, 0.1}, {1, 0.2}}},
		{10, "the composite at rho 0.11, by phi", 1e-3, []structure{plain, reference, {0.11, 0.5}, {0.11, 0.04}}},
		{12, "the composite at phi 0.04, by rho", 1e-4, []structure{plain, hybrid, {0.6, 0.04}, {0.3, 0.04}, reference}},
	} {
		chart := func(c *options) (work, error) { return planChart(c, sweep.structures) }
		rates := func(c *options) (work, error) {
			f := errorRates{subject: "K = 1504, R = 4/5, uniform", bler: sweep.bler}
			settings := sim.Settings{Options: precodedDecoder}
			settings.Uniform = true
			for _, s := range sweep.structures {
				record := s.record()
				f.lines = append(f.lines, line{record.Name, record, settings})
			}
			return f.plan(c)
		}
		figures = append(figures,
			figure{Name: strconv.Itoa(sweep.chart), Shows: "Modified EXIT chart of " + sweep.shows,
				plan: chart, untimed: true},
			figure{Name: strconv.Itoa(sweep.chart + 1), Shows: "BLER of " + sweep.shows, plan: rates})
	}
	return append(figures, figure{Name: "15", Shows: "BLER of the designed hybrid, the plain code and LTE",
		plan: planDesigned})
}

func planDesigned(c *options) (work, error) {
	settings := sim.Settings{Options: precodedDecoder}
	return errorRates{subject: "K = 1504, R = 4/5", bler: 1e-6, lines: []line{
		{"hybrid", code("precoded:1504:4/5:hybrid"), settings},
		{"plain", code("precoded:1504:4/5:plain"), settings},
		{"LTE", code("lte:1504:4/5"), settings},
	}}.plan(c)
}

// charts measures the structures under uniform interleaving, on --frames frames.
func (c *options) charts(ctx context.Context, structures []structure, ebn0 float64, priors bool,
) (exitcmd.Report, error) {
	var records []metrics.Record
	for _, s := range structures {
		records = append(records, s.record())
	}
	decoder := c.settings(sim.Settings{Options: precodedDecoder})
	o := exit.ChartOptions{EbN0: ebn0, Uniform: true, Iterations: decoder.Iterations,
		Frames: int(min(c.simulation.Limit.Frames, math.MaxInt32))}
	return exitcmd.Measure(ctx, c.App, records, o, decoder.Algorithm, priors)
}

func planChart(c *options, structures []structure) (work, error) {
	return func(ctx context.Context, r *results) (*plot.Figure, error) {
		report, err := c.charts(ctx, structures, chartEbN0, false)
		if err != nil {
			return nil, err
		}
		r.Charts = append(r.Charts, report)
		picture := report.Figure()
		picture.Title = fmt.Sprintf("K = 1504, R = 4/5, %g dB", chartEbN0)
		return &picture, nil
	}, nil
}

func planPriors(c *options) (work, error) {
	return func(ctx context.Context, r *results) (*plot.Figure, error) {
		report, err := c.charts(ctx, []structure{reference}, priorsEbN0, true)
		if err != nil {
			return nil, err
		}
		r.Charts = append(r.Charts, report)
		measured := plot.Line{Label: "measured"}
		for _, p := range report.Charts[0].Priors {
			measured.Points = append(measured.Points, plot.XY{X: p.LLR, Y: p.Density})
		}
		picture := plot.Densities([]plot.Line{measured, {Label: "Gaussian", Points: gaussianLike(measured.Points)}})
		picture.Title = fmt.Sprintf("ρ = %g, %d dB", reference.rho, priorsEbN0)
		return &picture, nil
	}, nil
}

// gaussianLike returns the normal density that has the mean and the variance of one on an even grid.
func gaussianLike(density []plot.XY) []plot.XY {
	var mass, mean, variance float64
	for _, p := range density {
		mass, mean = mass+p.Y, mean+p.X*p.Y
	}
	mean /= mass
	for _, p := range density {
		variance += (p.X - mean) * (p.X - mean) * p.Y / mass
	}
	normal := make([]plot.XY, len(density))
	for i, p := range density {
		normal[i] = plot.XY{X: p.X, Y: math.Exp(-(p.X-mean)*(p.X-mean)/(2*variance)) / math.Sqrt(2*math.Pi*variance)}
	}
	return normal
}
