// Package simulate is the command arpsearch simulate.
package simulate

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/draw"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/submit"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

type options struct {
	*app.App
	study.SimOptions
	flags   *resolve.Flags
	format  term.Format
	picture string
	slurm   *submit.Flags
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "simulate DESIGN...",
		Short: "Measure block and bit error rates",
		Long: `Simulate measures error rates, with exact 95% confidence intervals, and stores them with the design.

A point ends at --errors block errors or --frames frames, whichever comes first. The same seed
gives the same counts on any machine and any number of workers. Running again adds new frames to
the stored points and prints the totals; with --resume the stored frames count towards the limits.
Without --ebn0 or --esn0 it finds the waterfall and follows it down to --bler.

With --rare, points below about 1e-4 are estimated by multilevel splitting, down to any floor, and
the failures that make the floor are named. Estimates are stored apart from counts, and resume.`,
		GroupID: app.GroupSimulate,
		Example: `  arpsearch simulate r1-167413:6:1504:4/5 lte:1504:4/5 --ebn0 2.6:0.2:3.4
  arpsearch simulate r1-167414:96:1/2 --modulation 16qam --channel rayleigh
  arpsearch simulate r1-167413:7.2:96:1/2 --rare --bler 1e-10
  arpsearch simulate lte:6144 --ebn0 0.8 --iterations 6 --scale 0.75 --stop agreement`,
	}
	o := &options{App: a, flags: option.Design(cmd), slurm: submit.AddFlags(cmd)}
	option.Simulation(cmd, &o.SimOptions, "without SNR points, go down to this `BLER`")
	option.Channel(cmd, &o.Settings)
	option.Var(cmd, &o.EbN0, option.SNRs, "ebn0", "the `POINTS` as Eb/N0 in dB: 1.5, or 1,2, or START:STEP:STOP")
	option.Var(cmd, &o.EsN0, option.SNRs, "esn0", "the `POINTS` as Es/N0 in dB")
	cmd.Flags().BoolVar(&o.Resume, "resume", false, "count stored frames towards --errors and --frames")
	cmd.Flags().BoolVar(&o.Rare, "rare", false,
		"estimate the points that are too low to count, as precisely as --errors would (25 unless given)")
	option.FormatVar(cmd, &o.format)
	draw.PlotVar(a, cmd, &o.picture, "")
	option.Group(cmd, option.Measuring, "ebn0 esn0 resume rare")
	cmd.RunE = o.run
	return cmd
}

func (o *options) run(cmd *cobra.Command, args []string) error {
	remote, err := o.slurm.Wanted()
	if err != nil {
		return err
	}
	records, err := o.Designs(o.flags, args)
	if err != nil {
		return err
	}
	if remote {
		job, err := o.Study().PlanSimulation(records, o.SimOptions)
		if err != nil {
			return err
		}
		return o.slurm.Submit(cmd.Context(), o.App, job)
	}
	o.Measured = o.keepSlowPoint
	curves, err := o.Study().Simulate(cmd.Context(), records, o.SimOptions)
	if curves == nil {
		return err
	}
	return cmp.Or(show.Curves(o.App, curves, o.format), o.draw(cmd.Context(), curves), err)
}

// keepSlowPoint keeps a line of a slow point on the screen.
func (o *options) keepSlowPoint(r metrics.Record, p sim.Point, seconds float64) {
	const slowSeconds = 5
	if seconds > slowSeconds {
		bler, _ := cell.PointRates(p)
		o.Status.Printf("%s  %.4g dB  BLER %s", cell.Label(r), p.EbN0, bler)
	}
}

func (o *options) draw(ctx context.Context, measured []study.Curve) error {
	records, curves := make([]metrics.Record, len(measured)), make([]sim.Curve, len(measured))
	for i, curve := range measured {
		records[i], curves[i] = curve.Record, curve.Curve
	}
	snr := plot.EbN0
	if o.EsN0 != nil {
		snr = plot.EsN0
	}
	return draw.SaveRates(ctx, o.App, o.picture, records, curves, snr)
}
