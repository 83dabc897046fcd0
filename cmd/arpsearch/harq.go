package main

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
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

// harqCurve is one design in one mode.
type harqCurve struct {
	Design     string           `json:"design"`
	Name       string           `json:"name,omitempty"`
	Mode       qctc.Mode        `json:"mode"`
	Settings   sim.Settings     `json:"settings"`
	Miss       float64          `json:"miss"`
	K          int              `json:"k"`
	Buffer     int              `json:"buffer"`
	SubPackets []qctc.SubPacket `json:"sub_packets"`
	Family     []design.Rate    `json:"family,omitempty"`
	// Needed[i] is the Es/N0 at which i+1 transmissions leave BLER undelivered.
	BLER   float64         `json:"target_bler,omitempty"`
	Needed []sim.Estimate  `json:"needed_esn0,omitempty"`
	Points []sim.HARQPoint `json:"points"`

	harq *sim.HARQ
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

Without --esn0 it finds the Es/N0 that each number of transmissions needs, and sweeps over them.`,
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
		records, err := a.designs(flags, args)
		if err != nil {
			return err
		}
		curves, err := c.curves(records)
		if err != nil {
			return err
		}
		cause := c.measure(cmd.Context(), curves)
		return cmp.Or(c.print(curves), cause)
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

// curves returns an empty curve for each design and mode, all checked before
// any work is done.
func (c *harqCommand) curves(records []metrics.Record) (curves []*harqCurve, err error) {
	lengths := make([]int, c.transmissions)
	for i := 0; i < len(lengths) && len(c.lengths) > 0; i++ {
		lengths[i] = c.lengths[min(i, len(c.lengths)-1)]
	}
	for _, r := range records {
		relatives, err := c.relatives(r.Design)
		if err != nil {
			return nil, err
		}
		for _, mode := range c.modes {
			if strings.EqualFold(mode, "auto") {
				mode = ""
			}
			plan, err := qctc.NewPlan(r.Design, relatives, qctc.Mode(mode), lengths)
			if err != nil {
				return nil, bad.Inputf("%s: %w", labelOf(r), err)
			}
			h, err := sim.NewHARQ(plan, c.settings, c.miss)
			if err != nil {
				return nil, err
			}
			h.Seed, h.Workers = c.seed, c.workers
			k, _ := r.Design.Size()
			curves = append(curves, &harqCurve{Design: r.Design.ID(), Name: r.Name, Mode: plan.Mode, Settings: h.Settings(), Miss: c.miss,
				K: k, Buffer: len(plan.Buffer), SubPackets: plan.SubPackets, Family: plan.Family, BLER: c.bler, Points: []sim.HARQPoint{}, harq: h})
		}
	}
	return curves, nil
}

// relatives returns the published and stored turbo codes of d's size, among
// which a plan finds d's family.
func (c *harqCommand) relatives(d design.Design) (relatives []design.Turbo, err error) {
	own, ok := d.(design.Turbo)
	if !ok {
		return nil, nil
	}
	add := func(other design.Design) {
		if t, ok := other.(design.Turbo); ok && t.K == own.K {
			relatives = append(relatives, t)
		}
	}
	for _, source := range published.Sources() {
		codes, _ := published.Table(source)
		for _, code := range codes {
			add(code.Design)
		}
	}
	store, err := c.readDB()
	if err != nil {
		return nil, err
	}
	records, err := store.List(db.Query{K: own.K, System: design.SystemTurbo})
	for _, r := range records {
		add(r.Design)
	}
	return relatives, err
}

// measure fills in the curves; after an interrupt, as far as it came.
func (c *harqCommand) measure(ctx context.Context, curves []*harqCurve) error {
	for _, curve := range curves {
		for i := 1; i <= c.transmissions && c.bler > 0; i++ {
			c.status.Progress("%s  the Es/N0 for %d of %d transmissions", curve.label(), i, c.transmissions)
			e, err := curve.harq.Needed(ctx, i, c.bler, c.limit.Frames)
			if err != nil {
				return err
			}
			curve.Needed = append(curve.Needed, e)
		}
	}
	points := c.esn0
	if points == nil {
		points = sweepOver(curves)
	}
	for _, curve := range curves {
		for _, esn0 := range points {
			c.status.Progress("%s  %.4g dB", curve.label(), esn0)
			p, err := curve.harq.Point(ctx, esn0, c.limit.Frames)
			if p.Packets > 0 {
				curve.Points = append(curve.Points, p)
			}
			if err != nil {
				return err
			}
		}
		curve.harq = nil // with its decoders
	}
	return nil
}

// sweepOver returns points half a dB apart, from below the least Es/N0 that is
// needed to above the greatest.
func sweepOver(curves []*harqCurve) (points []float64) {
	const step, margin = 0.5, 1.5
	low, high := math.Inf(1), math.Inf(-1)
	for _, curve := range curves {
		for _, e := range curve.Needed {
			if e.Reached() {
				low, high = min(low, e.DB), max(high, e.DB)
			}
		}
	}
	if low > high {
		low, high = -10, 20
	}
	for i := math.Floor((low - margin) / step); i <= math.Ceil((high+margin)/step); i++ {
		points = append(points, i*step)
	}
	return points
}
