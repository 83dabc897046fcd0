// Package draw makes the figures that several commands share, out of records and curves.
package draw

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/results"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/study"
)

// PlotVar adds --plot to a command that can also draw its results. A path that
// cannot be written is refused before the work starts.
func PlotVar(a *app.App, cmd *cobra.Command, path *string, moreUsage string) {
	option.Var(cmd, path, func(text string) (string, error) {
		_, err := plot.FormatOf(text)
		return text, cmp.Or(err, a.CheckOutput(text))
	}, "plot", "draw to `FILE` (.svg, .png or .pdf)"+moreUsage)
	option.Group(cmd, option.Output, "plot")
}

// Relabel replaces the first of the labels by those that the user gave.
func Relabel(labels, given []string) error {
	if len(given) > len(labels) {
		return bad.Inputf("there are %d of --label for %d curves", len(given), len(labels))
	}
	copy(labels, given)
	return nil
}

// Spectrum draws the first terms of the spectra that are on record.
func Spectrum(records []metrics.Record, most int) plot.Figure {
	spectra := make([]plot.Terms, len(records))
	for i, r := range records {
		terms := r.Dmin.Spectrum
		if len(terms) == 0 {
			terms = []dmin.Term{{Weight: r.Dmin.Upper, Multiplicity: r.Dmin.Multiplicity, Exact: r.Dmin.CountsExact}}
		}
		spectra[i].Label = results.LegendOf(r.Name, r.Design.ID())
		for _, t := range terms[:min(len(terms), most)] {
			spectra[i].Terms = append(spectra[i].Terms,
				plot.Term{Weight: t.Weight, Count: float64(t.Multiplicity), Exact: t.Exact})
		}
	}
	return plot.Spectrum(spectra)
}

// Tradeoff fails unless the records that have all three merits are of one
// size and rate, since no others compete.
func Tradeoff(records []metrics.Record) (plot.Figure, error) {
	var (
		candidates []plot.Candidate
		sizes      []string
	)
	for _, r := range records {
		if !r.Checked() || r.Span == 0 {
			continue
		}
		candidates = append(candidates, plot.Candidate{Span: r.Span,
			Girth: r.Girth, Distance: r.Dmin.Upper, Proven: r.Dmin.Proven()})
		k, _ := r.Design.Size()
		if size := fmt.Sprintf("--k %d --rate %v", k, r.NominalRate()); !slices.Contains(sizes, size) {
			sizes = append(sizes, size)
		}
	}
	switch len(sizes) {
	case 0:
		return plot.Figure{}, bad.Inputf("no measured design with an interleaver fits; 'arpsearch search' finds some")
	case 1:
		return plot.Tradeoff(candidates), nil
	}
	return plot.Figure{}, bad.Inputf("the designs are of %d sizes and rates; choose one, such as %s",
		len(sizes), strings.Join(sizes[:min(len(sizes), 3)], ", or "))
}

// Throughput draws curves; the first of them may have other labels.
func Throughput(curves []*study.HARQCurve, labels []string) plot.Figure {
	lines := make([]plot.Line, len(curves))
	for i, curve := range curves {
		lines[i].Label = curve.Label()
		if i < len(labels) {
			lines[i].Label = labels[i]
		}
		for _, p := range curve.Points {
			lines[i].Points = append(lines[i].Points, plot.XY{X: p.EsN0, Y: p.Throughput})
		}
	}
	return plot.Throughput(lines, "information bits per sent bit")
}
