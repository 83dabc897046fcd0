package iterative

import (
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/kernel"
)

// LaneDecoder iterates on a frame in each of its lanes.
type LaneDecoder interface {
	// Admit gives the routed lanes new frames from a batch. Those of one batch
	// come in order, and first says that they begin with its first.
	Admit(batch []codec.Soft, route kernel.Route, first bool)
	// Iterate runs one iteration, which is the first of the fresh lanes, and counts
	// it for the busy ones. It returns the lanes that have had their last.
	Iterate(busy, fresh codec.Bits) (last codec.Bits)
}

// Stream decodes every frame of the feed on the given lanes. Each lane takes a
// new frame as soon as its last one is finished.
func (s *Lanes) Stream(feed Feed, decoder LaneDecoder, lanes codec.Bits) {
	var (
		busy    codec.Bits
		waiting []codec.Soft // the batch that the next frame is in
		next    int
	)
	for more := true; !feed.Ended(); {
		was := busy
		for more && busy != lanes {
			first := next%codec.Lanes == 0
			if first {
				waiting = feed.Next()
			}
			if more = waiting != nil; more {
				route := s.assign(lanes&^busy, &next)
				decoder.Admit(waiting, route, first)
				busy |= route.Lanes
			}
		}
		if busy == 0 {
			return
		}
		finished := decoder.Iterate(busy, busy&^was) | s.Stopped(feed, busy)
		s.Finish(feed, s.Decided, finished)
		busy &^= finished
	}
}

// assign gives idle lanes the frames from next on, up to the end of their batch.
func (s *Lanes) assign(idle codec.Bits, next *int) (route kernel.Route) {
	for l := range EachLane(idle) {
		route.Lanes |= 1 << l
		route.From[l], s.Frame[l], s.Iterations[l] = uint8(*next%codec.Lanes), *next, 0
		*next++
		if *next%codec.Lanes == 0 {
			break
		}
	}
	return route
}
