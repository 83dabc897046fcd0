package sim

import (
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/crc"
	"github.com/arpsearch/arpsearch/internal/iterative"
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
	bitErrors                     int32
	iterations                    int16
	finished, doubted, undetected bool
}

// worker runs the whole chain on one thread. It is its codec's iterative.Feed.
type worker struct {
	codec   codec.Streamer
	channel *channel.Channel
	check   *crc.CRC
	source  rng.Vector
	sent    []codec.Bits
	llr     []codec.Soft
	inputs  []batchInput

	// The shard in hand. The codec numbers frames from the start of its first batch.
	ctx        context.Context
	seed       uint64
	esn0       float64
	first, end int64  // batches
	wanted     frames // in the codec's numbers
	outcomes   []outcome
}

// batchInput keeps what was sent while frames of its batch are being decoded.
type batchInput struct {
	batch, pending int
	bits           []codec.Bits
}

func (s *Simulator) newWorker() (*worker, error) {
	c, err := newStreamer(s.design, s.settings.Options)
	if err != nil {
		return nil, err
	}
	_, n := c.Size()
	return &worker{
		codec: c, channel: s.settings.channel(n), check: iterative.CRCOf(s.settings.Options),
		sent: make([]codec.Bits, n), llr: kernel.Vectors(n),
	}, nil
}

// run returns the outcomes of some frames, or of the first few if ctx ends.
func (w *worker) run(ctx context.Context, seed uint64, esn0 float64, f frames) []outcome {
	w.ctx, w.seed, w.esn0 = ctx, seed, esn0
	w.first, w.end = f.batches()
	w.wanted = frames{f.first - w.first*codec.Lanes, f.end - w.first*codec.Lanes}
	w.outcomes = make([]outcome, 0, (w.end-w.first)*codec.Lanes)
	for i := range w.inputs {
		w.inputs[i].pending = 0
	}
	w.codec.Stream(w)
	outcomes := w.outcomes[w.wanted.first:w.wanted.end]
	for i := range outcomes {
		if !outcomes[i].finished {
			return outcomes[:i]
		}
	}
	return outcomes
}

// Wanted implements iterative.Feed.
func (w *worker) Wanted(frame int) bool {
	return int64(frame) >= w.wanted.first && int64(frame) < w.wanted.end
}

// Ended implements iterative.Feed.
func (w *worker) Ended() bool { return w.ctx.Err() != nil }

// Doubt implements iterative.Feed.
func (w *worker) Doubt(frame int, _ iterative.Doubt) { w.outcomes[frame].doubted = true }

// Next implements codec.Feed.
func (w *worker) Next() []codec.Soft {
	batch := len(w.outcomes) / codec.Lanes
	number := w.first + int64(batch)
	if number >= w.end || w.Ended() {
		return nil
	}
	w.outcomes = w.outcomes[:len(w.outcomes)+codec.Lanes]
	free := slices.IndexFunc(w.inputs, func(in batchInput) bool { return in.pending == 0 })
	if free < 0 {
		k, _ := w.codec.Size()
		free, w.inputs = len(w.inputs), append(w.inputs, batchInput{bits: make([]codec.Bits, k)})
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
	i := 0
	for w.inputs[i].batch != frame/codec.Lanes || w.inputs[i].pending == 0 {
		i++
	}
	return &w.inputs[i]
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
	o := &w.outcomes[frame]
	o.bitErrors, o.iterations, o.finished = int32(wrong), int16(iterations), true
	if wrong > 0 && !o.doubted && iterative.Checks(w.codec, w.check) {
		o.undetected = iterative.Passed(w.check, decided, 0)>>lane&1 == 1
	}
}
