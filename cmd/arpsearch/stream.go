package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/frames"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/crc"
	"github.com/arpsearch/arpsearch/sim"
)

// stream is what encode and decode share: a codec between two streams of frames.
type stream struct {
	*app
	flags         *resolve.Flags
	input, output string
	binary        bool
	options       codec.Options

	codec   codec.Codec
	check   *crc.CRC // or nil
	k, n    int
	payload int // k less the CRC

	pending []byte
	written int
}

func (a *app) streamFlags(cmd *cobra.Command, binaryUsage string) *stream {
	s := &stream{app: a, flags: designFlags(cmd)}
	cmd.Flags().StringVarP(&s.input, "input", "i", "-", "read `FILE`; - is standard input")
	cmd.Flags().StringVarP(&s.output, "output", "o", "-", "write `FILE`; - is standard output")
	cmd.Flags().BoolVar(&s.binary, "binary", false, binaryUsage)
	return s
}

// prepare makes the codec of the design.
func (s *stream) prepare(args []string) error {
	if len(args) > 1 {
		return bad.Inputf("this command takes one design; give the frames on standard input or as --input FILE")
	}
	r, err := s.design(s.flags, args)
	if err != nil {
		return err
	}
	settings, err := sim.Settings{Options: s.options}.For(r.Design)
	if err != nil {
		return err
	}
	s.k, s.n = r.Design.Size()
	if s.payload = s.k; settings.CRC != "" {
		if s.check, err = crc.Named(settings.CRC); err != nil {
			return err
		}
		s.payload -= s.check.Width
	}
	s.codec, err = sim.NewCodec(r.Design, s.options)
	return err
}

// open returns the two streams, and a function that closes them.
func (s *stream) open() (from io.Reader, to io.Writer, done func() error, err error) {
	from, to = s.stdin, s.stdout
	var in, out *os.File
	done = func() error {
		in.Close() // nil is allowed, and reading is over
		if out == nil {
			return nil
		}
		return out.Close()
	}
	if s.input != "-" {
		if in, err = os.Open(s.input); err != nil {
			return nil, nil, done, bad.Inputf("--input: %w", err)
		}
		from = in
	}
	var source os.FileInfo
	if file, ok := from.(*os.File); ok {
		if source, err = file.Stat(); err == nil && source.IsDir() {
			return nil, nil, done, bad.Inputf("the input %s is a folder", file.Name())
		}
	}
	if s.output == "-" {
		return from, to, done, nil
	}
	if target, err := os.Stat(s.output); err == nil && target.Mode().IsRegular() && os.SameFile(source, target) {
		return nil, nil, done, bad.Inputf("--output %s is also the input, which writing would destroy", s.output)
	}
	if out, err = os.Create(s.output); err != nil {
		return nil, nil, done, bad.Inputf("--output: %w", err)
	}
	return from, out, done, nil
}

// run passes the frames to process, up to codec.Lanes at a time but never
// waiting for more, and writes what it puts. Frames before a bad one are written.
func (s *stream) run(ctx context.Context, newReader func(io.Reader) *frames.Reader, process func([]frames.Frame)) (err error) {
	from, to, done, err := s.open()
	defer func() { err = cmp.Or(err, done()) }()
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	// A reader of its own lets Ctrl-C end a wait for input.
	queue, failure := make(chan frames.Frame, 2*codec.Lanes), make(chan error, 1)
	go func() {
		defer close(queue)
		failure <- readFrames(ctx, newReader(from), queue)
	}()
	if s.json {
		s.pending = append(s.pending, `{"frames": [`...)
	}
	for batch := nextBatch(ctx, queue); len(batch) > 0; batch = nextBatch(ctx, queue) {
		process(batch)
		if err := s.flush(to); err != nil {
			return err
		}
	}
	if err = ctx.Err(); err == nil {
		err = <-failure
	}
	if s.json {
		s.pending = append(s.pending, "\n]}\n"...)
	}
	return cmp.Or(s.flush(to), err)
}

func (s *stream) flush(to io.Writer) error {
	_, err := to.Write(s.pending)
	s.pending = s.pending[:0]
	return err
}

func readFrames(ctx context.Context, reader *frames.Reader, queue chan<- frames.Frame) error {
	for {
		frame, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		select {
		case queue <- frame:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func nextBatch(ctx context.Context, queue <-chan frames.Frame) (batch []frames.Frame) {
	for ctx.Err() == nil && (batch == nil || len(batch) < codec.Lanes && len(queue) > 0) {
		select {
		case frame, ok := <-queue:
			if !ok {
				return batch
			}
			batch = append(batch, frame)
		case <-ctx.Done():
		}
	}
	return batch
}

// bitFormat is the format of the frames that are bits.
func (s *stream) bitFormat() frames.Format {
	if s.binary {
		return frames.Packed
	}
	return frames.Text
}

// put adds a lane of a batch to the output. Passed is nil unless it was checked.
func (s *stream) put(batch []codec.Bits, lane int, passed *bool) {
	bits := make([]byte, len(batch))
	codec.Unpack(bits, batch, lane)
	if s.written++; !s.json {
		s.pending = frames.Append(s.pending, s.bitFormat(), bits)
		return
	}
	if s.written > 1 {
		s.pending = append(s.pending, ',')
	}
	s.pending = fmt.Appendf(s.pending, "\n  {\"bits\": \"%s\"", frames.Append(nil, frames.Text, bits)[:len(bits)])
	if passed != nil {
		s.pending = fmt.Appendf(s.pending, `, "passed": %t`, *passed)
	}
	s.pending = append(s.pending, '}')
}
