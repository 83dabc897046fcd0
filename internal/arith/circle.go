package arith

// AfterWidestGap returns the index of the position that follows the widest gap on a circle of k.
// The positions are in rising order, and there is one at least. Of equal gaps it takes the first.
func AfterWidestGap[T int | int32](positions []T, k int) (index int) {
	widest := int(positions[0]) + k - int(positions[len(positions)-1])
	for i := 1; i < len(positions); i++ {
		if gap := int(positions[i] - positions[i-1]); gap > widest {
			index, widest = i, gap
		}
	}
	return index
}
