// Package figures is the command arpsearch figures.
package figures

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/draw"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/study"
)

// options is the flags of figures.
type options struct {
	*app.App
	simulation study.SimOptions
	rates      []string
	lte        bool
	plot       string
	format     term.Format
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "figures [NUMBER...|all]",
		Short: "Simulate the figures of R1-167414 again",
		Long: `Figures simulates the cases of R1-167414's 20 figures, BLER against Es/N0 for each rate, and with
--plot draws them. With no number it lists them. Stored points are used, so an interrupted run
resumes, and a higher --errors or a lower --bler does only the work that is new.`,
		GroupID: app.GroupSimulate,
		Example: `  arpsearch figures 4 --lte --plot figure4.svg
  arpsearch figures all --bler 1e-3 --plot figure.pdf`,
	}
	c := &options{App: a, simulation: study.SimOptions{Resume: true}}
	option.Simulation(cmd, &c.simulation, "follow each curve down to this `BLER`")
	cmd.Flags().StringSliceVar(&c.rates, "rates", nil,
		"simulate these `RATES` in place of the figure's, such as 1/12,1/5b,1/5")
	cmd.Flags().BoolVar(&c.lte, "lte", false, "add the LTE code at each rate, where it has the size")
	draw.PlotVar(a, cmd, &c.plot, "; of several figures, each adds its number to the name")
	option.FormatVar(cmd, &c.format)
	option.Group(cmd, "Curves", "rates lte")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return c.list()
		}
		figures, err := chooseFigures(args)
		if err != nil {
			return err
		}
		return c.run(cmd.Context(), figures)
	}
	return cmd
}

func chooseFigures(args []string) (chosen []published.Figure, _ error) {
	all := published.Figures()
	for _, arg := range args {
		if number, err := strconv.Atoi(arg); err == nil && number >= 1 && number <= len(all) {
			chosen = append(chosen, all[number-1])
		} else if arg == "all" {
			chosen = append(chosen, all...)
		} else {
			return nil, bad.Inputf("there is no figure %q; give 1 to %d, or all", arg, len(all))
		}
	}
	return chosen, nil
}

func (c *options) list() error {
	if c.JSON {
		return c.PrintJSON(struct {
			Figures []published.Figure `json:"figures"`
		}{published.Figures()})
	}
	table := term.Table{Header: []string{"figure", "K", "modulation", "channel", "rates"}}
	for _, f := range published.Figures() {
		table.Add(f.Number, f.K, f.Modulation, f.Channel, strings.Join(f.Rates, " "))
	}
	return term.Write(c.Stdout, c.format, table)
}

// codesOf returns the designs of a figure, and the legend of each.
func (c *options) codesOf(f published.Figure) (records []metrics.Record, legends []string, err error) {
	if c.rates != nil {
		f.Rates = c.rates
	}
	var names []string
	for _, rate := range f.Rates {
		name, legend := fmt.Sprintf("r1-167414:%d:%s", f.K, rate), "R = "+rate
		if code, err := published.Lookup(name); err == nil && code.Remark != "" {
			legend += " (our interleaver)"
		}
		names, legends = append(names, name), append(legends, legend)
		baseline := fmt.Sprintf("lte:%d:%s", f.K, rate)
		if _, err := published.Lookup(baseline); c.lte && err == nil {
			names, legends = append(names, baseline), append(legends, "LTE, R = "+rate)
		}
	}
	if _, err := published.Lookup(fmt.Sprint("lte:", f.K)); c.lte && err != nil {
		c.Status.Printf("figure %d: LTE has no K=%d", f.Number, f.K)
	}
	for _, name := range names {
		found, err := c.Designs(nil, []string{name})
		if err != nil {
			return nil, nil, err
		}
		records = append(records, found...)
	}
	return records, legends, c.simulationOf(f).Validate(records...)
}

func (c *options) simulationOf(f published.Figure) study.SimOptions {
	o := c.simulation
	o.Settings.Modulation, o.Settings.Channel = f.Modulation, f.Channel
	return o
}

func (c *options) run(ctx context.Context, figures []published.Figure) (err error) {
	records, legends := make([][]metrics.Record, len(figures)), make([][]string, len(figures))
	for i, f := range figures {
		if records[i], legends[i], err = c.codesOf(f); err != nil {
			return err
		}
	}
	var all []study.Curve
	for i := 0; i < len(figures) && err == nil; i++ {
		var curves []study.Curve
		curves, err = c.Study().Simulate(ctx, records[i], c.simulationOf(figures[i]))
		for _, curve := range curves {
			curve.Earlier = 0 // a figure reads the same whether or not it was resumed
			all = append(all, curve)
		}
		if c.plot != "" && curves != nil {
			err = cmp.Or(c.draw(figures[i], curves, legends[i], len(figures) > 1), err)
		}
	}
	if all == nil {
		return err
	}
	return cmp.Or(show.Curves(c.App, all, c.format), err)
}

func (c *options) draw(f published.Figure, curves []study.Curve, legends []string, numbered bool) error {
	lines := make([]plot.RateCurve, len(curves))
	for i, curve := range curves {
		lines[i] = draw.RateStyle{SNR: plot.EsN0}.Line(legends[i], curve.Curve)
		if curve.Settings.Stop == "genie" {
			lines[i].Label += ", genie-aided"
		}
	}
	figure := plot.ErrorRates(lines, plot.EsN0, plot.BLER)
	link, _, _ := strings.Cut(curves[0].Settings.String(), ",")
	figure.Title = fmt.Sprintf("K = %d, %s", f.K, link)
	path := c.plot
	if numbered {
		extension := filepath.Ext(path)
		path = fmt.Sprintf("%s-%02d%s", strings.TrimSuffix(path, extension), f.Number, extension)
	}
	return figure.Save(path)
}
