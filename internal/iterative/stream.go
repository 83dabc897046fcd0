package iterative

import (
	"math/bits"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/kernel"
)

// Bank is a decoder with a frame in each of its lanes. It embeds Lanes.
type Bank[B any] interface {
	// Load fills all lanes with the frames of a batch, from the given one on.
	Load(batch []codec.Soft, first int)
	// Take moves frames, with all that their next iteration needs, from another bank.
	Take(from B, route kernel.Route)
	// Iterate runs one iteration, and counts it for the busy lanes. It returns the
	// lanes that have had their last.
	Iterate(busy codec.Bits) (last codec.Bits)
	// Held comes with the embedded Lanes.
	Held() *Lanes
}

// Held returns the frames that a Bank holds.
func (s *Lanes) Held() *Lanes { return s }

// Count counts an iteration for the busy lanes. It returns those for which it is the
// last, and the component decoders' decisions, each nil unless this iteration must write it.
func (s *Lanes) Count(busy codec.Bits, limit int, decided [2][]codec.Bits) (last codec.Bits, wanted [2][]codec.Bits) {
	for l := range EachLane(busy) {
		s.Iterations[l]++
		if s.Iterations[l] == limit {
			last |= 1 << l
		}
	}
	if s.Compares() {
		wanted[0] = decided[0]
	}
	if s.Stop != codec.StopNone || last != 0 {
		wanted[1] = decided[1]
	}
	return last, wanted
}

// tolerated is how many of 16 lanes may idle through an iteration. Moving the
// other frames to a fuller bank costs about as much as 3 do.
const tolerated = 3

// Streamer decodes frames that end at different times. Each batch begins in one
// bank. When it has thinned out, its stragglers join those of earlier batches in
// a second bank, which iterates whenever it is nearly full. A move touches all
// of both banks: this way a batch needs one or two, and not one for each iteration.
type Streamer[B Bank[B]] struct {
	width       int // lanes in a bank
	another     func(like B) B
	front, back B
	two         bool // back exists
}

// NewStreamer takes a bank of 8 or 16 lanes. It asks for another if frames end at different times.
func NewStreamer[B Bank[B]](bank B, width int, another func(like B) B) *Streamer[B] {
	return &Streamer[B]{width: width, another: another, front: bank}
}

// Stream decodes every frame of the feed.
func (s *Streamer[B]) Stream(feed Feed) {
	if s.two {
		s.back.Held().busy = 0
	}
	var batch []codec.Soft
	for frame := 0; !feed.Ended(); frame += s.width {
		if frame%codec.Lanes == 0 {
			batch = feed.Next()
		}
		if batch == nil {
			break
		}
		s.front.Load(batch, frame%codec.Lanes)
		s.front.Held().begin(frame, s.width)
		iterate(feed, s.front, s.nearlyFull())
		s.gather(feed)
	}
	if s.two {
		iterate(feed, s.back, 1)
	}
}

func (s *Streamer[B]) nearlyFull() int { return s.width - tolerated*s.width/codec.Lanes }

// iterate runs a bank for as long as it has that many busy lanes.
func iterate[B Bank[B]](feed Feed, bank B, lanes int) {
	f := bank.Held()
	f.Watch(feed)
	for bits.OnesCount16(f.busy) >= lanes && !feed.Ended() {
		finished := bank.Iterate(f.busy) | f.Stopped(feed, f.busy)
		f.Finish(feed, f.Decided, finished)
		f.busy &^= finished
	}
}

// gather empties the front bank into the other.
func (s *Streamer[B]) gather(feed Feed) {
	for s.front.Held().busy != 0 && !feed.Ended() {
		if !s.two {
			s.back, s.two = s.another(s.front), true
		}
		if s.back.Held().busy == 0 {
			s.front, s.back = s.back, s.front
			return
		}
		s.back.Take(s.front, s.back.Held().take(s.front.Held(), s.width))
		iterate(feed, s.back, s.nearlyFull())
	}
}

// begin gives the lanes the frames from first on.
func (s *Lanes) begin(first, width int) {
	for l := range width {
		s.Frame[l], s.Iterations[l] = first+l, 0
	}
	s.busy = 1<<width - 1
}

// take gives idle lanes as many frames of others as fit, and returns their route.
func (s *Lanes) take(from *Lanes, width int) (route kernel.Route) {
	for l := range EachLane((1<<width - 1) &^ s.busy) {
		if from.busy == 0 {
			break
		}
		source := bits.TrailingZeros16(from.busy)
		from.busy &^= 1 << source
		s.Frame[l], s.Iterations[l] = from.Frame[source], from.Iterations[source]
		route.Lanes |= 1 << l
		route.From[l] = uint8(source)
	}
	s.busy |= route.Lanes
	return route
}
