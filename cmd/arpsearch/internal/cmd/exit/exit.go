// Package exit is the command arpsearch exit.
package exit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/draw"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/exit"
)

// chartKind is a value of --chart.
type chartKind string

const (
	ordinaryChart chartKind = "ordinary"
	modifiedChart chartKind = "modified"
	priorsChart   chartKind = "priors"
)

// options is one run of exit.
type options struct {
	*app.App
	settings   exit.ChartOptions
	ebn0       []float64
	kind       chartKind
	decoder    codec.Algorithm
	rhos, phis []float64
	format     term.Format
	picture    string
}

// Report is the JSON of exit.
type Report struct {
	Chart      chartKind       `json:"chart"`
	Decoder    codec.Algorithm `json:"decoder"`
	Frames     int             `json:"frames"`
	Iterations int             `json:"iterations"`
	Uniform    bool            `json:"uniform"`
	Charts     []Measured      `json:"charts"`
}

// Measured is the chart of one design at one Eb/N0.
type Measured struct {
	Design string `json:"design"`
	Label  string `json:"label"`
	// Rho and Phi are the fractions of positions that are in fact taken.
	Structure string  `json:"structure"`
	Rho       float64 `json:"rho"`
	Phi       float64 `json:"phi"`
	EbN0      float64 `json:"ebn0_db"`
	// Threshold is that of exit.Threshold, for a plain turbo code that has one.
	Threshold *float64 `json:"threshold_db,omitempty"`
	exit.Chart
	Shortfall float64 `json:"shortfall"`
	// Best marks the least shortfall among several at one Eb/N0.
	Best bool `json:"best"`

	code design.Precoded
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	c := &options{App: a}

	cmd := &cobra.Command{
		Use:   "exit [DESIGN...]",
		Short: "Measure EXIT charts, and choose a precoder from them",
		Long: `Measure the information that the decoders of a turbo or precoded code exchange, on BPSK and AWGN.

  ordinary  transfer curves on Gaussian priors; the default for turbo codes that send all their data
  modified  the real receiver, iteration by iteration; the default for all others
  priors    the distribution of what the first decoder starts from

Of several designs, the one whose chart ends nearest (1, 1) is marked as the best. --try-rho and
--try-phi put each of several precoders in front of each design.`,
		Example: `  arpsearch exit r1-167413:6:1504:4/5 --plot exit.svg
  arpsearch exit lte:1504:4/5 --try-rho 0,0.05,0.11,0.2 --uniform --decoder logmap --ebn0 2.55`,
		GroupID: app.GroupSimulate,
	}
	flags := option.Design(cmd)
	option.Var(cmd, &c.ebn0, option.SNRs, "ebn0",
		"Eb/N0 in `DB`: 1.5, 1,2 or START:STEP:STOP (default the first turbo code's threshold)")
	option.Var(cmd, &c.kind, option.Lowered, "chart", "the `KIND`: ordinary, modified or priors")
	option.Var(cmd, &c.rhos, parseFractions, "try-rho",
		"compare these `FRACTIONS` of selected positions, such as 0,0.05,0.11")
	option.Var(cmd, &c.phis, parseFractions, "try-phi", "compare these `FRACTIONS` of them that are replaced")
	option.Var(cmd, &c.decoder, option.Lowered, "decoder",
		"the `DECODER`: fixed (scaled Max-Log-MAP, the default) or logmap")
	option.Var(cmd, &c.settings.Frames, option.Count, "frames",
		"measure `N` frames (default 1000, fewer for K above 2000)")
	option.Var(cmd, &c.settings.Iterations, option.Count, "iterations", "follow `N` iterations (default 16)")
	cmd.Flags().BoolVar(&c.settings.Uniform, "uniform", false,
		"replace the interleavers by random ones, new for every 16 frames")
	option.Complete(cmd, "chart", string(ordinaryChart), string(modifiedChart), string(priorsChart))
	option.Complete(cmd, "decoder", string(codec.Fixed), string(codec.LogMAP))
	draw.PlotVar(a, cmd, &c.picture, "")
	option.FormatVar(cmd, &c.format)
	option.Group(cmd, "Chart", "ebn0 chart try-rho try-phi decoder frames iterations uniform")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		records, err := a.Designs(flags, args)
		if err != nil {
			return err
		}
		report, err := c.measure(cmd.Context(), records)
		if err != nil {
			return err
		}
		if a.JSON {
			err = a.PrintJSON(report)
		} else {
			err = term.Write(a.Stdout, c.format, report.Tables(c.format)...)
		}
		if err != nil || c.picture == "" {
			return err
		}
		return report.Figure().Save(c.picture)
	}
	return cmd
}

// Measure makes the modified charts of some designs at o.EbN0, or the densities of their priors.
// A record's name is its label.
func Measure(ctx context.Context, a *app.App, records []metrics.Record, o exit.ChartOptions,
	decoder codec.Algorithm, priors bool) (Report, error) {
	c := &options{App: a, settings: o, ebn0: []float64{o.EbN0}, kind: modifiedChart, decoder: decoder}
	if priors {
		c.kind = priorsChart
	}
	return c.measure(ctx, records)
}

func parseFractions(text string) (all []float64, err error) {
	for word := range strings.SplitSeq(text, ",") {
		x, err := resolve.ParseFraction(word)
		if err != nil {
			return nil, err
		}
		all = append(all, x)
	}
	return all, nil
}

// candidates returns a chart to fill for the design, or one for each precoder to try.
func (c *options) candidates(r metrics.Record) ([]Measured, error) {
	p, precoded := system.As[design.Precoded](r.Design)
	t, plain := system.Turbo(r.Design, system.Equivalent)
	if !precoded && !plain {
		return nil, bad.Inputf("EXIT charts are for turbo and precoded codes, and this design is of system %s",
			r.Design.System())
	}
	name := cmp.Or(r.Name, r.Design.ID())
	if c.rhos == nil && c.phis == nil {
		if plain {
			p = design.Unprecoded(t)
		}
		return []Measured{{Design: r.Design.ID(), Label: name, code: p}}, nil
	}
	if plain {
		p = design.Precoded{Turbo: t, Precoder: design.Precoder{Rho: 1, Phi: 1, Interleaver: resolve.RegularPi1(t)}}
	}
	var all []Measured
	for i := range max(len(c.rhos), 1) {
		for j := range max(len(c.phis), 1) {
			tried, label := p, []string{name}
			tried.Precoder.Grid = 0
			if c.rhos != nil {
				tried.Precoder.Rho, tried.Precoder.Select = c.rhos[i], ""
				label = append(label, fmt.Sprint("rho=", c.rhos[i]))
			}
			if c.phis != nil {
				tried.Precoder.Phi, tried.Precoder.Precode = c.phis[j], ""
				label = append(label, fmt.Sprint("phi=", c.phis[j]))
			}
			if err := tried.Validate(); err != nil {
				return nil, bad.Inputf("%s: %w", strings.Join(label[1:], " "), err)
			}
			all = append(all, Measured{Design: tried.ID(), Label: strings.Join(label, " "), code: tried})
		}
	}
	return all, nil
}

func (c *options) measure(ctx context.Context, records []metrics.Record) (Report, error) {
	var candidates []Measured
	for _, r := range records {
		more, err := c.candidates(r)
		if err != nil {
			return Report{}, err
		}
		for _, candidate := range more {
			if len(records) == 1 && len(more) > 1 {
				candidate.Label = strings.TrimPrefix(candidate.Label, cmp.Or(r.Name, r.Design.ID())+" ")
			}
			candidates = append(candidates, candidate)
		}
	}
	report, err := c.prepare(ctx, candidates)
	if err != nil {
		return report, err
	}
	chartOf := exit.Modified
	if report.Chart == ordinaryChart {
		chartOf = exit.Ordinary
	}
	for _, c.settings.EbN0 = range c.ebn0 {
		first := len(report.Charts)
		for _, chart := range candidates {
			c.Status.Progress("%s at %g dB", chart.Label, c.settings.EbN0)
			if chart.Chart, err = chartOf(ctx, chart.code, c.settings); err != nil {
				return report, err
			}
			chart.EbN0, chart.Shortfall = math.Round(c.settings.EbN0*1e9)/1e9, chart.Chart.Shortfall()
			report.Charts = append(report.Charts, chart)
		}
		if rivals := report.Charts[first:]; len(rivals) > 1 && report.Chart != priorsChart {
			least := slices.MinFunc(rivals,
				func(a, b Measured) int { return cmp.Compare(a.Shortfall, b.Shortfall) }).Shortfall
			rivals[slices.IndexFunc(rivals, func(r Measured) bool { return r.Shortfall == least })].Best = true
		}
	}
	return report, nil
}

// prepare describes the candidates, and settles the options that depend on them.
func (c *options) prepare(ctx context.Context, candidates []Measured) (Report, error) {
	const usualBits = 2_000_000
	kind := ordinaryChart
	for i := range candidates {
		chart := &candidates[i]
		chart.describe()
		if chart.Structure != "plain" || show.Itemise(chart.code.Turbo).Systematic < chart.code.Turbo.K {
			kind = modifiedChart
		}
	}
	if kind == modifiedChart && c.kind == ordinaryChart {
		c.Status.Printf("warning: with a precoder or punctured systematic bits the priors are not alike and " +
			"Gaussian, so an ordinary chart can mislead")
	}
	o := &c.settings
	o.Frames = cmp.Or(o.Frames, min(1000, max(usualBits/candidates[0].code.Turbo.K, 16)))
	o.Iterations = cmp.Or(o.Iterations, 16)
	o.Seed, o.Workers, o.LogMAP = c.Seed, c.Workers, c.decoder == codec.LogMAP
	report := Report{Chart: cmp.Or(c.kind, kind),
		Decoder: cmp.Or(c.decoder, codec.Fixed), Frames: o.Frames, Uniform: o.Uniform}
	switch {
	case !slices.Contains([]chartKind{ordinaryChart, modifiedChart, priorsChart}, report.Chart):
		return report, bad.Inputf("chart %q is unknown; use %s, %s or %s",
			c.kind, ordinaryChart, modifiedChart, priorsChart)
	case report.Decoder != codec.Fixed && !o.LogMAP:
		return report, bad.Inputf("EXIT charts have the decoders %s and %s, not %q",
			codec.Fixed, codec.LogMAP, c.decoder)
	case report.Chart == priorsChart:
		o.Iterations = 1
	}
	report.Iterations = o.Iterations
	for i := range candidates {
		chart := &candidates[i]
		own := chart.Structure == "plain" && c.rhos == nil && c.phis == nil && !o.Uniform
		if k, n := chart.code.Size(); k >= n || !own && c.ebn0 != nil {
			continue
		}
		convergence, err := exit.Threshold(ctx, chart.code.Turbo, exit.ThresholdOptions{Batches: 4, Seed: c.Seed})
		if err != nil {
			return report, err
		}
		if math.IsInf(convergence.EbN0, 1) {
			continue
		}
		if own {
			chart.Threshold = new(math.Round(convergence.EbN0*100) / 100)
		}
		if c.ebn0 == nil {
			c.ebn0 = []float64{math.Round(convergence.EbN0*20) / 20}
		}
	}
	if c.ebn0 == nil {
		return report, bad.Inputf("the turbo code has no threshold at which to draw a chart; give --ebn0")
	}
	return report, nil
}

func (c *Measured) describe() {
	k := c.code.Turbo.K
	roles := system.RoleCounts(c.code)
	c.Structure = c.code.Precoder.Structure(k)
	if replaced := roles[design.Replaced]; replaced > 0 {
		selected := replaced + roles[design.Added]
		c.Rho, c.Phi = float64(selected)/float64(k), float64(replaced)/float64(selected)
	}
}
