package growth

import "math"

// choosePivot picks the uncovered 1 to cover next, as the index of its constraint;
// swap says that it is in other. Any choice finds the same codewords. The 1
// that is cheapest to cover gives the smallest trees, since its bound is the
// one that flatters the branch most.
func choosePivot(own, other *subcode) (swap bool, pivot int) {
	best := lanes(math.MaxUint64)
	for which, f := range [2]*subcode{own, other} {
		for i := 1; i < len(f.constraints)-1 && f.uncovered > 0; i++ {
			m := &f.constraints[i]
			if m.covered {
				continue
			}
			// Lanes 0 and 1 together charge both trellises alike.
			lone := f.tables.classes[m.loClass].lone
			if cost := lone&0xffff + lone>>16&0xffff; cost < best {
				best, swap, pivot = cost, which == 1, i
			}
		}
	}
	return swap, pivot
}
