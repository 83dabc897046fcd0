package doublebinary

import (
	"slices"

	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/distance/couples"
)

// unplaced is the shift of a layer that has none.
const unplaced = -1

// flaw is a light codeword, as a condition on the shifts of all ARPs of the same P.
//
// A codeword is a graph whose vertices are its error events, and whose edges are the
// symbols that join an event of one trellis to one of the other. Change the shift of
// a layer by a multiple of the code's rotation, and each of its edges grows by that
// much. The events can follow, with their weights unchanged, if the changes cancel
// around every cycle of the graph. So one word rules out a whole plane of shifts.
type flaw struct {
	member, weight, rotation int
	// layers lists those that hold a symbol, and shifts is what they had.
	layers, shifts []int
	// cycles has, for each independent cycle, how often it crosses each of those
	// layers from trellis 1 to trellis 2, less the crossings back.
	cycles  [][]int
	couples int
}

func newFlaw(links []couples.Link, shifts []int, size int) *flaw {
	f := &flaw{couples: size}
	for _, link := range links {
		if layer := link.Time % len(shifts); !slices.Contains(f.layers, layer) {
			f.layers, f.shifts = append(f.layers, layer), append(f.shifts, shifts[layer])
		}
	}
	// paths holds the crossings on the way to each event that has been reached. Each
	// link in the walker's order touches an event of an earlier one.
	type event struct{ trellis, number int }
	paths := map[event][]int{{0, links[0].Events[0]}: make([]int, len(f.layers))}
	for _, link := range links {
		from, to, direction := event{0, link.Events[0]}, event{1, link.Events[1]}, 1
		if paths[from] == nil {
			from, to, direction = to, from, -1
		}
		path := slices.Clone(paths[from])
		path[slices.Index(f.layers, link.Time%len(shifts))] += direction
		if paths[to] == nil {
			paths[to] = path
			continue
		}
		for i, crossings := range paths[to] {
			path[i] -= crossings
		}
		f.cycles = append(f.cycles, path)
	}
	return f
}

// change returns by how much a cycle fails to close under some shifts, leaving out one layer.
func (f *flaw) change(cycle, shifts []int, without int) (sum int) {
	for i, layer := range f.layers {
		if layer != without {
			sum += cycle[i] * (shifts[layer] - f.shifts[i])
		}
	}
	return sum
}

// strike marks the shifts of a layer with which the others would keep the codeword.
// It returns the number that it has tried.
func (f *flaw) strike(dead []bool, shifts []int, layer int) (tried int) {
	own := slices.Index(f.layers, layer)
	if own < 0 {
		return 0
	}
	for i, other := range f.layers {
		if i != own && (shifts[other] == unplaced || (shifts[other]-f.shifts[i])%f.rotation != 0) {
			return 0
		}
	}
	first, end := 0, f.couples
	for _, cycle := range f.cycles {
		if crossings := cycle[own]; crossings == 1 || crossings == -1 {
			first = arith.Mod(-crossings*f.change(cycle, shifts, layer), f.couples)
			end = first + 1
		}
	}
	for move := first; move < end && move%f.rotation == 0; move += f.rotation {
		open := func(cycle []int) bool { return (f.change(cycle, shifts, layer)+cycle[own]*move)%f.couples != 0 }
		if !slices.ContainsFunc(f.cycles, open) {
			dead[(f.shifts[own]+move)%f.couples] = true
		}
		tried++
	}
	return tried
}
