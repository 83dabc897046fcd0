// Package report is the command arpsearch report.
package report

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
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
that repeat the work. Name the designs, or a file with the --json output of search, simulate or
compare; or choose stored designs with the flags of list.

It shows the error rates that simulate and compare have stored, and from them the Eb/N0 that each
design needs for --bler. It simulates only for a --bler below 1e-5 that a curve has not reached, and
then as simulate --rare does.`,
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
	page := report.Report{
		Title:   cmp.Or(c.title, c.usualTitle()),
		Summary: "Click a heading to sort by its column.",
		Files:   []report.File{{Name: "designs.json", Content: designs}},
		Version: c.Version,
	}
	for _, table := range append([]term.Table{c.designTable()}, c.curveTables()...) {
		page.Tables = append(page.Tables, report.Table(table))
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
	sizes := map[string]bool{}
	for _, r := range c.Records {
		k, _ := r.Design.Size()
		sizes[fmt.Sprintf("K=%d, rate %v", k, r.NominalRate())] = true
	}
	if len(sizes) != 1 {
		return "Code designs"
	}
	return "Code designs of " + slices.Collect(maps.Keys(sizes))[0]
}

// lowestReached returns the lowest power of ten that every curve crosses with its
// whole interval, or 0.
func lowestReached(curves []sim.Curve) (bler float64) {
	for _, target := range []float64{1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12} {
		if !slices.ContainsFunc(curves, func(c sim.Curve) bool {
			e := c.Needed(target)
			return !e.Reached() || math.IsInf(e.Low, 0) || math.IsInf(e.High, 0)
		}) {
			bler = target
		}
	}
	return bler
}

// designTable is the table of list, with the rest of each design.
func (c *options) designTable() term.Table {
	table := show.SummaryTable(c.Records)
	table.Title, table.Header = "Designs", append(table.Header, "masks", "termination", "S", "note")
	for i, r := range c.Records {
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
		table.Rows[i] = append(table.Rows[i], masks, termination, shifts, r.Note)
	}
	table.Notes = append(table.Notes, "dmin is the minimum distance, "+
		"and mult the number of codewords of that weight. Masks are systematic / parity.")
	return table
}

func (c *options) curveTables() (tables []term.Table) {
	if len(c.Curves) == 0 {
		return nil
	}
	labels, shared := c.Legends()
	needs := term.Table{
		Title:  fmt.Sprintf("At a block error rate of %.3g", c.bler),
		Header: []string{"curve", "Eb/N0 needed, dB", "95% interval", "gain over the first, dB", "95% interval"},
		Notes:  []string{"Estimates, interpolated between the points below."},
	}
	var points term.Table
	estimated := false
	for i, curve := range c.Curves {
		estimate, gain := curve.Needed(c.bler), (*sim.Estimate)(nil)
		if i > 0 {
			gain = new(estimate.Gain(c.Curves[0].Needed(c.bler)))
		}
		needed, neededInterval := cell.Estimate(&estimate, "%.2f")
		gained, gainedInterval := cell.Estimate(gain, "%+.2f")
		needs.Add(labels[i], needed, neededInterval, gained, gainedInterval)
		for _, p := range curve.Points {
			frames, errors := cell.PointCounts(p)
			bler, ber := cell.PointRates(p)
			points.Add(labels[i], fmt.Sprintf("%.3f", p.EbN0), fmt.Sprintf("%.3f", p.EsN0), frames, errors, bler,
				fmt.Sprintf("%.2e", p.Low), fmt.Sprintf("%.2e", p.High), ber)
			estimated = estimated || p.Estimated()
		}
	}
	points.Title = "Error rates"
	points.Header = []string{"curve", "Eb/N0", "Es/N0", "frames", "errors", "BLER", "95% low", "95% high", "BER"}
	points.Notes = []string{strings.TrimPrefix(shared+". < marks the upper bound of a point with no errors.", ". ")}
	if estimated {
		points.Notes = append(points.Notes, show.EstimateNote)
	}
	if c.bler == 0 {
		return []term.Table{points}
	}
	return []term.Table{needs, points}
}

func (c *options) figures(ctx context.Context) (figures []report.Figure, err error) {
	const mostCurves, mostSpectra, mostTerms, largestScatter = 12, 4, 8, 20000
	add := func(figure plot.Figure, format string, args ...any) {
		figures = append(figures, report.Figure{Plot: figure, Caption: fmt.Sprintf(format, args...)})
	}
	for curves := range slices.Chunk(c.Curves, mostCurves) {
		part := c.Set
		part.Curves = curves
		_, shared := part.Legends()
		for _, measure := range []plot.Measure{plot.BLER, plot.BER} {
			figure, err := draw.Rates(ctx, c.App, part, draw.RateStyle{Measure: measure})
			if err != nil {
				return nil, err
			}
			add(figure, "%s", strings.TrimSuffix(string(measure)+": "+shared, ": ")+".")
		}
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
