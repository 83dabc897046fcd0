// Package plot is the command arpsearch plot.
package plot

import (
	"bytes"
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
)

// options is the flags that all figures share.
type options struct {
	output, title string
	format        plot.Format
	width, height float64
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	cmd := newRatePlot(a, "bler", plot.BLER)
	cmd.Use, cmd.GroupID = "plot [KIND] DESIGN...", app.GroupFiles
	cmd.Short = "Draw error rates, an interleaver, spectra and more"
	cmd.Long = `Draw a figure as SVG, PNG or PDF, sized for one column of a paper. The KIND is one of the commands
below; without one it is bler. In every figure a hollow marker is a bound or an estimate.`
	cmd.Example = `  arpsearch plot best:96:2/3 lte:96:2/3 -o bler.pdf
  arpsearch plot interleaver r1-167413:6:1504:4/5 -o scatter.png
  arpsearch plot tradeoff --k 96 --rate 2/3`
	cmd.Args = cobra.ArbitraryArgs
	cmd.AddCommand(newRatePlot(a, "bler", plot.BLER), newRatePlot(a, "ber", plot.BER),
		newInterleaverPlot(a), newSpectrumPlot(a), newTradeoffPlot(a), newHARQPlot(a), newExitPlot(a))
	return cmd
}

// drawing makes cmd write the figure that draw returns, and adds the flags that
// all figures share.
func drawing(a *app.App, cmd *cobra.Command, draw func(ctx context.Context, args []string) (plot.Figure, error),
) *cobra.Command {
	kind := cmd.Name()
	var o options
	app.MarkSavesNothing(cmd)
	option.OutputVar(cmd, &o.output, "write to `FILE`, .svg, .png or .pdf; - is standard output (default "+kind+".svg)")
	option.Var(cmd, &o.format, func(text string) (plot.Format, error) {
		return plot.FormatOf("." + text)
	}, "format", "the `FORMAT`, svg, png or pdf, where -o does not say it")
	option.Complete(cmd, "format", string(plot.SVG), string(plot.PNG), string(plot.PDF))
	cmd.Flags().StringVar(&o.title, "title", "", "put `TEXT` above the axes")
	option.Var(cmd, &o.width, option.Positive, "width", "the width in `INCHES` (default 3.5)")
	option.Var(cmd, &o.height, option.Positive, "height", "the height in `INCHES` (default by the width)")
	option.Group(cmd, option.Output, "format title width height")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		o.output = cmp.Or(o.output, kind+"."+string(cmp.Or(o.format, plot.SVG)))
		if o.format == "" && o.output != "-" {
			o.format, err = plot.FormatOf(o.output)
		}
		if err = cmp.Or(err, a.CheckOutput(o.output)); err != nil {
			return err
		}
		figure, err := draw(cmd.Context(), args)
		if err != nil {
			return err
		}
		figure.Title, figure.Width, figure.Height = cmp.Or(o.title, figure.Title), o.width, o.height
		var picture bytes.Buffer
		if err := figure.Write(&picture, cmp.Or(o.format, plot.SVG)); err != nil {
			return err
		}
		return a.Deliver(o.output, picture.Bytes())
	}
	return cmd
}

// labelsVar adds the flag that replaces the entries of a legend.
func labelsVar(cmd *cobra.Command, labels *[]string) {
	cmd.Flags().StringArrayVar(labels, "label", nil, "call the next curve `TEXT` in the legend; may be repeated")
	option.Group(cmd, "Curves", "label")
}
