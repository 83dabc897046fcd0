package sim

import (
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/crc"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/rng"
)

// The streams of a batch.
const (
	sourceStream = iota
	noiseStream
)

// outcome is what became of one frame.
type outcome struct {
	bitErrors  int32
	iterations int16
	undetected bool
}

// worker runs the whole chain on one thread. It is its codec's codec.Feed.
type worker struct {
	codec      codec.Codec
	channel    *channel.Channel
	check      *crc.CRC
	iterations int
	source     rng.Vector
	sent       []codec.Bits
	llr        []codec.Soft
	decided    []codec.Bits
	inputs     []batchInput

	// The shard in hand.
	ctx        context.Context
	seed       uint64
	esn0       float64
	first, end int64 // batches
	outcomes   []outcome
}

// batchInput keeps what was sent while frames of its batch are being decoded.
type batchInput struct {
	batch, pending int
	bits           []codec.Bits
}

func (s *Simulator) newWorker() (*worker, error) {
	c, err := NewCodec(s.design, s.settings.Options)
	if err != nil {
		return nil, err
	}
	k, n := c.Size()
	w := &worker{
		codec: c, channel: channel.New(channel.Modulation(s.settings.Modulation), channel.Kind(s.settings.Channel), n), iterations: s.settings.Iterations,
		sent: make([]codec.Bits, n), llr: kernel.Vectors(n), decided: make([]codec.Bits, k),
	}
	if s.settings.CRC != "" {
		w.check, err = crc.Named(s.settings.CRC)
	}
	return w, err
}

// run returns the outcomes of the batches from first up to end, or of the first
// few if ctx ends.
func (w *worker) run(ctx context.Context, seed uint64, esn0 float64, first, end int64) []outcome {
	w.ctx, w.seed, w.esn0, w.first, w.end = ctx, seed, esn0, first, end
	w.outcomes = make([]outcome, 0, (end-first)*codec.Lanes)
	if streamer, ok := w.codec.(codec.Streamer); ok {
		streamer.Stream(w)
		return w.outcomes
	}
	for llr := w.Next(); llr != nil; llr = w.Next() {
		w.codec.Decode(w.decided, llr)
		batch := w.outcomes[len(w.outcomes)-codec.Lanes:]
		for lane := range batch {
			iterations := w.iterations
			if counter, ok := w.codec.(interface{ Iterations(lane int) int }); ok {
				iterations = counter.Iterations(lane)
			}
			w.Done(len(w.outcomes)-codec.Lanes+lane, w.decided, lane, iterations)
			if detector, ok := w.codec.(interface{ Detected() codec.Bits }); ok {
				batch[lane].undetected = batch[lane].bitErrors > 0 && detector.Detected()>>lane&1 == 0
			}
		}
	}
	return w.outcomes
}

// Next implements codec.Feed.
func (w *worker) Next() []codec.Soft {
	batch := len(w.outcomes) / codec.Lanes
	number := w.first + int64(batch)
	if number >= w.end || w.ctx.Err() != nil {
		return nil
	}
	w.outcomes = w.outcomes[:len(w.outcomes)+codec.Lanes]
	free := slices.IndexFunc(w.inputs, func(in batchInput) bool { return in.pending == 0 })
	if free < 0 {
		free, w.inputs = len(w.inputs), append(w.inputs, batchInput{bits: make([]codec.Bits, len(w.decided))})
	}
	in := &w.inputs[free]
	in.batch, in.pending = batch, codec.Lanes
	w.source.Seed(rng.Key(w.seed, uint64(number), sourceStream))
	w.source.Bits(in.bits)
	if w.check != nil {
		w.check.Attach(in.bits)
	}
	w.codec.Encode(w.sent, in.bits)
	w.channel.Transmit(w.llr, w.sent, w.esn0, rng.Key(w.seed, uint64(number), noiseStream))
	return w.llr
}

func (w *worker) inputOf(frame int) *batchInput {
	return &w.inputs[slices.IndexFunc(w.inputs, func(in batchInput) bool { return in.batch == frame/codec.Lanes && in.pending > 0 })]
}

// Correct implements codec.Feed.
func (w *worker) Correct(frame int, decided []codec.Bits, lane int) bool {
	return kernel.Mismatches(decided, lane, w.inputOf(frame).bits, frame%codec.Lanes) == 0
}

// Done implements codec.Feed.
func (w *worker) Done(frame int, decided []codec.Bits, lane, iterations int) {
	in := w.inputOf(frame)
	in.pending--
	wrong := kernel.Mismatches(decided, lane, in.bits, frame%codec.Lanes)
	w.outcomes[frame] = outcome{int32(wrong), int16(iterations), wrong > 0 && w.check != nil && w.check.Failed(decided)>>lane&1 == 0}
}
