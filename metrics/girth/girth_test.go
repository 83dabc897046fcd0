package girth_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/multi"
	"gonum.org/v1/gonum/graph/path"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/sample"
	"github.com/arpsearch/arpsearch/metrics/girth"
)

// byShortestPaths takes each edge out in turn and joins its ends another way.
func byShortestPaths(g *multi.UndirectedGraph) int {
	best := g.Nodes().Len()
	for _, edge := range graph.EdgesOf(g.Edges()) {
		from, to := edge.From(), edge.To()
		line := graph.LinesOf(g.Lines(from.ID(), to.ID()))[0]
		g.RemoveLine(from.ID(), to.ID(), line.ID())
		// The wrapper hides the weights, which add up over parallel lines.
		_, length := path.DijkstraFromTo(from, to, struct{ graph.Graph }{g})
		best = min(best, 1+int(length))
		g.SetLine(line)
	}
	return best
}

func TestAgainstShortestPaths(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	seen := map[int]bool{}
	compare := func(il design.Interleaver, k int) {
		want := byShortestPaths(girth.Graph(il, k))
		if arp, table := girth.Of(il, k), girth.Of(design.Interleaver{Table: il.Permutation(k)}, k); arp != want || table != want {
			t.Fatalf("K=%d %+v: girth %d as an ARP and %d as a table, want %d", k, il, arp, table, want)
		}
		seen[want] = true
	}
	for range 40 {
		compare(sample.ARP(random))
	}
	compare(design.Interleaver{P: 13, S: []int{0, 73, 99, 24}}, 100)
	compare(design.Interleaver{P: 147, S: []int{8, 156, 31, 174, 10, 115, 98, 62, 152, 97, 16, 156, 37, 84, 112, 68}}, 208)
	if len(seen) < 4 {
		t.Errorf("only the girths %v were met", seen)
	}
}

func ExampleOf() {
	fmt.Println(girth.Of(design.Interleaver{P: 13, S: []int{0, 73, 99, 24}}, 100))
	// Output: 5
}
