package ptc

import (
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/girth"
	"github.com/arpsearch/arpsearch/metrics/span"
)

// Geometry says how well the three orders of a precoded code (those of the
// precoder and of the two encoders) keep neighbours apart.
type Geometry struct {
	// Spans and Girths are those of Pi1, Pi2 and Pi12, in that order.
	Spans, Girths [3]int
	// EffectiveGirth is the girth of the graph of degree 6 that joins each bit
	// to its neighbours in all three orders. It is at most the least of Girths.
	EffectiveGirth int
}

// GeometryOf measures a valid design.
func GeometryOf(d design.Precoded) Geometry {
	k := d.Turbo.K
	pi1, pi12 := d.Orders()
	var g Geometry
	for i, il := range []design.Interleaver{d.Precoder.Interleaver, d.Turbo.Interleaver, design.FromTable(pi12)} {
		g.Spans[i], g.Girths[i] = span.Of(il, k), girth.Of(il, k)
	}
	g.EffectiveGirth = shortestCycle(slices.Min(g.Girths[:]), slices.Sorted(slices.Values(pi1)), pi1, pi12)
	return g
}

// shortestCycle returns the girth of the graph whose edges join the circular
// neighbours of each order, given the length of some cycle in it.
func shortestCycle(best int, orders ...[]int) int {
	k, degree := len(orders[0]), 2*len(orders)
	// Edge e of a vertex is edge e^1 of the vertex at its other end.
	ends := make([]int32, k*degree)
	for n, order := range orders {
		for i, v := range order {
			next := order[(i+1)%k]
			ends[v*degree+2*n], ends[next*degree+2*n+1] = int32(next), int32(v)
		}
	}
	type visit struct{ vertex, back, depth int }
	depths := slices.Repeat([]int{-1}, k)
	var queue []visit
	for root := range k {
		queue, depths[root] = append(queue[:0], visit{root, -1, 0}), 0
		for head := 0; head < len(queue) && 2*queue[head].depth+1 < best; head++ {
			at := queue[head]
			for edge, end := range ends[at.vertex*degree:][:degree] {
				// A cycle is found from its lowest vertex.
				switch {
				case edge == at.back || int(end) < root:
				case depths[end] >= 0:
					best = min(best, at.depth+depths[end]+1)
				default:
					queue, depths[end] = append(queue, visit{int(end), edge ^ 1, at.depth + 1}), at.depth+1
				}
			}
		}
		for _, v := range queue {
			depths[v.vertex] = -1
		}
	}
	return best
}
