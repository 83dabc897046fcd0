// Package girth measures the shortest loop on which the two decoders of a
// turbo code hear their own messages again.
//
// The correlation graph has a vertex for each information bit, joined to its
// two neighbours around the circle in natural order and to its two in
// interleaved order. The correlation girth is its shortest cycle; two edges
// between the same bits are a cycle of 2.
package girth

import (
	"gonum.org/v1/gonum/graph/multi"

	"github.com/arpsearch/arpsearch/design"
)

// Of returns the correlation girth of a valid interleaver of k positions. It
// searches breadth first from Q vertices of an ARP, or from all k of a table.
func Of(il design.Interleaver, k int) int {
	pi := il.Permutation(k)
	inverse := design.Inverse(pi)
	roots := pi
	if il.IsARP() {
		// A step of Q in interleaved order maps the graph onto itself.
		roots = pi[:len(il.S)]
	}
	// Edges 0 and 1, like 2 and 3, are one edge seen from its two ends.
	const noEdge = 4
	type visit struct{ vertex, back int }
	var queue []visit
	level := make([]int32, k) // 1 + distance from the root, 0 if not reached
	best := k
	for _, root := range roots {
		queue = append(queue[:0], visit{root, noEdge})
		level[root] = 1
		for head := 0; head < len(queue); head++ {
			v, back := queue[head].vertex, queue[head].back
			if int(2*level[v]-1) >= best {
				break
			}
			for edge, w := range [4]int{(v + 1) % k, (v + k - 1) % k, pi[(inverse[v]+1)%k], pi[(inverse[v]+k-1)%k]} {
				switch {
				case edge == back:
				case level[w] == 0:
					level[w] = level[v] + 1
					queue = append(queue, visit{w, edge ^ 1})
				default:
					best = min(best, int(level[v]+level[w]-1))
				}
			}
		}
		for _, reached := range queue {
			level[reached.vertex] = 0
		}
	}
	return best
}

// Graph returns the correlation graph. Node ids are natural positions. Line i,
// for i < k, joins bits i and i+1; line k+i joins bits Pi(i) and Pi(i+1).
func Graph(il design.Interleaver, k int) *multi.UndirectedGraph {
	pi := il.Permutation(k)
	g := multi.NewUndirectedGraph()
	for i := range k {
		g.SetLine(multi.Line{F: multi.Node(i), T: multi.Node((i + 1) % k), UID: int64(i)})
		g.SetLine(multi.Line{F: multi.Node(pi[i]), T: multi.Node(pi[(i+1)%k]), UID: int64(k + i)})
	}
	return g
}
