// Package tune is the command arpsearch tune.
package tune

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/study"
)

type options struct {
	*app.App
	flags      *resolve.Flags
	simulation study.SimOptions
	format     term.Format
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tune DESIGN",
		Short: "Find the extrinsic scaling that needs the least Eb/N0",
		Long: `Tune finds the Eb/N0 that a design needs for the target BLER, and there races a dozen schedules of
extrinsic scales against the given one. It measures the winner again on fresh noise, and prints the
--scales that choose it. The default decoder does not change.`,
		GroupID: app.GroupSimulate,
		Example: `  arpsearch tune r1-167413:7.2:96:1/2 --target-bler 1e-7`,
	}
	o := &options{App: a, flags: option.Design(cmd)}
	option.Simulation(cmd, &o.simulation, "the same as --target-bler, the `BLER`")
	option.Var(cmd, &o.simulation.BLER, option.ErrorRate, "target-bler", "the target `BLER` (default 1e-4)")
	cmd.Flags().Lookup("bler").Hidden = true
	cmd.Flags().Lookup("uniform").Hidden = true // only there to be refused with its reason
	option.Channel(cmd, &o.simulation.Settings)
	option.FormatVar(cmd, &o.format)
	option.Group(cmd, option.Measuring, "target-bler")
	cmd.RunE = o.run
	return cmd
}

func (o *options) run(cmd *cobra.Command, args []string) error {
	record, err := o.Design(o.flags, args)
	if err != nil {
		return err
	}
	t, err := o.Study().Tune(cmd.Context(), record, o.simulation)
	switch {
	case t.Given.Method == "":
		return err
	case o.JSON:
		return cmp.Or(o.PrintJSON(t), err)
	}
	table := tableOf(t)
	if o.format == term.CSV { // which has no title and no notes
		table.Header = append(table.Header, "target BLER", "scales")
		for i, decoder := range []*study.TunedDecoder{&t.Given, t.Tuned}[:len(table.Rows)] {
			table.Rows[i] = append(table.Rows[i], fmt.Sprint(t.BLER), decoder.Settings.Scales)
		}
	}
	return cmp.Or(term.Write(o.Stdout, o.format, table), err)
}

func tableOf(t study.Tuning) term.Table {
	table := term.Table{
		Title:  fmt.Sprintf("%s at BLER %.3g", cmp.Or(t.Name, t.Design), t.BLER),
		Header: []string{"scaling", "Eb/N0 needed, dB", "95% interval", "gain, dB", "95% interval", "method"},
		Notes:  []string{"Given: " + t.Given.Settings.String() + "."},
	}
	needed, interval := cell.Estimate(&t.Given.EbN0, "%.2f")
	table.Add("given", needed, interval, "-", "-", t.Given.Method)
	if t.Gain == nil {
		if t.Tuned != nil {
			table.Notes = append(table.Notes, "No other scaling did better.")
		}
		return table
	}
	needed, interval = cell.Estimate(&t.Tuned.EbN0, "%.2f")
	gain, gainInterval := cell.Estimate(t.Gain, "%+.2f")
	table.Add("tuned", needed, interval, gain, gainInterval, t.Tuned.Method)
	table.Notes = append(table.Notes, "Tuned: --scales "+t.Tuned.Settings.Scales)
	if !(t.Gain.Low > 0) {
		table.Notes = append(table.Notes, "The interval does not show a gain; raise --errors to narrow it.")
	}
	return table
}
