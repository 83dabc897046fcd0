package metrics

import "github.com/arpsearch/arpsearch/internal/arith"

// Parallelism lists, in rising order from 1, each number M of decoders that can
// share a block without contention. Each works on a window of W = K/M
// positions that has a memory bank of its own, and at every step j the banks
// floor(Pi(j+t*W)/W) must differ for t = 0..M-1.
func Parallelism(pi []int) []int {
	var degrees []int
	for _, decoders := range arith.Divisors(len(pi)) {
		if contentionFree(pi, decoders) {
			degrees = append(degrees, decoders)
		}
	}
	return degrees
}

func contentionFree(pi []int, decoders int) bool {
	window := len(pi) / decoders
	busyAt := make([]int, decoders) // 1 + the last step that used the bank
	for step := range window {
		for i := step; i < len(pi); i += window {
			bank := pi[i] / window
			if busyAt[bank] == step+1 {
				return false
			}
			busyAt[bank] = step + 1
		}
	}
	return true
}
