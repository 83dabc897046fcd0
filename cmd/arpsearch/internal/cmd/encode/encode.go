// Package encode is the command arpsearch encode.
package encode

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/stream"
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/exchange/frames"
)

// New returns the command.
func New(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "encode DESIGN",
		Short: "Encode frames from a file or a pipe",
		Long: `Encode reads frames of K bits, a line of 0 and 1 each, and writes the N sent bits of each as soon as
it has them. With --crc a frame is shorter by the CRC, which is added.

A turbo code sends, for each time: the systematic bit, encoder 1's parities, encoder 2's parities,
as far as the masks keep them. Then come the tails of encoder 1 and 2. LTE's rate matching has the
order of its circular buffer.`,
		GroupID: app.GroupSimulate,
		Example: `  echo 1001110100010100111111001101000100100100 | arpsearch encode lte:40
  arpsearch encode lte:1504:4/5 --binary -i data.bin -o coded.bin`,
	}
	s := stream.New(a, cmd, "read and write 8 bits to a byte, the first on top, each frame padded to a whole byte")
	option.CRCVar(cmd, &s.Options.CRC)
	option.Group(cmd, "Frames", "crc")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := s.Prepare(args); err != nil {
			return err
		}
		input, sent := make([]codec.Bits, s.K), make([]codec.Bits, s.N)
		newReader := func(from io.Reader) *frames.Reader {
			return frames.NewReader(from,
				s.BitFormat(), s.Payload, false)
		}
		return s.Run(cmd.Context(), newReader, func(batch []frames.Frame) {
			for lane, frame := range batch {
				codec.Pack(input, lane, frame.Bits)
			}
			if s.Check != nil {
				s.Check.Attach(input)
			}
			s.Codec.Encode(sent, input)
			for lane := range batch {
				s.Put(sent, lane, stream.Notes{})
			}
		})
	}
	return cmd
}
