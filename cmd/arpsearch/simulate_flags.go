package main

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

const maxSNRPoints = 1000

// positive reads a number above 0, as 0.75, 0,75, 1e-4 or 1/8.
func positive(text string) (float64, error) {
	top, bottom, fraction := strings.Cut(strings.Replace(text, ",", ".", 1), "/")
	x, err := strconv.ParseFloat(strings.TrimSpace(top), 64)
	if fraction {
		divisor, failure := strconv.ParseFloat(strings.TrimSpace(bottom), 64)
		x, err = x/divisor, cmp.Or(err, failure)
	}
	if err != nil || !(x > 0) || math.IsInf(x, 0) {
		return 0, bad.Inputf("it must be a number above 0")
	}
	return x, nil
}

// count reads a whole number from 1 on, as 1000000 or 1e6.
func count[T int | int64](text string) (T, error) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(x >= 1 && x <= 1e18) || x != math.Floor(x) {
		return 0, bad.Inputf("it must be a whole number from 1 to 1e18")
	}
	return T(x), nil
}

func parsedVar[T any](cmd *cobra.Command, value *T, parse func(string) (T, error), name, usage string) {
	cmd.Flags().Var(&parsedFlag[T]{value: value, parse: parse}, name, usage)
}

func lowered[T ~string](text string) (T, error) { return T(strings.ToLower(text)), nil }

// parseSNRs reads figures in dB and START:STEP:STOP ranges, between commas.
func parseSNRs(text string) ([]float64, error) {
	var all []float64
	for item := range strings.SplitSeq(text, ",") {
		var v []float64
		for field := range strings.SplitSeq(item, ":") {
			x, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(strings.ToLower(field), "db")), 64)
			if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
				return nil, bad.Inputf("%q is no figure in dB; write 1.5, 1,2 or START:STEP:STOP", field)
			}
			v = append(v, x)
		}
		if len(v) == 1 {
			v = []float64{v[0], 1, v[0]}
		}
		if len(v) != 3 {
			return nil, bad.Inputf("a range has three parts, START:STEP:STOP, such as 1:0.25:3")
		}
		steps := math.Floor((v[2]-v[0])/v[1] + 1e-6)
		if v[1] == 0 || steps < 0 {
			return nil, bad.Inputf("steps of %g never lead from %g to %g; the order is START:STEP:STOP", v[1], v[0], v[2])
		}
		if steps >= float64(maxSNRPoints-len(all)) {
			return nil, bad.Inputf("that is more than the limit of %d SNR points; take a longer step", maxSNRPoints)
		}
		for i := range int(steps) + 1 {
			all = append(all, v[0]+float64(i)*v[1])
		}
	}
	return all, nil
}

func crcVar(cmd *cobra.Command, name *string) {
	cmd.Flags().StringVar(name, "crc", "", "end the K bits with this `CRC`: 24a, 24b, 16, 8 or cdma16")
	completeFlag(cmd, "crc", "24a", "24b", "16", "8", "cdma16")
}

// decoderFlags adds the flags that choose a decoder.
func decoderFlags(cmd *cobra.Command, o *codec.Options) {
	parsedVar(cmd, &o.Algorithm, lowered, "decoder", "the `DECODER`: fixed (16-bit Max-Log-MAP, the default), or maxlog or logmap in floating point")
	parsedVar(cmd, &o.Iterations, count, "iterations", "run at most `N` full iterations (default 8 for turbo codes)")
	parsedVar(cmd, &o.Scale, positive, "scale", "multiply the extrinsics by `FACTOR` (default 0.6 first, 1 last, else 0.7)")
	cmd.Flags().StringVar(&o.Scales, "scales", "", "in place of --scale, `FACTORS` for the half-iterations in turn, such as 0.5,0.75x9,1")
	parsedVar(cmd, &o.Stop, lowered, "stop", "end a frame early by `RULE`: none (the default), agreement, crc, or genie, which sees the sent bits")
	crcVar(cmd, &o.CRC)
	parsedVar(cmd, &o.LLRBits, count, "llr-bits", "saturate channel LLRs to `N` bits, sign included (default up to 10)")
	parsedVar(cmd, &o.ExtrinsicBits, count, "extrinsic-bits", "saturate extrinsics to `N` bits (default 2 more than --llr-bits, up to 11)")
	parsedVar(cmd, &o.LLRStep, positive, "llr-step", "the `VALUE` of an LLR's lowest bit, such as 1/4 (default by rate and width)")
	parsedVar(cmd, &o.OSD, count, "osd", "add ordered-statistics decoding of this `ORDER`, 1 to 3")
	parsedVar(cmd, &o.List, count, "list", "try the `N` best trellis paths against the CRC; of a product code, N test patterns")
	completeFlag(cmd, "decoder", string(codec.Fixed), string(codec.MaxLog), string(codec.LogMAP))
	completeFlag(cmd, "stop", string(codec.StopNone), string(codec.StopAgreement), string(codec.StopCRC), string(codec.StopGenie))
}

// simulation is what the commands that simulate read from their flags.
type simulation struct {
	*app
	settings sim.Settings
	limit    sim.Limit
	bler     float64
	noStore  bool
}

// simulationFlags adds the flags of the decoder and of how long to measure.
func (a *app) simulationFlags(cmd *cobra.Command, blerUsage string) *simulation {
	s := &simulation{app: a, bler: 1e-4}
	decoderFlags(cmd, &s.settings.Options)
	parsedVar(cmd, &s.limit.Errors, count, "errors", "end a point at `N` block errors (default 100)")
	parsedVar(cmd, &s.limit.Frames, count, "frames", "end a point at `N` frames (default 2e9 bits, fewer with slower decoders)")
	durationVar(cmd, &s.limit.Time, "time", "end a point after this `TIME`, in place of the default --frames")
	parsedVar(cmd, &s.bler, func(text string) (float64, error) {
		if x, err := positive(text); err == nil && x < 1 {
			return x, nil
		}
		return 0, bad.Inputf("it must lie between 0 and 1, such as 1e-4")
	}, "bler", blerUsage+" (default 1e-4)")
	cmd.Flags().BoolVar(&s.settings.Uniform, "uniform", false, "replace the interleavers by random ones, new for every 16 frames")
	cmd.Flags().BoolVar(&s.noStore, "no-store", false, "neither use stored points nor store new ones")
	return s
}

// channelFlags adds --modulation and --channel.
func (s *simulation) channelFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&s.settings.Modulation, "modulation", "bpsk", "the `MODULATION`: bpsk, qpsk, 8psk, 16qam or 64qam")
	cmd.Flags().StringVar(&s.settings.Channel, "channel", "awgn", "the `CHANNEL`: awgn, or rayleigh for fast fading")
	completeFlag(cmd, "modulation", "bpsk", "qpsk", "8psk", "16qam", "64qam")
	completeFlag(cmd, "channel", "awgn", "rayleigh")
}

// trial is a design with its simulator.
type trial struct {
	*sim.Simulator
	record metrics.Record
	limit  sim.Limit
}

// trials returns a trial of each record, all checked before any work is done.
func (s *simulation) trials(records []metrics.Record) ([]trial, error) {
	trials := make([]trial, len(records))
	for i, r := range records {
		simulator, err := s.unstoredSimulator(r, s.settings)
		if err != nil {
			return nil, err
		}
		limit, usual := s.limit, simulator.DefaultLimit()
		if limit.Errors = cmp.Or(limit.Errors, usual.Errors); limit.Time == 0 {
			// A low target needs more frames than usual to be reached at all.
			limit.Frames = cmp.Or(limit.Frames, s.framesFor(usual.Frames, limit.Errors))
		}
		trials[i] = trial{simulator, r, limit}
	}
	return trials, nil
}

func (s *simulation) framesFor(usual, errors int64) int64 {
	if s.bler >= 1e-4 {
		return usual
	}
	return max(usual, int64(min(2*float64(errors)/s.bler, 1e18)))
}

// begin connects a trial to the database, unless the user declined.
func (s *simulation) begin(t trial) error {
	if s.noStore {
		return nil
	}
	return s.connect(t.Simulator, t.record)
}

// curve returns what a trial has measured, and explains if its time was too short for anything.
func (s *simulation) curve(t trial, cause error) sim.Curve {
	curve := t.Curve()
	if len(curve.Points) == 0 && cause == nil && t.limit.Time > 0 {
		s.status.Printf("%s: not one frame was decoded within --time %v; give more time, or take a faster decoder",
			labelOf(t.record), t.limit.Time)
	}
	curve.Name = t.record.Name
	return curve
}
