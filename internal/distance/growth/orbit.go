package growth

import "slices"

// Canonical returns, in rising order and a new slice, the first in lexical order
// of the rotations of a codeword's ones by whole periods, and the number of
// distinct rotations that it has.
func (c *Code) Canonical(ones []int32) (canonical []int32, rotations int) {
	// The first rotation has a 1 within the first period.
	return c.firstRotation(ones, func(int32) bool { return true })
}

// Leads reports whether a codeword, found by a walk from root, is the one among
// its rotations that is to be counted: exactly one of those that the walk finds
// is. Root must lie in the first period.
func (c *Code) Leads(ones []int32, root int) bool {
	first, _ := c.firstRotation(ones, func(one int32) bool { return int(one)%c.Period == root })
	return slices.Equal(first, slices.Sorted(slices.Values(ones)))
}

// firstRotation tries the rotations that bring a chosen 1 into the first period.
func (c *Code) firstRotation(ones []int32, chosen func(one int32) bool) (first []int32, rotations int) {
	k, period := int32(c.K), int32(c.Period)
	sorted := slices.Sorted(slices.Values(ones))
	turned := make([]int32, len(ones))
	firstShift, last := int32(0), int32(-1)
	for _, one := range sorted {
		shift := one - one%period
		if !chosen(one) || shift == last {
			continue
		}
		last = shift
		start, _ := slices.BinarySearch(sorted, shift)
		for i := range turned {
			turned[i] = (sorted[(start+i)%len(sorted)] - shift + k) % k
		}
		switch order := slices.Compare(turned, first); {
		case first == nil || order < 0:
			first, firstShift = slices.Clone(turned), shift
		case order == 0:
			// From here on the rotations repeat.
			return first, int((shift - firstShift) / period)
		}
	}
	return first, c.K / c.Period
}
