package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/export"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

func init() { register(newPlot) }

func newPlot(a *app) *cobra.Command {
	cmd := newRatePlot(a, "bler", plot.BLER)
	cmd.Use, cmd.Short, cmd.GroupID = "plot [KIND] DESIGN...", "Draw error rates, an interleaver, spectra and more", groupFiles
	cmd.Long = `Draw a figure as SVG, PNG or PDF, sized for one column of a paper. The KIND is one of the commands
below; without one it is bler. In every figure a hollow marker is a bound, and a filled one a value.`
	cmd.Example = `  arpsearch plot best:96:2/3 lte:96:2/3 -o bler.pdf
  arpsearch plot interleaver r1-167413:6:1504:4/5 -o scatter.png
  arpsearch plot tradeoff --k 96 --rate 2/3`
	cmd.Args = cobra.ArbitraryArgs
	cmd.AddCommand(newRatePlot(a, "bler", plot.BLER), newRatePlot(a, "ber", plot.BER), newInterleaverPlot(a), newSpectrumPlot(a), newTradeoffPlot(a), newHARQPlot(a), newExitPlot(a))
	return cmd
}

// drawing makes cmd write the figure that draw returns, and adds the flags that
// all figures share.
func (a *app) drawing(cmd *cobra.Command, draw func(ctx context.Context, args []string) (plot.Figure, error)) *cobra.Command {
	var (
		kind, output, title = cmd.Name(), "", ""
		format              plot.Format
		width, height       float64
	)
	markSavesNothing(cmd)
	outputVar(cmd, &output, "write to `FILE`, .svg, .png or .pdf; - is standard output (default "+kind+".svg)")
	parsedVar(cmd, &format, func(text string) (plot.Format, error) { return plot.FormatOf("." + text) }, "format", "the `FORMAT`, svg, png or pdf, where -o does not say it")
	completeFlag(cmd, "format", string(plot.SVG), string(plot.PNG), string(plot.PDF))
	cmd.Flags().StringVar(&title, "title", "", "put `TEXT` above the axes")
	parsedVar(cmd, &width, positive, "width", "the width in `INCHES` (default 3.5)")
	parsedVar(cmd, &height, positive, "height", "the height in `INCHES` (default by the width)")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if output = cmp.Or(output, kind+"."+string(cmp.Or(format, plot.SVG))); format == "" && output != "-" {
			format, err = plot.FormatOf(output)
		}
		if err = cmp.Or(err, a.checkOutput(output)); err != nil {
			return err
		}
		figure, err := draw(cmd.Context(), args)
		if err != nil {
			return err
		}
		figure.Title, figure.Width, figure.Height = cmp.Or(title, figure.Title), width, height
		var picture bytes.Buffer
		if err := figure.Write(&picture, cmp.Or(format, plot.SVG)); err != nil {
			return err
		}
		return a.deliver(output, picture.Bytes())
	}
	return cmd
}

// plotVar adds --plot to a command that can also draw its results. A path that
// cannot be written is refused before the work starts.
func (a *app) plotVar(cmd *cobra.Command, path *string, moreUsage string) {
	parsedVar(cmd, path, func(text string) (string, error) {
		_, err := plot.FormatOf(text)
		return text, cmp.Or(err, a.checkOutput(text))
	}, "plot", "draw to `FILE` (.svg, .png or .pdf)"+moreUsage)
}

// labelsVar adds the flag that replaces the entries of a legend.
func labelsVar(cmd *cobra.Command, labels *[]string) {
	cmd.Flags().StringArrayVar(labels, "label", nil, "call the next curve `TEXT` in the legend; may be repeated")
}

// relabel replaces the first of the labels by those that the user gave.
func relabel(labels, given []string) error {
	if len(given) > len(labels) {
		return bad.Inputf("there are %d of --label for %d curves", len(given), len(labels))
	}
	copy(labels, given)
	return nil
}

func newInterleaverPlot(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "interleaver [DESIGN]",
		Aliases: []string{"scatter"},
		Short:   "Pi(i) against i",
		Example: `  arpsearch plot interleaver lte:1504 -o scatter.pdf
  arpsearch plot interleaver table.txt`,
		Args: cobra.MaximumNArgs(1),
	}
	flags := designFlags(cmd)
	return a.drawing(cmd, func(_ context.Context, args []string) (plot.Figure, error) {
		records, err := a.designsOrPermutation(cmd, flags, args)
		if err != nil {
			return plot.Figure{}, err
		}
		if len(records) > 1 {
			return plot.Figure{}, bad.Inputf("%s holds %d designs, and a scatter shows one", args[0], len(records))
		}
		t, _, err := export.TurboOf(records[0].Design)
		if err != nil {
			return plot.Figure{}, err
		}
		return plot.Interleaver(t.Permutation()), nil
	})
}

func newSpectrumPlot(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "spectrum DESIGN...",
		Short: "The number of codewords of each low weight",
		Long: `Draw the first terms of distance spectra. Terms that are not on record get the standard check, whose
counts may be lower bounds; 'arpsearch eval --exact --terms N --save' puts proven ones on record.`,
		Example: `  arpsearch plot spectrum r1-167413:6:48:2/3 lte:48:2/3 --terms 5`,
	}
	var (
		flags  = designFlags(cmd)
		terms  = 4
		limit  time.Duration
		labels []string
	)
	parsedVar(cmd, &terms, count, "terms", "draw the first `N` terms (default 4)")
	durationVar(cmd, &limit, "time", "look for the codewords of each design for at most this `TIME`")
	labelsVar(cmd, &labels)
	return a.drawing(cmd, func(ctx context.Context, args []string) (plot.Figure, error) {
		records, err := a.designs(flags, args)
		names := make([]string, len(records))
		for i, r := range records {
			names[i] = legendOf(r.Name, r.Design.ID())
		}
		err = cmp.Or(err, relabel(names, labels))
		for i := 0; i < len(records) && err == nil; i++ {
			records[i], err = a.withSpectrum(ctx, records[i], terms, limit)
			records[i].Name = names[i]
		}
		if err != nil {
			return plot.Figure{}, err
		}
		return spectrumFigure(records, terms), nil
	})
}

// withSpectrum returns r with all that is on record, and with as many terms as
// the standard check finds in the time.
func (a *app) withSpectrum(ctx context.Context, r metrics.Record, terms int, limit time.Duration) (metrics.Record, error) {
	e := evaluation{app: a, terms: terms}
	r, _, err := e.known(r)
	if err != nil || settled(r, terms) {
		return r, err
	}
	ctx, cancel := within(ctx, limit)
	defer cancel()
	found, _, err := e.measure(ctx, r)
	if err != nil && !(errors.Is(err, context.DeadlineExceeded) && found.Measured()) {
		return r, err
	}
	return metrics.Merge(r, found)
}

func spectrumFigure(records []metrics.Record, most int) plot.Figure {
	spectra := make([]plot.Terms, len(records))
	for i, r := range records {
		terms := r.Dmin.Spectrum
		if len(terms) == 0 {
			terms = []dmin.Term{{Weight: r.Dmin.Upper, Multiplicity: r.Dmin.Multiplicity, Exact: r.Dmin.CountsExact}}
		}
		spectra[i].Label = legendOf(r.Name, r.Design.ID())
		for _, t := range terms[:min(len(terms), most)] {
			spectra[i].Terms = append(spectra[i].Terms, plot.Term{Weight: t.Weight, Count: float64(t.Multiplicity), Exact: t.Exact})
		}
	}
	return plot.Spectrum(spectra)
}

// legendOf returns a design's name, or else the start of its id.
func legendOf(name, id string) string { return cmp.Or(name, id[:min(len(id), 8)]) }

func newTradeoffPlot(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "tradeoff",
		Aliases: []string{"pareto"},
		Short:   "Distance against span and girth, for the stored designs of one size",
		Example: `  arpsearch plot tradeoff --k 1504 --rate 4/5`,
		Args:    cobra.NoArgs,
	}
	selection := a.selectionFlags(cmd)
	selection.query.Limit, cmd.Flag("limit").DefValue = 0, "0"
	return a.drawing(cmd, func(context.Context, []string) (plot.Figure, error) {
		records, err := selection.records()
		if err != nil {
			return plot.Figure{}, err
		}
		return tradeoffFigure(records)
	})
}

// tradeoffFigure fails unless the records that have all three merits are of one
// size and rate, since no others compete.
func tradeoffFigure(records []metrics.Record) (plot.Figure, error) {
	var (
		candidates []plot.Candidate
		sizes      []string
	)
	for _, r := range records {
		if !r.Checked() || r.Span == 0 {
			continue
		}
		candidates = append(candidates, plot.Candidate{Span: r.Span, Girth: r.Girth, Distance: r.Dmin.Upper, Proven: r.Dmin.Proven()})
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
	return plot.Figure{}, bad.Inputf("the designs are of %d sizes and rates; choose one, such as %s", len(sizes), strings.Join(sizes[:min(len(sizes), 3)], ", or "))
}
