package main

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

func init() { register(newSimulate) }

// simulateCommand is simulate's own flags.
type simulateCommand struct {
	*simulation
	ebn0, esn0 []float64
	resume     bool
	format     term.Format
	plot       string
}

func newSimulate(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "simulate DESIGN...",
		Short: "Measure block and bit error rates",
		Long: `Simulate measures error rates, with exact 95% confidence intervals, and stores them with the design.

A point ends at --errors block errors or --frames frames, whichever comes first. The same seed
gives the same counts on any machine and any number of workers. Running again adds new frames to
the stored points and prints the totals; with --resume the stored frames count towards the limits.
Without --ebn0 or --esn0 it finds the waterfall and follows it down to --bler.`,
		GroupID: groupSimulate,
		Example: `  arpsearch simulate r1-167413:6:1504:4/5 lte:1504:4/5 --ebn0 2.6:0.2:3.4
  arpsearch simulate r1-167414:96:1/2 --modulation 16qam --channel rayleigh
  arpsearch simulate lte:6144 --ebn0 0.8 --iterations 6 --scale 0.75 --stop agreement`,
	}
	flags := designFlags(cmd)
	c := &simulateCommand{simulation: a.simulationFlags(cmd, "without SNR points, go down to this `BLER`")}
	c.channelFlags(cmd)
	parsedVar(cmd, &c.ebn0, parseSNRs, "ebn0", "the `POINTS` as Eb/N0 in dB: 1.5, or 1,2, or START:STEP:STOP")
	parsedVar(cmd, &c.esn0, parseSNRs, "esn0", "the `POINTS` as Es/N0 in dB")
	cmd.Flags().BoolVar(&c.resume, "resume", false, "count stored frames towards --errors and --frames")
	formatVar(cmd, &c.format)
	a.plotVar(cmd, &c.plot, "")
	slurm := newSlurmFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		remote, err := slurm.wanted()
		if err != nil {
			return err
		}
		if remote {
			c.limit.Time = 0
		}
		if c.ebn0 != nil && c.esn0 != nil {
			return bad.Inputf("give the points as --ebn0 or as --esn0, not both")
		}
		records, err := a.designs(flags, args)
		if err != nil {
			return err
		}
		trials, err := c.trials(records)
		if err != nil {
			return err
		}
		if remote {
			return c.submit(cmd.Context(), slurm, trials)
		}
		return c.run(cmd.Context(), trials)
	}
	return cmd
}

// points returns the distinct Eb/N0 of a trial, in the order given.
func (c *simulateCommand) points(t trial) ([]float64, error) {
	given, offset := c.ebn0, 0.0
	if c.esn0 != nil {
		given, offset = c.esn0, t.Settings().Offset(t.record.Design)
	}
	var points []float64
	for _, snr := range given {
		ebn0 := snr - offset
		if ebn0 < sim.MinEbN0 || ebn0 > sim.MaxEbN0 {
			return nil, bad.Inputf("Eb/N0 = %.15g dB is out of range; it must be %d to %d dB", ebn0, sim.MinEbN0, sim.MaxEbN0)
		}
		if !slices.ContainsFunc(points, func(other float64) bool { return math.Abs(other-ebn0) < 1e-9 }) {
			points = append(points, ebn0)
		}
	}
	return points, nil
}

func (c *simulateCommand) run(ctx context.Context, trials []trial) (err error) {
	points := make([][]float64, len(trials))
	for i, t := range trials {
		if points[i], err = c.points(t); err != nil {
			return err
		}
	}
	var curves []measuredCurve
	for i, t := range trials {
		if err = c.begin(t); err != nil {
			break
		}
		earlier := int64(0)
		measure := func(ctx context.Context, ebn0 float64, limit sim.Limit) (sim.Point, error) {
			earlier += t.Point(ebn0).Frames
			return c.measure(ctx, t, ebn0, limit)
		}
		if points[i] == nil {
			err = t.Sweep(ctx, c.bler, t.limit, measure)
		}
		for j := 0; j < len(points[i]) && err == nil; j++ {
			_, err = measure(ctx, points[i][j], t.limit)
		}
		curves = append(curves, measuredCurve{c.curve(t, err), t.record.Design, earlier})
		trials[i].Simulator = nil // with its decoders
		if err != nil {
			break
		}
	}
	if curves == nil {
		return err
	}
	return cmp.Or(c.printCurves(curves, c.format), c.draw(ctx, trials, curves), err)
}

func (c *simulateCommand) draw(ctx context.Context, trials []trial, measured []measuredCurve) error {
	records, curves, snr := make([]metrics.Record, len(measured)), make([]sim.Curve, len(measured)), plot.EbN0
	for i, curve := range measured {
		records[i], curves[i] = trials[i].record, curve.Curve
	}
	if c.esn0 != nil {
		snr = plot.EsN0
	}
	return c.saveRates(ctx, c.plot, records, curves, snr)
}

// measure runs one point, and keeps a line of a slow one on the screen.
func (c *simulateCommand) measure(ctx context.Context, t trial, ebn0 float64, limit sim.Limit) (sim.Point, error) {
	const slowSeconds = 5
	measure, before := t.Extend, t.Point(ebn0)
	if c.resume {
		measure = t.Reach
	}
	p, err := measure(ctx, ebn0, limit)
	if err == nil && p.Seconds-before.Seconds > slowSeconds {
		c.status.Printf("%s  %.4g dB  BLER %s", labelOf(t.record), p.EbN0, rateCell(p.BLER, p.High))
	}
	return p, err
}
