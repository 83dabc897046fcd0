package main

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/harq"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

func init() { register(newHARQ) }

// harqCommand is one run of harq.
type harqCommand struct {
	simulation
	modes         []string
	lengths       []int
	transmissions int
	miss          float64
	esn0          []float64
	energy        bool
	plot          string
	format        term.Format
}

func newHARQ(a *app) *cobra.Command {
	const defaultTransmissions = 3
	c := &harqCommand{simulation: simulation{app: a, limit: sim.Limit{Frames: 1000}}}
	cmd := &cobra.Command{
		Use:   "harq DESIGN...",
		Short: "Measure hybrid ARQ: throughput, residual errors, transmissions",
		Long: `Harq sends a packet as sub-packets of a circular buffer, and combines them until its CRC passes.
The design is the first sub-packet, and decides the order of the buffer:

  qctc:K:RATE     the five interleaved streams of a quasi-complementary turbo code
  lte:K:RATE      LTE's buffer, with its redundancy versions
  a turbo code    its bits, then those of its published or stored rate-compatible family
  any other       its own bits again

Modes: sspm goes on where the last sub-packet ended; fspm and fspm-circular start at a signalled
quarter of the buffer; pccm (or chase) starts at the same place again; rv takes LTE's redundancy
versions 0, 2, 3, 1; auto is rv for LTE and sspm otherwise.

Without --esn0 it finds the Es/N0 that each number of transmissions needs, and sweeps over them.
A run that was interrupted goes on from its checkpoint when it is given again.`,
		GroupID: groupSimulate,
		Example: `  arpsearch harq qctc:3072:4/5 --modulation 16qam --mode sspm,pccm --plot harq.svg
  arpsearch harq qctc:992:4/5 lte:992:4/5 r1-167414:992:4/5 --transmissions 4
  arpsearch harq qctc:992:4/5 --mode sspm,fspm --miss 0.1 --esn0 -4:1:4 --energy`,
	}
	flags := designFlags(cmd)
	decoderFlags(cmd, &c.settings.Options)
	c.channelFlags(cmd)
	cmd.Flags().StringSliceVar(&c.modes, "mode", []string{"auto"}, "run each of these `MODES`: auto, sspm, fspm, fspm-circular, pccm, rv")
	completeFlag(cmd, "mode", "auto", string(qctc.SSPM), string(qctc.FSPM), string(qctc.FSPMCircular), string(qctc.PCCM), string(qctc.RV))
	parsedVar(cmd, &c.transmissions, count, "transmissions", "send at most `N` sub-packets, the first included (default 3, or one for each of --lengths)")
	cmd.Flags().IntSliceVar(&c.lengths, "lengths", nil, "the `BITS` of each sub-packet; the last repeats (default the design's N)")
	cmd.Flags().Float64Var(&c.miss, "miss", 0, "the `PROBABILITY` that the receiver misses a sub-packet")
	parsedVar(cmd, &c.esn0, parseSNRs, "esn0", "the `POINTS` as Es/N0 in dB: 1.5, or 1,2, or START:STEP:STOP")
	parsedVar(cmd, &c.limit.Frames, count, "frames", "send `N` packets at each point (default 1000)")
	parsedVar(cmd, &c.bler, positive, "bler", "find the Es/N0 for this `BLER` after each transmission (default 0.1 without --esn0)")
	cmd.Flags().BoolVar(&c.energy, "energy", false, "also print the energy that each buffer position has gathered")
	a.plotVar(cmd, &c.plot, "")
	formatVar(cmd, &c.format)
	slurm := newSlurmFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if c.esn0 == nil {
			c.bler = cmp.Or(c.bler, 0.1)
		}
		if len(c.lengths) > 1 {
			c.transmissions = cmp.Or(c.transmissions, len(c.lengths))
		}
		c.transmissions = cmp.Or(c.transmissions, defaultTransmissions)
		if err := c.validate(); err != nil {
			return err
		}
		remote, err := slurm.wanted()
		if err != nil {
			return err
		}
		if remote && c.esn0 == nil {
			return bad.Inputf("--slurm needs the points, as --esn0")
		}
		records, err := a.designs(flags, args)
		if err != nil {
			return err
		}
		e, err := c.experiment(records)
		if err != nil {
			return err
		}
		run, err := e.Start()
		if err != nil {
			return err
		}
		if remote {
			return a.submit(cmd.Context(), slurm, &harqWork{e, c.energy}, e.Shards())
		}
		return c.measure(cmd.Context(), run)
	}
	return cmd
}

func (c *harqCommand) validate() error {
	outside := func(snr float64) bool { return snr < sim.MinEbN0 || snr > sim.MaxEbN0 }
	switch {
	case c.transmissions > qctc.MaxTransmissions:
		return bad.Inputf("%d transmissions are out of range; use 1 to %d", c.transmissions, qctc.MaxTransmissions)
	case len(c.lengths) > c.transmissions:
		return bad.Inputf("--lengths gives %d sub-packets, but --transmissions is %d", len(c.lengths), c.transmissions)
	case len(c.lengths) > 0 && slices.Min(c.lengths) < 1:
		return bad.Inputf("--lengths holds %d; a sub-packet has at least 1 bit", slices.Min(c.lengths))
	case len(c.modes) == 0:
		return bad.Inputf("--mode names no mode")
	case c.bler >= 1:
		return bad.Inputf("--bler %v must lie between 0 and 1, such as 0.1", c.bler)
	case slices.ContainsFunc(c.esn0, outside):
		return bad.Inputf("Es/N0 must be %d to %d dB", sim.MinEbN0, sim.MaxEbN0)
	}
	return nil
}

// existingDB returns the database, or nil while there is none.
func (c *harqCommand) existingDB() (*db.DB, error) {
	if !c.hasDB() {
		return nil, nil
	}
	return c.readDB()
}

// experiment returns a scheme for each design and mode.
func (c *harqCommand) experiment(records []metrics.Record) (harq.Experiment, error) {
	e := harq.Experiment{
		Settings: c.settings, Miss: c.miss, Seed: c.seed, Packets: c.limit.Frames, BLER: c.bler, EsN0: c.esn0,
	}
	lengths := make([]int, c.transmissions)
	for i := 0; i < len(lengths) && len(c.lengths) > 0; i++ {
		lengths[i] = c.lengths[min(i, len(c.lengths)-1)]
	}
	modes := make([]qctc.Mode, len(c.modes))
	for i, mode := range c.modes {
		if !strings.EqualFold(mode, "auto") {
			modes[i] = qctc.Mode(mode)
		}
	}
	store, err := c.existingDB()
	for i := 0; i < len(records) && err == nil; i++ {
		err = e.Add(records[i], store, modes, lengths)
	}
	return e, err
}

// measure prints the curves; after an interrupt, as far as they came.
func (c *harqCommand) measure(ctx context.Context, run *harq.Run) error {
	store, err := c.existingDB()
	if err != nil {
		return err
	}
	run.Workers = c.workers
	run.Progress = func(curve *harq.Curve, step string) { c.status.Progress("%s  %s", curve.Label(), step) }
	note := func(text string) { c.status.Printf("%s", text) }
	cause := run.MeasureResuming(ctx, harq.Store{Existing: store, Create: c.writeDB, Note: note})
	return cmp.Or(c.print(run.Curves), cause)
}
