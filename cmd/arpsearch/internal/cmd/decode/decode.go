// Package decode is the command arpsearch decode.
package decode

import (
	"cmp"
	"context"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/stream"
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/frames"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/system"
)

// hardLLR is the weight of a received bit: that of an error rate of 2%.
const hardLLR = 4 * codec.Unit

// options is the flags and the state of decode.
type options struct {
	*stream.Stream
	hard, flip, soft bool
	gain             float64

	llr                 []codec.Soft
	decided             []codec.Bits
	failed, unconverged frameCount
	warned              bool
}

// frameCount counts frames of some kind.
type frameCount struct{ count, first int }

// addUnless counts the frame of this number if a verdict on it is false.
func (f *frameCount) addUnless(verdict *bool, frame int) {
	if verdict != nil && !*verdict {
		f.count, f.first = f.count+1, cmp.Or(f.first, frame)
	}
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "decode DESIGN",
		Short: "Decode frames from a file or a pipe",
		Long: `Decode reads frames of N values, a line each, in the order that encode writes, and writes the K
decided bits of each as soon as it has them. A line holds LLRs between spaces or commas, or only
the hard bits 0 and 1. With --crc the CRC is checked and removed, and failures are reported.
Without, the frames that did not converge are; --json says so of each, with its iterations.

An LLR is ln(P(0)/P(1)): POSITIVE FAVOURS 0. For the opposite sign give --flip-sign.`,
		GroupID: app.GroupSimulate,
		Example: `  arpsearch encode lte:40 -i bits.txt | arpsearch decode lte:40
  arpsearch decode lte:1504:4/5 --binary --crc 24a -i llr.f32 -o data.bin`,
	}
	c := &options{Stream: stream.New(a, cmd,
		"read little-endian float32 LLRs, and write bits packed as encode --binary does"), gain: 1}
	option.Decoder(cmd, &c.Options)
	cmd.Flags().BoolVar(&c.hard, "hard", false,
		"the input is bits, not LLRs; with --binary, packed as encode writes them")
	cmd.Flags().BoolVar(&c.flip, "flip-sign", false, "a positive LLR favours 1")
	option.Var(cmd, &c.gain, option.Positive, "llr-scale",
		"multiply the values by `FACTOR` to make them LLRs (default 1)")
	cmd.Flags().BoolVar(&c.soft, "soft", false, "write the posterior LLR of each bit; with --binary, as float32")
	option.Group(cmd, "Frames", "hard flip-sign llr-scale soft")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if c.Options.Stop == codec.StopGenie {
			return bad.Inputf("--stop genie needs the sent bits, which only simulate has; use agreement or crc")
		}
		if err := c.Prepare(args); err != nil {
			return err
		}
		_, turbo := system.Turbo(c.Code, system.Equivalent)
		if c.soft && !turbo && c.Code.System() != design.SystemShortened {
			return bad.Inputf("--soft is for binary turbo codes, not for system %s", c.Code.System())
		}
		if c.flip {
			c.gain = -c.gain
		}
		c.llr, c.decided = make([]codec.Soft, c.N), make([]codec.Bits, c.K)
		err := c.Run(cmd.Context(), c.newReader, func(batch []frames.Frame) { c.decode(cmd.Context(), batch) })
		c.report(c.failed, "failed their check")
		if c.Check == nil {
			c.report(c.unconverged, "did not converge")
		}
		return err
	}
	return cmd
}

func (c *options) report(frames frameCount, what string) {
	if frames.count > 0 {
		c.Status.Printf("%d of %d frames %s; the first is frame %d, counted from 1",
			frames.count, c.Written, what, frames.first)
	}
}

func (c *options) newReader(from io.Reader) *frames.Reader {
	if c.Binary && !c.hard {
		return frames.NewReader(from, frames.Float32, c.N, true)
	}
	return frames.NewReader(from, c.BitFormat(), c.N, !c.hard)
}

// decode puts the frames of a batch, or the first few if ctx ends.
func (c *options) decode(ctx context.Context, batch []frames.Frame) {
	clear(c.llr)
	for lane, frame := range batch {
		for i, bit := range frame.Bits {
			c.llr[i][lane] = hardLLR - 2*hardLLR*codec.LLR(bit)
		}
		for i, v := range frame.Values {
			c.llr[i][lane] = codec.Quantize(v * c.gain)
		}
		c.checkRange(frame.Values)
	}
	result := iterative.WatchedBatch{Soft: c.soft}
	result.Decode(ctx, c.Codec.(codec.Streamer), c.decided, c.llr, 1<<len(batch)-1)
	doubted := result.Doubted[iterative.Unfounded] | result.Doubted[iterative.Broken]
	passing := iterative.Passed(c.Check, c.decided, doubted)
	for lane := 0; lane < len(batch) && result.Finished>>lane&1 == 1; lane++ {
		outcome := result.Outcomes[lane]
		notes := stream.Notes{Iterations: outcome.Iterations, Converged: outcome.Converged}
		if iterative.Checks(c.Codec, c.Check) {
			notes.Passed = new(passing>>lane&1 == 1)
		}
		for i := 0; c.soft && i < c.Payload; i++ {
			notes.LLR = append(notes.LLR, float32(math.Copysign(1, c.gain)*outcome.Posteriors[i]))
		}
		c.Put(c.decided[:c.Payload], lane, notes)
		c.failed.addUnless(notes.Passed, c.Written)
		c.unconverged.addUnless(notes.Converged, c.Written)
	}
}

// checkRange warns, once, of values that quantizing would make hard or erase.
func (c *options) checkRange(values []float64) {
	const least, most = 0.25, 64
	sum, count := 0.0, 0
	for _, v := range values {
		if v != 0 && !math.IsInf(v, 0) {
			sum, count = sum+math.Abs(v*c.gain), count+1
		}
	}
	if mean := sum / float64(count); !c.warned && (mean < least || mean > most) {
		c.warned = true
		c.Status.Printf("the LLRs have a mean magnitude of %.3g, which the decoder's range serves badly; "+
			"if they are not true LLRs, try --llr-scale %.2g",
			mean, 4*math.Abs(c.gain)/mean)
	}
}
