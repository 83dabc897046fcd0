package ptc

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/multi"
	"gonum.org/v1/gonum/graph/path"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/sample"
)

func TestWeightRefusesBadWitnesses(t *testing.T) {
	d := sample.Precoded(rand.New(rand.NewPCG(5, 5)), 16, 4, "1", design.Precoder{Rho: 1, Phi: 1})
	for _, witness := range [][]int{nil, {1, 1}, {16}, {-1}} {
		if _, err := Weight(d, witness); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("%v: got %v", witness, err)
		}
	}
}

func TestEffectiveGirthAgreesWithShortestPaths(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	seen := map[int]bool{}
	for range 20 {
		d := sample.Precoded(r, 303, 3, "1", design.Precoder{Rho: 1})
		pi1, pi12 := d.Orders()
		graph := multi.NewUndirectedGraph()
		var lines []multi.Line
		for _, order := range [][]int{slices.Sorted(slices.Values(pi1)), pi1, pi12} {
			for i, v := range order {
				next := order[(i+1)%len(order)]
				lines = append(lines, multi.Line{F: multi.Node(v), T: multi.Node(next), UID: int64(len(lines))})
				graph.SetLine(lines[len(lines)-1])
			}
		}
		// The shortest cycle through an edge is the way round it. By symmetry,
		// three edges of each order will do.
		want := len(pi1)
		for i, line := range lines {
			if i%len(pi1) < 3 {
				graph.RemoveLine(line.F.ID(), line.T.ID(), line.UID)
				want = min(want, 1+int(path.DijkstraFrom(line.F, graph).WeightTo(line.T.ID())))
				graph.SetLine(line)
			}
		}
		if g := GeometryOf(d); g.EffectiveGirth != want {
			t.Fatalf("%+v: got %+v, want %d", d, g, want)
		}
		seen[want] = true
	}
	if len(seen) < 3 {
		t.Errorf("only the girths %v occurred", seen)
	}
}
