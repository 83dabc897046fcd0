// Package compare is the command arpsearch compare.
package compare

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/draw"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/study"
)

type options struct {
	*app.App
	flags      *resolve.Flags
	simulation study.SimOptions
	format     term.Format
	picture    string
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare DESIGN...",
		Short: "Set designs side by side, with the Eb/N0 that each needs",
		Long: `Compare shows the metrics of designs side by side and simulates them on the same noise. It finds
the Eb/N0 that each needs for the target BLER, and the gain of each over the first, with 95%
intervals. Stored points are used and extended; raise --errors for narrower intervals. Below 1e-5
it estimates rare events as simulate --rare does, unless you give --frames to count.`,
		GroupID: app.GroupSimulate,
		Example: `  arpsearch compare lte:96:2/3 r1-167414:96:2/3 --bler 1e-4`,
	}
	o := &options{App: a, flags: option.Design(cmd)}
	option.Simulation(cmd, &o.simulation, "the target `BLER`")
	option.Channel(cmd, &o.simulation.Settings)
	option.FormatVar(cmd, &o.format)
	draw.PlotVar(a, cmd, &o.picture, "")
	cmd.RunE = o.run
	return cmd
}

func (o *options) run(cmd *cobra.Command, args []string) error {
	records, err := o.Designs(o.flags, args)
	if err != nil {
		return err
	}
	c, err := o.Study().Compare(cmd.Context(), records, o.simulation)
	if c.Results == nil {
		return err
	}
	err = cmp.Or(draw.SaveRates(cmd.Context(), o.App, o.picture, c.Designs, c.Curves, plot.EbN0), err)
	if o.JSON {
		return cmp.Or(o.PrintJSON(c), err)
	}
	table := show.ComparisonTable(c)
	if o.format == term.CSV { // which has no title and no notes
		target, settings := []string{"target BLER"}, []string{"settings"}
		for _, curve := range c.Curves {
			target, settings = append(target, fmt.Sprint(c.BLER)), append(settings, curve.Settings.String())
		}
		table.Rows = append(table.Rows, target, settings)
	}
	return cmp.Or(term.Write(o.Stdout, o.format, table), err)
}
