package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/safefile"
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/crc"
	"github.com/arpsearch/arpsearch/internal/exchange/frames"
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
	markSavesNothing(cmd)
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

// openInput returns the input, and a function that closes it.
func (s *stream) openInput() (from io.Reader, done func() error, err error) {
	from, done = s.stdin, func() error { return nil }
	if s.input != "-" {
		file, err := os.Open(s.input)
		if err != nil {
			return nil, nil, bad.Inputf("--input: %w", err)
		}
		from, done = file, file.Close
	}
	if file, ok := from.(*os.File); ok {
		if err := s.checkInput(file); err != nil {
			return nil, nil, errors.Join(err, done())
		}
	}
	return from, done, nil
}

func (s *stream) checkInput(file *os.File) error {
	source, err := file.Stat()
	if err == nil && source.IsDir() {
		return bad.Inputf("the input %s is a folder", file.Name())
	}
	target, err := os.Stat(s.output)
	if err == nil && s.output != "-" && target.Mode().IsRegular() && os.SameFile(source, target) {
		return bad.Inputf("--output %s is also the input, which writing would destroy", s.output)
	}
	return nil
}

// processor encodes or decodes a batch of frames, and puts the results.
type processor func([]frames.Frame)

// run passes the frames to process and writes what it puts. The frames before a
// bad one, or before a signal, are kept, but do not replace an old file.
func (s *stream) run(ctx context.Context, newReader func(io.Reader) *frames.Reader, process processor) error {
	from, done, err := s.openInput()
	if err != nil {
		return err
	}
	defer done()
	// Standard output counts too: its last frame and its JSON should end whole.
	if err := s.beginWriting(); err != nil {
		return err
	}
	if s.output == "-" {
		return s.pump(ctx, newReader(from), process, s.stdout)
	}
	if err := s.checkOutput(s.output); err != nil {
		return bad.Inputf("--output: %w", err)
	}
	draft, err := safefile.Create(s.output)
	if err != nil {
		return bad.Inputf("--output: %w", err)
	}
	defer draft.Discard()
	to := &stickyWriter{to: draft}
	err = s.pump(ctx, newReader(from), process, to)
	if err == nil {
		return draft.Commit()
	}
	if to.err != nil || s.written == 0 {
		return err
	}
	path, salvageErr := draft.Salvage()
	if salvageErr == nil && path != s.output {
		s.status.Printf("%s is left as it was; the frames so far are in %s", s.output, path)
	}
	return errors.Join(err, salvageErr)
}

// pump processes up to codec.Lanes frames at a time, but never waits for more.
func (s *stream) pump(ctx context.Context, reader *frames.Reader, process processor, to io.Writer) (err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	// A reader of its own lets Ctrl-C end a wait for input.
	queue, failure := make(chan frames.Frame, 2*codec.Lanes), make(chan error, 1)
	go func() {
		defer close(queue)
		failure <- readFrames(ctx, reader, queue)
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
