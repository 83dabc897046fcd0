package turbo

import (
	"slices"
	"sort"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/crc"
)

// pathList visits the paths of a component trellis from the likeliest on. With
// the least cost to the end known from every state, each path is an earlier one
// with a single detour (Soong and Huang, 1991). A circular trellis is opened at
// the metrics that the component decoder has there.
type pathList struct {
	*bcjr
	size int
	// By step and state: the input of the best way on, and what the other costs more.
	greedy  []uint8
	regret  []float64
	paths   [][]uint8 // each its first state, and then its inputs
	queue   []detour  // the cheapest first
	decided []codec.Bits
}

// detour follows a path up to a step, takes the other input there and then the
// best way on. With no path to follow it starts in a state, at step -1.
type detour struct {
	cost              float64
	path, step, state int
}

func newPathList(c *bcjr, size int) *pathList {
	l := &pathList{bcjr: c, size: size, decided: make([]codec.Bits, c.k)}
	l.greedy, l.regret = make([]uint8, len(c.inputs)*c.States), make([]float64, len(c.inputs)*c.States)
	for range size {
		l.paths = append(l.paths, make([]uint8, 1+c.k))
	}
	return l
}

// first returns the input of the likeliest listed path that passes check, or
// nil. Call it after the component's begin and before its pass.
func (l *pathList) first(check *crc.CRC) []codec.Bits {
	l.start()
	for n := 0; n < l.size && len(l.queue) > 0; n++ {
		l.visit(n)
		if check.Failed(l.decided) == 0 {
			return l.decided
		}
	}
	return nil
}

func (l *pathList) start() {
	rest := l.beta
	for i := len(l.inputs) - 1; i >= 0; i-- {
		l.branches(i)
		was := rest
		for s, next := range l.Next[:l.States] {
			zero, one := was[next[0]]+l.cost[l.label[s][0]], was[next[1]]+l.cost[l.label[s][1]]
			rest[s] = min(zero, one)
			l.greedy[i*l.States+s], l.regret[i*l.States+s] = uint8(everyLane(one < zero)&1), max(zero, one)-rest[s]
		}
	}
	l.queue = l.queue[:0]
	for s := range l.States {
		l.offer(detour{cost: l.alpha[s] + rest[s], step: -1, state: s})
	}
}

func (l *pathList) offer(d detour) {
	if d.cost >= impossible/2 || len(l.queue) == l.size && d.cost >= l.queue[l.size-1].cost {
		return
	}
	at := sort.Search(len(l.queue), func(i int) bool { return l.queue[i].cost > d.cost })
	l.queue = slices.Insert(l.queue[:min(len(l.queue), l.size-1)], at, d)
}

// visit makes the cheapest detour path n, writes its input to decided and
// offers the detours that leave it later.
func (l *pathList) visit(n int) {
	d, path := l.queue[0], l.paths[n]
	l.queue = slices.Delete(l.queue, 0, 1)
	path[0] = uint8(d.state)
	if d.step >= 0 {
		copy(path, l.paths[d.path][:d.step+2])
		path[d.step+1] ^= 1
	}
	state := path[0]
	for i := range l.k {
		if at := i*l.States + int(state); i > d.step {
			path[i+1] = l.greedy[at]
			l.offer(detour{cost: d.cost + l.regret[at], path: n, step: i})
		}
		l.decided[l.inputs[i]/2], state = everyLane(path[i+1] == 1), l.Next[state][path[i+1]]
	}
}
