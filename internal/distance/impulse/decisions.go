package impulse

import (
	"math/bits"
	"slices"

	"github.com/arpsearch/arpsearch/internal/kernel"
)

const (
	iterations = 16
	// The extrinsics of the first iterations are damped, which keeps the decoder
	// from running into a heavy codeword.
	dampedIterations = 4
	damping          = 0.75
	// settled is the number of iterations without a change that ends a decoding.
	settled = 2
	// maxOnes is the input weight beyond which a decision is not worth weighing.
	maxOnes = 48
)

// scaling returns the factor on the extrinsics of an iteration.
func scaling(iteration int) float64 {
	if iteration < dampedIterations {
		return damping
	}
	return 1
}

// force gives the ones of each trial an LLR, in that trial's lane, and returns a
// function that undoes it.
func force(trials []Trial, llr int16, channel func(one int32) *kernel.Vector) (undo func()) {
	var saved []int16
	for lane, trial := range trials {
		for _, one := range trial {
			saved = append(saved, channel(one)[lane])
			channel(one)[lane] = llr
		}
	}
	return func() {
		// Backward, since a trial may name a position twice.
		for lane, trial := range slices.Backward(trials) {
			for _, one := range slices.Backward(trial) {
				last := len(saved) - 1
				channel(one)[lane], saved = saved[last], saved[:last]
			}
		}
	}
}

// decisions follows the hard decisions of a decoder, which have a bit for each lane.
type decisions struct {
	// Done, if not nil, ends a run when it is closed.
	Done <-chan struct{}
	// The decoder writes latest.
	latest, previous []uint16
	// unchanged counts the decisions in a row that have changed in no lane.
	unchanged int
	ones      [kernel.Lanes][]int32
}

func newDecisions(k int) decisions {
	return decisions{latest: make([]uint16, k), previous: make([]uint16, k)}
}

func (d *decisions) restart() {
	clear(d.previous)
	d.unchanged = 0
}

// going reports whether a run of so many decoders in turn should go on.
func (d *decisions) going(decoders int) bool {
	select {
	case <-d.Done:
		return false
	default:
		return d.unchanged < settled*decoders
	}
}

// visitChanged passes visit the ones of each lane whose decision has changed,
// unless it has none or too many.
func (d *decisions) visitChanged(visit func(ones []int32)) {
	lanes := kernel.Differing(d.latest, d.previous)
	if lanes == 0 {
		d.unchanged++
		return
	}
	for i, decided := range d.latest {
		for set := decided & lanes; set != 0; set &= set - 1 {
			lane := bits.TrailingZeros16(set)
			d.ones[lane] = append(d.ones[lane], int32(i))
			if len(d.ones[lane]) > maxOnes {
				lanes &^= 1 << lane
			}
		}
	}
	for lane, ones := range d.ones {
		if len(ones) > 0 && len(ones) <= maxOnes {
			visit(ones)
		}
		d.ones[lane] = ones[:0]
	}
	d.latest, d.previous, d.unchanged = d.previous, d.latest, 0
}
