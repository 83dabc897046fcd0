package iterative

import (
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/crc"
)

// Lanes is the frames that a turbo-like decoder has in hand, with the rule that
// ends them. The decoder brings it up to date after each iteration.
type Lanes struct {
	Stop codec.Stop
	CRC  *crc.CRC // or nil
	// Frame is the number of each lane's frame, and Iterations how many it has had.
	Frame, Iterations [codec.Lanes]int
	// Decided holds the decisions on the input.
	Decided []codec.Bits
	// Weakest returns the least magnitude of a lane's posteriors, as an LLR.
	Weakest func(lane int) float64
	// Disagreeing returns the lanes in which the component decoders decide differently.
	Disagreeing func() codec.Bits
	// Posteriors, unless nil, returns a lane's LLRs of the input in a new slice. It is only for a Watcher.
	Posteriors func(lane int) []float64
	// Watcher is the feed in hand, if that is one.
	Watcher Watcher

	busy codec.Bits // the lanes of a Bank that hold an unfinished frame
}

// confidence returns how large every posterior must be for agreement to end a
// frame after so many iterations. Decoders that agree early and weakly are often
// on a wrong codeword which they would have left: with no such demand, error
// floors come out up to three times too high.
func confidence(iterations int) float64 {
	return leastConfidence * float64(int(8)>>min(iterations-1, 3))
}

// leastConfidence is the confidence from the fourth iteration on.
const leastConfidence = 3

// Stopped returns those of the busy lanes that meet the stopping rule.
func (s *Lanes) Stopped(feed Feed, busy codec.Bits) (stopped codec.Bits) {
	switch s.Stop {
	case codec.StopAgreement:
		for lane := range EachLane(busy &^ s.Disagreeing()) {
			if s.Weakest(lane) >= confidence(s.Iterations[lane]) {
				stopped |= 1 << lane
			}
		}
	case codec.StopCRC:
		for lane := range EachLane(busy &^ s.CRC.Failed(s.Decided)) {
			if !s.undecided(s.Decided, lane) {
				stopped |= 1 << lane
			}
		}
	case codec.StopGenie:
		for lane := range EachLane(busy) {
			if feed.Correct(s.Frame[lane], s.Decided, lane) {
				stopped |= 1 << lane
			}
		}
	}
	return stopped
}

// undecided reports whether a lane is all zeros, some of them by a tie: a
// posterior below the least LLR that the channel can give.
func (s *Lanes) undecided(decided []codec.Bits, lane int) bool {
	return s.Weakest(lane) < 1.0/codec.Unit && AllZero(decided, lane)
}

// Finish hands the final decisions of some lanes to the feed.
func (s *Lanes) Finish(feed Feed, decided []codec.Bits, lanes codec.Bits) {
	for lane := range EachLane(lanes) {
		if s.undecided(decided, lane) {
			feed.Doubt(s.Frame[lane], Unfounded)
		}
		if s.Watcher != nil {
			s.tell(lane)
		}
		feed.Done(s.Frame[lane], decided, lane, s.Iterations[lane])
	}
}
