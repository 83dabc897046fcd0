// Package report is the command arpsearch report.
package report

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/draw"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/report"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/results"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/selection"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/exchange"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/exchange/export"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

// options is the flags of report, and the results that it shows.
type options struct {
	*app.App
	results.Set
	output, title string
	bler          float64
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report [DESIGN...]",
		Short: "Write one HTML page on a search or a comparison",
		Long: `Write a page that needs no other file: tables that sort, the plots, the designs, and the commands
that repeat the work. Name the designs, a file with the --json output of search, simulate or
compare, or another tool's table of error rates; or choose stored designs with the flags of list.

It opens with the Eb/N0 that each curve needs for --bler, and the gain over the first. It simulates
only for a --bler below 1e-5 that a curve has not reached, and then as simulate --rare does.`,
		Example: `  arpsearch report --k 1504 --rate 4/5 -o search.html
  arpsearch compare lte:96:2/3 best:96:2/3
  arpsearch report lte:96:2/3 best:96:2/3 -o comparison.html`,
		GroupID: app.GroupFiles,
	}
	c := &options{App: a, output: "report.html"}
	const usualLimit = 200
	chosen := selection.Add(a, cmd, usualLimit)
	app.MarkSavesNothing(cmd)
	option.OutputVar(cmd, &c.output, "write to `FILE`; - is standard output")
	cmd.Flags().StringVar(&c.title, "title", "", "head the page with `TEXT`")
	option.Var(cmd, &c.bler, option.Positive, "bler", "compare the curves at this `BLER` (default that of a compare "+
		"file, else the lowest power of ten that all reach)")
	option.Group(cmd, "Page", "output title bler")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if c.bler >= 1 {
			return bad.Inputf("--bler must lie between 0 and 1, such as 1e-4")
		}
		if err := a.CheckOutput(c.output); err != nil {
			return err
		}
		if len(args) > 0 {
			c.Set, err = results.Read(a, nil, args)
		} else if records, failure := chosen.Records(); failure != nil {
			err = failure
		} else {
			err = c.AddKnown(a, records)
		}
		if err != nil {
			return err
		}
		if err := c.Deepen(cmd.Context(), a, c.bler, len(args) > 0); err != nil {
			return err
		}
		return c.run(cmd.Context())
	}
	return cmd
}

func (c *options) run(ctx context.Context) (err error) {
	if len(c.Records) == 0 && len(c.Curves) == 0 {
		return bad.Inputf("no design fits; 'arpsearch search' adds designs to %s", c.DBPath())
	}
	for i := range c.Records {
		if c.Records[i], err = c.Study().Checked(ctx, c.Records[i]); err != nil {
			return err
		}
	}
	c.bler = cmp.Or(c.bler, c.Target, lowestReached(c.Curves))
	designs, err := export.JSON(map[string][]metrics.Record{"designs": c.Records})
	if err != nil {
		return err
	}
	page := report.Report{Title: cmp.Or(c.title, c.usualTitle()), Summary: c.answer(), Version: c.Version}
	if len(c.Curves) > 0 {
		page.Appendix = []report.Table{report.Table(c.pointTable())}
	}
	if len(c.Curves) > 0 && c.bler > 0 {
		page.LeadTables = []report.Table{report.Table(c.neededTable())}
	}
	if page.LeadFigures, err = c.rateFigures(ctx, plot.BLER); err != nil {
		return err
	}
	if len(c.Records) > 0 {
		page.Tables = []report.Table{report.Table(c.designTable()), report.Table(c.parameterTable())}
		page.Files = []report.File{{Name: "designs.json", Content: designs}}
	}
	if foreign := c.foreign(); foreign != nil {
		var table bytes.Buffer
		if err := exchange.WriteCurves(&table, foreign...); err != nil {
			return err
		}
		page.Files = append(page.Files, report.File{Name: "curves.csv", Content: table.Bytes()})
	}
	for _, r := range c.Records {
		if command := r.Origin.Command; command != "" && !slices.Contains(page.Origins, command) {
			page.Origins = append(page.Origins, command)
		}
	}
	if page.Figures, err = c.figures(ctx); err != nil {
		return err
	}
	if page.Commands, err = c.commands(page.Title); err != nil {
		return err
	}
	var html bytes.Buffer
	if err := page.Write(&html); err != nil {
		return err
	}
	return c.Deliver(c.output, html.Bytes())
}

func (c *options) usualTitle() string {
	if len(c.Records) == 0 {
		return "Error rates"
	}
	if sizes := sizesOf(c.Records); len(sizes) == 1 {
		return "Code designs of " + sizes[0]
	}
	return "Code designs"
}

// designTable is the table of list.
func (c *options) designTable() term.Table {
	table := show.SummaryTable(c.Records)
	table.Title = "Designs"
	table.Notes = append(table.Notes,
		"dmin is the minimum distance, and mult the number of codewords of that weight. A click on a heading sorts.")
	return table
}

// parameterTable has the rest of each design.
func (c *options) parameterTable() term.Table {
	table := term.Table{
		Title: "Their parameters", Header: []string{"design", "masks, systematic / parity", "termination", "S", "note"},
	}
	for _, r := range c.Records {
		masks, termination, shifts := "-", "-", "-"
		if d, ok := system.As[design.DoubleBinary](r.Design); ok {
			masks, termination = fmt.Sprintf("%s,%s", d.Y, d.W), string(design.TailBiting)
			shifts = cmp.Or(formats.Join(d.Interleaver.S, " "), "-")
			if d.Buffer != nil {
				masks = "IEEE 802.16 rate matching"
			}
		}
		if t, ok := system.Turbo(r.Design, system.Contains); ok {
			masks = formats.Join(slices.Concat([]string{string(t.Masks.X), formats.Join(t.Masks.Parity, ",")},
				strings.Fields(formats.Join(t.Masks.Parity2, ","))), " / ")
			termination, shifts = string(t.Termination), cmp.Or(formats.Join(t.Interleaver.S, " "), "-")
			if t.RateMatching != nil {
				masks = fmt.Sprintf("%s rate matching", t.RateMatching.Type)
			}
		}
		table.Add(cell.Label(r), masks, termination, shifts, r.Note)
	}
	return table
}

// rateFigures draws the curves that have a measure.
func (c *options) rateFigures(ctx context.Context, measure plot.Measure) (figures []report.Figure, err error) {
	const mostCurves = 12
	style := draw.RateStyle{Measure: measure}
	drawn := slices.DeleteFunc(slices.Clone(c.Curves), func(c sim.Curve) bool { return style.Line("", c).Points == nil })
	for curves := range slices.Chunk(drawn, mostCurves) {
		part := c.Set
		part.Curves = curves
		figure, err := draw.Rates(ctx, c.App, part, style)
		if err != nil {
			return nil, err
		}
		caption := string(measure) + ", with 95% intervals where known."
		figures = append(figures, report.Figure{Plot: figure, Caption: caption})
	}
	return figures, nil
}

// figures returns those that follow the answer.
func (c *options) figures(ctx context.Context) (figures []report.Figure, err error) {
	const mostSpectra, mostTerms, largestScatter = 4, 8, 20000
	add := func(figure plot.Figure, format string, args ...any) {
		figures = append(figures, report.Figure{Plot: figure, Caption: fmt.Sprintf(format, args...)})
	}
	if figures, err = c.rateFigures(ctx, plot.BER); err != nil {
		return nil, err
	}
	if len(c.Records) == 0 {
		return figures, nil
	}
	if figure, err := draw.Tradeoff(c.Records); err == nil && len(c.Records) > 2 {
		add(figure, "The trade between span, girth and distance. No design beats a ringed one in all three.")
	}
	first := c.Records[:min(len(c.Records), mostSpectra)]
	if slices.ContainsFunc(first, func(r metrics.Record) bool { return len(r.Dmin.Spectrum) > 1 }) {
		add(draw.Spectrum(first, mostTerms), "The lightest known codewords of the first designs.")
	}
	for _, r := range first[:min(len(first), 2)] {
		if il, places := system.Interleaver(r.Design); places > 0 && places <= largestScatter {
			add(plot.Interleaver(il.Permutation(places)), "The interleaver of %s.", cell.Label(r))
		}
	}
	return figures, nil
}
