// Package harq is the command arpsearch harq.
package harq

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/draw"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/submit"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/flat"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/study"
)

type options struct {
	*app.App
	study.HARQOptions
	flags   *resolve.Flags
	modes   []string
	walsh   []int
	slots   []int
	energy  bool
	picture string
	format  term.Format
	slurm   *submit.Flags
}

// New returns the command.
func New(a *app.App) *cobra.Command {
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
		GroupID: app.GroupSimulate,
		Example: `  arpsearch harq qctc:3072:4/5 --modulation 16qam --mode sspm,pccm --plot harq.svg
  arpsearch harq qctc:992:4/5 lte:992:4/5 r1-167414:992:4/5 --transmissions 4
  arpsearch harq qctc:992:4/5 --mode sspm,fspm --miss 0.1 --esn0 -4:1:4 --energy`,
	}
	o := &options{App: a, flags: option.Design(cmd), slurm: submit.AddFlags(cmd)}
	option.Decoder(cmd, &o.Settings.Options)
	option.Channel(cmd, &o.Settings)
	cmd.Flags().StringSliceVar(&o.modes, "mode", []string{"auto"},
		"run each of these `MODES`: auto, sspm, fspm, fspm-circular, pccm, rv")
	option.Complete(cmd, "mode", "auto", string(qctc.SSPM), string(qctc.FSPM),
		string(qctc.FSPMCircular), string(qctc.PCCM), string(qctc.RV))
	option.Var(cmd, &o.Transmissions, option.Count, "transmissions",
		"send at most `N` sub-packets, the first included (default 3, or one for each of --lengths)")
	cmd.Flags().IntSliceVar(&o.Lengths, "lengths", nil,
		"the `BITS` of each sub-packet; the last repeats (default the design's N)")
	cmd.Flags().IntSliceVar(&o.walsh, "walsh", nil,
		"in place of --lengths, the Walsh `CODES` of each sub-packet of 1xEV-DV")
	cmd.Flags().IntSliceVar(&o.slots, "slots", nil, "with --walsh, the `SLOTS` of each sub-packet (default 1)")
	cmd.MarkFlagsMutuallyExclusive("lengths", "walsh")
	cmd.Flags().Float64Var(&o.Miss, "miss", 0, "the `PROBABILITY` that the receiver misses a sub-packet")
	option.Var(cmd, &o.EsN0, option.SNRs, "esn0", "the `POINTS` as Es/N0 in dB: 1.5, or 1,2, or START:STEP:STOP")
	option.Var(cmd, &o.Packets, option.Count, "frames", "send `N` packets at each point (default 1000)")
	option.Var(cmd, &o.BLER, option.Positive, "bler",
		"find the Es/N0 for this `BLER` after each transmission (default 0.1 without --esn0)")
	cmd.Flags().BoolVar(&o.energy, "energy", false, "also print the energy that each buffer position has gathered")
	draw.PlotVar(a, cmd, &o.picture, "")
	option.FormatVar(cmd, &o.format)
	option.Group(cmd, "Scheme", "mode transmissions lengths walsh slots miss")
	option.Group(cmd, option.Measuring, "esn0 frames bler")
	option.Group(cmd, option.Output, "energy")
	cmd.RunE = o.run
	return cmd
}

// run prints the curves; after an interrupt, as far as they came.
func (o *options) run(cmd *cobra.Command, args []string) error {
	if len(o.modes) == 0 {
		return bad.Inputf("--mode names no mode")
	}
	for _, mode := range o.modes {
		if strings.EqualFold(mode, "auto") {
			mode = ""
		}
		o.Modes = append(o.Modes, qctc.Mode(mode))
	}
	if err := o.walshLengths(); err != nil {
		return err
	}
	remote, err := o.slurm.Wanted()
	if err != nil {
		return err
	}
	records, err := o.Designs(o.flags, args)
	if err != nil {
		return err
	}
	if remote {
		return o.submit(cmd.Context(), records)
	}
	curves, cause := o.Study().HARQ(cmd.Context(), records, o.HARQOptions)
	if curves == nil {
		return cause
	}
	err = show.HARQ(o.App, curves, o.format, o.energy)
	if err == nil && o.picture != "" && len(curves[0].Points) > 0 {
		err = draw.Throughput(curves, nil).Save(o.picture)
	}
	return cmp.Or(err, cause)
}

// walshLengths sets the lengths that --walsh and --slots give. The last of each list repeats.
func (o *options) walshLengths() error {
	// A slot has 1536 chips, and a Walsh code 32. The limit on slots only keeps the product in range.
	const symbolsPerSlot, maxCodes, maxSlots = 48, 32, 1024
	if len(o.walsh) == 0 && len(o.slots) > 0 {
		return bad.Inputf("--slots needs --walsh")
	}
	modulation, err := channel.ParseModulation(o.Settings.Modulation)
	if err != nil {
		return err
	}
	for i := range max(len(o.walsh), len(o.slots)) {
		codes, slots := o.walsh[min(i, len(o.walsh)-1)], 1
		if len(o.slots) > 0 {
			slots = o.slots[min(i, len(o.slots)-1)]
		}
		if codes < 1 || codes > maxCodes || slots < 1 || slots > maxSlots {
			return bad.Inputf("%d Walsh codes for %d slots are out of range; use 1 to %d codes and 1 to %d slots",
				codes, slots, maxCodes, maxSlots)
		}
		o.Lengths = append(o.Lengths, symbolsPerSlot*codes*modulation.Bits()*slots)
	}
	return nil
}

func (o *options) submit(ctx context.Context, records []metrics.Record) error {
	job, err := o.Study().PlanHARQ(records, o.HARQOptions)
	if err != nil {
		return err
	}
	if job.Work, err = flat.Marshal(job.Work, submit.HARQOutput{Energy: o.energy}); err != nil {
		return err
	}
	return o.slurm.Submit(ctx, o.App, job)
}
