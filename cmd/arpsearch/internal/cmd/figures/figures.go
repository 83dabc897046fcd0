// Package figures is the command arpsearch figures. Each paper has a file that lists its figures.
package figures

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/draw"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/bad"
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

// paper is a source of figures.
type paper struct {
	name    string
	figures func() []figure
	// note says what is ours in them, and what is left out.
	note string
}

// papers has the default first.
var papers = []paper{
	{"r1-167414", figures167414, "Figure 21 shows another paper's polar codes, and is left out. " +
		"The sizes of figure 22, OSD in place of ML, and the CRCs of figure 23 are our choice."},
	{"r1-167413", figures167413, "Our copy has no curves. These are those of the codes in each of its tables."},
	{"precoded", figuresPrecoded,
		"The interleavers, the masks, and the fractions between those that the paper names are ours."},
	{"btc", figuresBTC, "Our copy lacks the drawings, so the order of figures 6 to 11 is inferred. " +
		"The paper only names the last two options."},
	{"qctc", figuresQCTC, "The codes have cdma2000's turbo interleaver. The sub-packets of figure 6 are our choice."},
}

// figure is an entry of a paper's list.
type figure struct {
	// Name is its number, or a word if the paper has none for it.
	Name  string `json:"name"`
	Shows string `json:"shows"`
	// Figure is set for the first 20 of R1-167414, whose curves --rates and --lte change.
	*published.Figure
	// plan checks the figure against the flags, and does no work.
	plan func(*options) (work, error)
	// ownDecoders is set if its legends name decoders, and untimed if only --frames ends its points.
	ownDecoders, untimed bool
}

// work measures a figure and adds to the results. After an interrupt it returns what can be drawn, or nil.
type work func(context.Context, *results) (*plot.Figure, error)

// New returns the command.
func New(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "figures [PAPER] [NUMBER...|all]",
		Short: "Simulate the figures of a paper again",
		Long: `Figures measures the cases of a paper's figures, and with --plot draws them. With no number it
lists them. PAPER is ` + strings.Join(paperNames(), ", ") + `; the first is the default.

Each figure has its paper's decoder and depth, unless flags give others. Below BLER 1e-5, and
without --frames, error rates are estimated where they can be, as by simulate --rare. Stored points
are used, so an interrupted run resumes, and a higher --errors or a lower --bler does only the work
that is new.`,
		GroupID: app.GroupSimulate,
		Example: `  arpsearch figures 4 --lte --plot figure4.svg
  arpsearch figures all --bler 1e-3 --plot figure.pdf
  arpsearch figures precoded
  arpsearch figures btc 6 7 --errors 25 --plot btc.pdf`,
		ValidArgs: paperNames(),
	}
	c := &options{App: a, simulation: study.SimOptions{Resume: true}}
	option.Simulation(cmd, &c.simulation, "follow each curve down to this `BLER`; some figures have a depth of their own")
	cmd.Flags().StringSliceVar(&c.rates, "rates", nil,
		"simulate these `RATES` in place of the figure's, such as 1/12,1/5b,1/5")
	cmd.Flags().BoolVar(&c.lte, "lte", false, "add the LTE code at each rate, where it has the size")
	draw.PlotVar(a, cmd, &c.plot, "; of several figures, each adds its number to the name")
	option.FormatVar(cmd, &c.format)
	option.Group(cmd, "Curves of R1-167414", "rates lte")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		source := papers[0]
		if len(args) > 0 {
			if i := slices.Index(paperNames(), strings.ToLower(args[0])); i >= 0 {
				source, args = papers[i], args[1:]
			}
		}
		if len(args) == 0 {
			return c.list(source)
		}
		figures, err := source.choose(args)
		if err != nil {
			return err
		}
		return c.run(cmd.Context(), figures)
	}
	return cmd
}

func paperNames() (names []string) {
	for _, p := range papers {
		names = append(names, p.name)
	}
	return names
}

func (p paper) choose(args []string) (chosen []figure, _ error) {
	all := p.figures()
	var names []string
	for _, f := range all {
		names = append(names, f.Name)
	}
	for _, arg := range args {
		if number, err := strconv.Atoi(arg); err == nil {
			arg = strconv.Itoa(number)
		}
		if i := slices.Index(names, strings.ToLower(arg)); i >= 0 {
			chosen = append(chosen, all[i])
		} else if arg == "all" {
			chosen = append(chosen, all...)
		} else {
			return nil, bad.Inputf("%s has no figure %q here; give %s or all, after one of the papers %s. %s",
				p.name, arg, strings.Join(names, " "), strings.Join(paperNames(), ", "), p.note)
		}
	}
	return chosen, nil
}

func (c *options) list(p paper) error {
	if c.JSON {
		return c.PrintJSON(struct {
			Figures []figure `json:"figures"`
			Note    string   `json:"note"`
		}{p.figures(), p.note})
	}
	table := term.Table{Title: p.name, Header: []string{"figure", "shows"}, Notes: []string{p.note}}
	if c.format == term.CSV {
		table.Header = []string{"figure", "K", "modulation", "channel", "rates", "shows"}
	}
	for _, f := range p.figures() {
		switch {
		case c.format != term.CSV:
			table.Add(f.Name, f.Shows)
		case f.Figure == nil:
			table.Add(f.Name, "", "", "", "", f.Shows)
		default:
			table.Add(f.Name, f.K, f.Modulation, f.Channel, strings.Join(f.Rates, " "), f.Shows)
		}
	}
	return term.Write(c.Stdout, c.format, table)
}

func (c *options) run(ctx context.Context, figures []figure) (err error) {
	if (c.rates != nil || c.lte) && !slices.ContainsFunc(figures, func(f figure) bool { return f.Figure != nil }) {
		return bad.Inputf("--rates and --lte serve figures 1 to %d of r1-167414", len(published.Figures()))
	}
	works := make([]work, len(figures))
	for i, f := range figures {
		if works[i], err = f.plan(c.suitedTo(f)); err != nil {
			return fmt.Errorf("figure %s: %w", f.Name, err)
		}
	}
	var all results
	for i := 0; i < len(figures) && err == nil; i++ {
		var picture *plot.Figure
		picture, err = works[i](ctx, &all)
		if c.plot != "" && picture != nil {
			err = cmp.Or(picture.Save(c.pathOf(figures[i], len(figures) > 1)), err)
		}
	}
	return cmp.Or(c.print(all), err)
}

// suitedTo returns the flags that a figure can follow, and tells of the others.
func (c *options) suitedTo(f figure) *options {
	if f.untimed && c.simulation.Limit.Time > 0 {
		c.Status.Printf("figure %s does not follow --time; a lower --frames shortens it", f.Name)
	}
	if !f.ownDecoders {
		return c
	}
	suited, given := *c, c.simulation.Settings.Options
	kept := codec.Options{Iterations: given.Iterations, Stop: given.Stop}
	if kept.Stop == codec.StopCRC { // which would add a CRC to every curve
		kept.Stop = ""
	}
	if suited.simulation.Settings.Options = kept; kept != given {
		c.Status.Printf("figure %s compares decoders; of their flags it follows only --iterations, "+
			"and a --stop other than crc", f.Name)
	}
	return &suited
}

func (c *options) pathOf(f figure, numbered bool) string {
	if !numbered {
		return c.plot
	}
	extension := filepath.Ext(c.plot)
	return fmt.Sprintf("%s-%02s%s", strings.TrimSuffix(c.plot, extension), f.Name, extension)
}
