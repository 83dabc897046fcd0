package option

import (
	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

// CRCVar adds --crc.
func CRCVar(cmd *cobra.Command, name *string) {
	cmd.Flags().StringVar(name, "crc", "", "end the K bits with this `CRC`: 24a, 24b, 16, 8, 32 or cdma16")
	Complete(cmd, "crc", "24a", "24b", "16", "8", "32", "cdma16")
}

// Decoder adds the flags that choose a decoder. A command that has a --parallelism
// of its own adds that first, and passes it on to its decoder.
func Decoder(cmd *cobra.Command, o *codec.Options) {
	Var(cmd, &o.Algorithm, Lowered, "decoder",
		"the `DECODER`: fixed (16-bit Max-Log-MAP, the default), or maxlog or logmap in floating point")
	Var(cmd, &o.Iterations, Count, "iterations", "run at most `N` full iterations (default 8 for turbo codes)")
	Var(cmd, &o.Scale, Positive, "scale", "multiply the extrinsics by `FACTOR` (default 0.6 first, 1 last, else 0.7)")
	cmd.Flags().StringVar(&o.Scales, "scales", "",
		"in place of --scale, `FACTORS` for the half-iterations in turn, such as 0.5,0.75x9,1")
	Var(cmd, &o.Stop, Lowered, "stop", "end a frame early by `RULE`: none (the default), agreement, crc, or genie, "+
		"which sees the sent bits")
	CRCVar(cmd, &o.CRC)
	Var(cmd, &o.LLRBits, Count, "llr-bits", "saturate channel LLRs to `N` bits, sign included (default up to 10)")
	Var(cmd, &o.ExtrinsicBits, Count, "extrinsic-bits",
		"saturate extrinsics to `N` bits (default 2 more than --llr-bits, up to 11)")
	Var(cmd, &o.LLRStep, Positive, "llr-step",
		"the `VALUE` of an LLR's lowest bit, such as 1/4 (default by rate and width)")
	Var(cmd, &o.Window, Count, "window", "decode in sliding windows of `W` steps (default the whole block)")
	Var(cmd, &o.Training, Count, "training",
		"start a window or sub-block from `T` steps of training (default from the iteration before)")
	cmd.Flags().BoolVar(&o.EqualStart, "equal-start", false,
		"start a tail-biting block from equal metrics, as R1-167413 does, not from training")
	if cmd.Flags().Lookup("parallelism") == nil {
		Var(cmd, &o.Parallelism, Count, "parallelism", "decode `N` equal sub-blocks at once")
		Group(cmd, decoder, "parallelism")
	}
	Var(cmd, &o.OSD, Count, "osd", "add ordered-statistics decoding of this `ORDER`, 1 to 3")
	Var(cmd, &o.List, Count, "list", "try the `N` best trellis paths against the CRC; of a product code, "+
		"N test patterns")
	Complete(cmd, "decoder", string(codec.Fixed), string(codec.MaxLog), string(codec.LogMAP))
	Complete(cmd, "stop", string(codec.StopNone), string(codec.StopAgreement),
		string(codec.StopCRC), string(codec.StopGenie))
	Group(cmd, decoder,
		"decoder iterations scale scales stop crc llr-bits extrinsic-bits llr-step window training equal-start osd list")
}

// Channel adds --modulation and --channel.
func Channel(cmd *cobra.Command, s *sim.Settings) {
	cmd.Flags().StringVar(&s.Modulation, "modulation", "bpsk", "the `MODULATION`: bpsk, qpsk, 8psk, 16qam or 64qam; "+
		"16qam-direct and the like have no channel interleaver")
	cmd.Flags().StringVar(&s.Channel, "channel", "awgn", "the `CHANNEL`: awgn, or rayleigh for fast fading")
	Complete(cmd, "modulation", "bpsk", "qpsk", "8psk", "16qam", "64qam")
	Complete(cmd, "channel", "awgn", "rayleigh")
	Group(cmd, channel, "modulation channel")
}

// ErrorRate reads a number between 0 and 1.
func ErrorRate(text string) (float64, error) {
	if x, err := Positive(text); err == nil && x < 1 {
		return x, nil
	}
	return 0, bad.Inputf("it must lie between 0 and 1, such as 1e-4")
}

// Simulation adds the flags of the decoder and of how long to measure.
func Simulation(cmd *cobra.Command, s *study.SimOptions, blerUsage string) {
	Decoder(cmd, &s.Settings.Options)
	Var(cmd, &s.Limit.Errors, Count, "errors", "end a point at `N` block errors (default 100; 25 for an estimate)")
	Var(cmd, &s.Limit.Frames, Count, "frames",
		"end a point at `N` frames (default 2e9 bits, fewer with slower decoders)")
	DurationVar(cmd, &s.Limit.Time, "time", "end a point after this `TIME`, in place of the default --frames")
	Var(cmd, &s.BLER, ErrorRate, "bler", blerUsage+" (default 1e-4)")
	cmd.Flags().BoolVar(&s.Settings.Uniform, "uniform", false,
		"replace the interleavers by random ones, new for every 16 frames")
	cmd.Flags().BoolVar(&s.NoStore, "no-store", false, "neither use stored points nor store new ones")
	Group(cmd, Measuring, "errors frames time bler uniform no-store")
}
