package iterative

import (
	"context"

	"github.com/arpsearch/arpsearch/codec"
)

// Outcome says how the decoding of one frame went.
type Outcome struct {
	Iterations int
	// Converged says that the component decoders ended in agreement, and firmly
	// so. It is nil for a decoder that has no two such decisions to compare.
	Converged *bool
	// Posteriors holds the LLR of each input bit, if they were asked for and the decoder has them.
	Posteriors []float64
}

// A Watcher is a Feed that hears of each frame's Outcome, before its Done. That
// costs time, so a decoder does the work only for such a feed.
type Watcher interface {
	Feed
	Outcome(frame int, o Outcome)
	WantsPosteriors() bool
}

// Watch notes whether the feed that is about to be decoded is a Watcher.
func (s *Lanes) Watch(feed Feed) { s.Watcher, _ = feed.(Watcher) }

// Compares reports whether Disagreeing will be asked, so that both component decoders must decide.
func (s *Lanes) Compares() bool { return s.Stop == codec.StopAgreement || s.Watcher != nil }

// tell gives the Watcher the outcome in a lane.
func (s *Lanes) tell(lane int) {
	o := Outcome{Iterations: s.Iterations[lane]}
	o.Converged = new(s.Disagreeing()>>lane&1 == 0 && s.Weakest(lane) >= leastConfidence)
	if s.Posteriors != nil && s.Watcher.WantsPosteriors() {
		o.Posteriors = s.Posteriors(lane)
	}
	s.Watcher.Outcome(s.Frame[lane], o)
}

// WatchedBatch is a Batch that keeps the Outcome of each frame.
type WatchedBatch struct {
	Batch
	// Soft asks for the posteriors.
	Soft     bool
	Outcomes [codec.Lanes]Outcome
}

// Decode is that of Batch.
func (b *WatchedBatch) Decode(ctx context.Context, c codec.Streamer, dst []codec.Bits, llr []codec.Soft,
	wanted codec.Bits,
) {
	*b = WatchedBatch{Batch: Batch{ctx: ctx, dst: dst, llr: llr, wanted: wanted}, Soft: b.Soft}
	c.Stream(b)
}

// Outcome implements Watcher.
func (b *WatchedBatch) Outcome(frame int, o Outcome) { b.Outcomes[frame] = o }

// WantsPosteriors implements Watcher.
func (b *WatchedBatch) WantsPosteriors() bool { return b.Soft }

// Done implements Feed.
func (b *WatchedBatch) Done(frame int, decided []codec.Bits, lane, iterations int) {
	b.Outcomes[frame].Iterations = iterations
	b.Batch.Done(frame, decided, lane, iterations)
}
