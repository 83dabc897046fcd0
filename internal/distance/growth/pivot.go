package growth

import "math"

// choosePivot picks the uncovered 1 to cover next, as the index of its mark;
// swap says that it is in other. Any choice finds the same codewords. The 1
// that is cheapest to cover gives the smallest trees, since its bound is the
// one that flatters the branch most.
func choosePivot(own, other *frame) (swap bool, pivot int) {
	best := lanes(math.MaxUint64)
	for side, f := range [2]*frame{own, other} {
		for i := 1; i < len(f.marks)-1 && f.uncovered > 0; i++ {
			m := &f.marks[i]
			if m.wall {
				continue
			}
			// Lanes 0 and 1 together charge both trellises alike.
			lone := f.side.classes[m.loClass].lone
			if cost := lone&0xffff + lone>>16&0xffff; cost < best {
				best, swap, pivot = cost, side == 1, i
			}
		}
	}
	return swap, pivot
}
