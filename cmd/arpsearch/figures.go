package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/published"
)

func init() { register(newFigures) }

// figuresCommand is the flags of figures.
type figuresCommand struct {
	*simulation
	rates  []string
	lte    bool
	plot   string
	format term.Format
}

func newFigures(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "figures [NUMBER...|all]",
		Short: "Simulate the figures of R1-167414 again",
		Long: `Figures simulates the cases of R1-167414's 20 figures, BLER against Es/N0 for each rate, and with
--plot draws them. With no number it lists them. Stored points are used, so an interrupted run
resumes, and a higher --errors or a lower --bler does only the work that is new.`,
		GroupID: groupSimulate,
		Example: `  arpsearch figures 4 --lte --plot figure4.svg
  arpsearch figures all --bler 1e-3 --plot figure.pdf`,
	}
	c := &figuresCommand{simulation: a.simulationFlags(cmd, "follow each curve down to this `BLER`")}
	cmd.Flags().StringSliceVar(&c.rates, "rates", nil, "simulate these `RATES` in place of the figure's, such as 1/12,1/5b,1/5")
	cmd.Flags().BoolVar(&c.lte, "lte", false, "add the LTE code at each rate, where it has the size")
	a.plotVar(cmd, &c.plot, "; of several figures, each adds its number to the name")
	formatVar(cmd, &c.format)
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

func (c *figuresCommand) list() error {
	if c.json {
		return c.printJSON(struct {
			Figures []published.Figure `json:"figures"`
		}{published.Figures()})
	}
	table := term.Table{Header: []string{"figure", "K", "modulation", "channel", "rates"}}
	for _, f := range published.Figures() {
		table.Add(f.Number, f.K, f.Modulation, f.Channel, strings.Join(f.Rates, " "))
	}
	return term.Write(c.stdout, c.format, table)
}

// trialsOf returns the trials of a figure, and the legend of each.
func (c *figuresCommand) trialsOf(f published.Figure) (trials []trial, legends []string, err error) {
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
		c.status.Printf("figure %d: LTE has no K=%d", f.Number, f.K)
	}
	c.settings.Modulation, c.settings.Channel = f.Modulation, f.Channel
	for _, name := range names {
		records, err := c.designs(nil, []string{name})
		if err != nil {
			return nil, nil, err
		}
		one, err := c.trials(records)
		if err != nil {
			return nil, nil, err
		}
		trials = append(trials, one...)
	}
	return trials, legends, nil
}

func (c *figuresCommand) run(ctx context.Context, figures []published.Figure) (err error) {
	trials, legends := make([][]trial, len(figures)), make([][]string, len(figures))
	for i, f := range figures {
		if trials[i], legends[i], err = c.trialsOf(f); err != nil {
			return err
		}
	}
	var curves []measuredCurve
	for i := 0; i < len(figures) && err == nil; i++ {
		first := len(curves)
		for _, t := range trials[i] {
			if err = c.begin(t); err == nil {
				err = t.Sweep(ctx, c.bler, t.limit, t.Reach)
			}
			if curves = append(curves, measuredCurve{Curve: c.curve(t, err), design: t.record.Design}); err != nil {
				break
			}
		}
		if trials[i] = nil; c.plot != "" {
			err = cmp.Or(c.draw(figures[i], curves[first:], legends[i], len(figures) > 1), err)
		}
	}
	return cmp.Or(c.printCurves(curves, c.format), err)
}

func (c *figuresCommand) draw(f published.Figure, curves []measuredCurve, legends []string, numbered bool) error {
	lines := make([]plot.RateCurve, len(curves))
	for i, curve := range curves {
		lines[i] = rateStyle{snr: plot.EsN0}.line(legends[i], curve.Curve)
		if curve.Settings.Stop == "genie" {
			lines[i].Label += ", genie-aided"
		}
	}
	figure := plot.ErrorRates(lines, plot.EsN0, plot.BLER)
	link, _, _ := strings.Cut(curves[0].Settings.String(), ",")
	figure.Title = fmt.Sprintf("K = %d, %s", f.K, link)
	path := c.plot
	if extension := filepath.Ext(path); numbered {
		path = fmt.Sprintf("%s-%02d%s", strings.TrimSuffix(path, extension), f.Number, extension)
	}
	return figure.Save(path)
}
