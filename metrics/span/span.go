// Package span measures how far an interleaver separates neighbours.
//
// The span of a permutation Pi of K positions is the least value of
// |i-j| + |Pi(i)-Pi(j)| over i != j, with both distances taken around the
// circle. It is at most sqrt(2K). A small span lets two bits that are close in
// both trellises form a light codeword and correlates the decoders' messages.
package span

import (
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
)

// Of returns the span of a valid interleaver of k positions. For an ARP it
// takes about Q*span steps, whatever k is; for a table, k*span.
func Of(il design.Interleaver, k int) int {
	starts, at := k, func(i int) int { return il.Table[i%k] }
	if il.IsARP() {
		// Moving both positions by Q keeps both distances.
		p := arith.Mod(il.P, k)
		starts, at = len(il.S), func(i int) int { return arith.Mod(p*i+il.S[i%len(il.S)]%k, k) }
	}
	best := k
	for i := range starts {
		from := at(i)
		for gap := 1; gap+1 < best && gap <= k/2; gap++ {
			best = min(best, gap+arith.Circular(from, at(i+gap), k))
		}
	}
	return best
}
