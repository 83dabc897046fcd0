// Package stream is what encode and decode share: a codec between two streams of frames.
package stream

import (
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/safefile"
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/crc"
	"github.com/arpsearch/arpsearch/internal/exchange/frames"
	"github.com/arpsearch/arpsearch/sim"
)

// Stream is the flags and the state of a command that codes frames.
type Stream struct {
	*app.App
	flags         *resolve.Flags
	input, output string
	Binary        bool
	Options       codec.Options

	// Prepare sets these.
	Code    design.Design
	Codec   codec.Codec
	Check   *crc.CRC // or nil
	K, N    int
	Payload int // K less the CRC

	pending []byte
	// Written counts the frames that were put.
	Written int
}

// New adds the flags of a stream to cmd.
func New(a *app.App, cmd *cobra.Command, binaryUsage string) *Stream {
	s := &Stream{App: a, flags: option.Design(cmd)}
	cmd.Flags().StringVarP(&s.input, "input", "i", "-", "read `FILE`; - is standard input")
	cmd.Flags().StringVarP(&s.output, "output", "o", "-", "write `FILE`; - is standard output")
	cmd.Flags().BoolVar(&s.Binary, "binary", false, binaryUsage)
	option.Group(cmd, "Frames", "input output binary")
	app.MarkSavesNothing(cmd)
	return s
}

// Prepare makes the codec of the design.
func (s *Stream) Prepare(args []string) error {
	if len(args) > 1 {
		return bad.Inputf("this command takes one design; give the frames on standard input or as --input FILE")
	}
	r, err := s.Design(s.flags, args)
	if err != nil {
		return err
	}
	settings, err := sim.Settings{Options: s.Options}.For(r.Design)
	if err != nil {
		return err
	}
	s.Code = r.Design
	s.K, s.N = r.Design.Size()
	s.Payload = s.K
	if settings.CRC != "" {
		if s.Check, err = crc.Named(settings.CRC); err != nil {
			return err
		}
		s.Payload -= s.Check.Width
	}
	s.Codec, err = sim.NewCodec(r.Design, s.Options)
	return err
}

// openInput returns the input, and a function that closes it.
func (s *Stream) openInput() (from io.Reader, done func() error, err error) {
	from, done = s.Stdin, func() error { return nil }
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

func (s *Stream) checkInput(file *os.File) error {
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

// Run passes the frames to process and writes what it puts. The frames before a
// bad one, or before a signal, are kept, but do not replace an old file.
func (s *Stream) Run(ctx context.Context, newReader func(io.Reader) *frames.Reader, process processor) error {
	from, done, err := s.openInput()
	if err != nil {
		return err
	}
	defer done()
	// Standard output counts too: its last frame and its JSON should end whole.
	if err := s.BeginWriting(); err != nil {
		return err
	}
	if s.output == "-" {
		return s.pump(ctx, newReader(from), process, s.Stdout)
	}
	if err := s.CheckOutput(s.output); err != nil {
		return bad.Inputf("--output: %w", err)
	}
	draft, err := safefile.Create(s.output)
	if err != nil {
		return bad.Inputf("--output: %w", err)
	}
	defer draft.Discard()
	to := &app.StickyWriter{To: draft}
	err = s.pump(ctx, newReader(from), process, to)
	if err == nil {
		return draft.Commit()
	}
	if to.Err != nil || s.Written == 0 {
		return err
	}
	path, salvageErr := draft.Salvage()
	if salvageErr == nil && path != s.output {
		s.Status.Printf("%s is left as it was; the frames so far are in %s", s.output, path)
	}
	return errors.Join(err, salvageErr)
}

// pump processes up to codec.Lanes frames at a time, but never waits for more.
func (s *Stream) pump(ctx context.Context, reader *frames.Reader, process processor, to io.Writer) (err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	// A reader of its own lets Ctrl-C end a wait for input.
	queue, failure := make(chan frames.Frame, 2*codec.Lanes), make(chan error, 1)
	go func() {
		defer close(queue)
		failure <- readFrames(ctx, reader, queue)
	}()
	if s.JSON {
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
	if err == nil && s.Written == 0 {
		s.Status.Printf("warning: the input holds no frame")
	}
	if s.JSON {
		s.pending = append(s.pending, "\n]}\n"...)
	}
	return cmp.Or(s.flush(to), err)
}

func (s *Stream) flush(to io.Writer) error {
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

// BitFormat is the format of the frames that are bits.
func (s *Stream) BitFormat() frames.Format {
	if s.Binary {
		return frames.Packed
	}
	return frames.Text
}

// Notes is what a decoder says of a frame, beside its bits.
type Notes struct {
	// Passed is nil unless the frame was checked.
	Passed     *bool `json:"passed,omitempty"`
	Iterations int   `json:"iterations,omitempty"`
	Converged  *bool `json:"converged,omitempty"`
	// LLR, unless nil, takes the place of the bits, except in JSON.
	LLR []float32 `json:"llr,omitempty"`
}

// Put adds a lane of a batch to the output.
func (s *Stream) Put(batch []codec.Bits, lane int, notes Notes) {
	bits := make([]byte, len(batch))
	codec.Unpack(bits, batch, lane)
	s.Written++
	switch {
	case s.JSON:
		s.putJSON(bits, notes)
	case notes.LLR == nil:
		s.pending = frames.Append(s.pending, s.BitFormat(), bits)
	case s.Binary:
		s.pending, _ = binary.Append(s.pending, binary.LittleEndian, notes.LLR) // it takes any []float32
	default:
		for _, llr := range notes.LLR {
			s.pending = fmt.Appendf(s.pending, "%+.2f ", llr)
		}
		s.pending[len(s.pending)-1] = '\n'
	}
}

func (s *Stream) putJSON(bits []byte, notes Notes) {
	if s.Written > 1 {
		s.pending = append(s.pending, ',')
	}
	s.pending = fmt.Appendf(s.pending, "\n  {\"bits\": \"%s\"", frames.Append(nil, frames.Text, bits)[:len(bits)])
	object, _ := json.Marshal(notes) // the LLRs are finite
	if members := string(object[1 : len(object)-1]); members != "" {
		s.pending = append(s.pending, strings.NewReplacer(",", ", ", ":", ": ").Replace(","+members)...)
	}
	s.pending = append(s.pending, '}')
}
