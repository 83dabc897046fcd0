package doublebinary

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance/couples"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// Four in five light codewords are cycles of error events that have two symbols each,
// in the two trellises by turns. The lightest cycle through a symbol is a shortest path,
// which is found in microseconds, where event growth takes milliseconds.
//
// A node is a symbol as one trellis reads it: 4*(trellis*couples + time) + symbol.
// Weights are doubled, since a symbol gives half of its own to each of its two events.

// mostGap bounds the steps between the symbols of an event. At rate 6/7 they then
// send six parity ones on average. Event growth finds the words that this leaves out.
const mostGap = 64

// hop is an event of two symbols, as seen from one of them.
type hop struct {
	gap    int8
	symbol uint8
	weight int16
}

// hopsOf returns the events of each node, lightest first. They do not depend on the interleaver.
func hopsOf(d design.DoubleBinary) (hops [][]hop) {
	n, tr := d.Couples(), trellis.NewCouples(d.States)
	reach := min(mostGap, n-1)
	known := map[string][4][]hop{} // by the puncturing within reach
	for _, sent := range couples.Sent(d) {
		laps := slices.Repeat(sent, 3)
		for time := range n {
			window := laps[n+time-reach : n+time+reach+1]
			around, ok := known[string(window)]
			if !ok {
				around = hopsWithin(tr, window)
				known[string(window)] = around
			}
			hops = append(hops, around[:]...)
		}
	}
	return hops
}

// hopsWithin returns the events that begin or end in the middle of a stretch of
// puncturing, by their symbol there.
func hopsWithin(tr *trellis.Couples, sent []uint8) (hops [4][]hop) {
	middle := len(sent) / 2
	for start := range middle + 1 {
		for u := uint8(1); u < 4; u++ {
			state, parity := tr.Next[0][u], bits.OnesCount8(tr.Parity[0][u]&sent[start])
			for end := start + 1; end < len(sent); end++ {
				if v := uint8(max(slices.Index(tr.Next[state][:], 0), 0)); v != 0 {
					last := bits.OnesCount8(tr.Parity[state][v] & sent[end])
					weight := int16(2*(parity+last) + bits.OnesCount8(u) + bits.OnesCount8(v))
					if start == middle {
						hops[u] = append(hops[u], hop{int8(end - start), v, weight})
					} else if end == middle {
						hops[v] = append(hops[v], hop{int8(start - end), u, weight})
					}
				}
				parity += bits.OnesCount8(tr.Parity[state][0] & sent[end])
				state = tr.Next[state][0]
			}
		}
	}
	for _, list := range hops {
		slices.SortStableFunc(list, func(a, b hop) int { return cmp.Compare(a.weight, b.weight) })
	}
	return hops
}

// graph joins the two trellises by the layers that are placed.
type graph struct {
	couples int32
	// across holds, for each node, the same symbol in the other trellis, or 0 if its
	// layer is not placed.
	across []int32
	// A cycle is sought from both of its ends, each up to half of its weight.
	ends [2]paths
	// hopped counts the work.
	hopped int64
}

// paths is the lightest ways from one node.
type paths struct {
	// spare is, for each node, 1 more than what its path leaves of the limit, or 0 without a path.
	spare   []int16
	from    []int32
	reached []int32
}

func newGraph(size int) *graph {
	g := &graph{couples: int32(size), across: make([]int32, 8*size)}
	for i := range g.ends {
		g.ends[i] = paths{spare: make([]int16, 8*size), from: make([]int32, 8*size)}
	}
	return g
}

// connect sets Pi(i) = natural.
func (g *graph) connect(i, natural int) {
	first, second := 4*int32(natural), 4*(g.couples+int32(i))
	a, b := int32(2), int32(1)
	if i%2 == 0 {
		a, b = b, a
	}
	g.across[first+2], g.across[first+1], g.across[first+3] = second+a, second+b, second+3
	g.across[second+a], g.across[second+b], g.across[second+3] = first+2, first+1, first+3
}

// disconnect undoes connect, if that was done.
func (g *graph) disconnect(i int) {
	second := 4 * (g.couples + int32(i))
	first := g.across[second+3] &^ 3
	if g.across[second+3] != 0 {
		clear(g.across[first:][:4])
		clear(g.across[second:][:4])
	}
}

// follow returns the node at the other end of an event.
func (g *graph) follow(node int32, h hop) int32 {
	var base int32
	if node>>2 >= g.couples {
		base = g.couples
	}
	time := node>>2 - base + int32(h.gap)
	if time < 0 {
		time += g.couples
	} else if time >= g.couples {
		time -= g.couples
	}
	return 4*(base+time) + int32(h.symbol)
}

// spread notes a path to a node, and extends it while it has weight to spare.
func (g *graph) spread(p *paths, hops [][]hop, node, from int32, spare int16) {
	if p.spare[node] == 0 {
		p.reached = append(p.reached, node)
	}
	p.spare[node], p.from[node] = spare, from
	for _, h := range hops[node] {
		if h.weight >= spare {
			return
		}
		g.hopped++
		if next := g.across[g.follow(node, h)]; next != 0 && p.spare[next] < spare-h.weight {
			g.spread(p, hops, next, node, spare-h.weight)
		}
	}
}

// cycle returns a cycle through symbol u at time i of encoder 2 that weighs at most
// limit, and its weight; or else nil. Where events overlap, the codeword is lighter still.
func (g *graph) cycle(hops [][]hop, i int, u uint8, limit int) (links []couples.Link, weight int) {
	root := 4*(g.couples+int32(i)) + int32(u)
	for end, node := range [2]int32{root, g.across[root]} {
		p := &g.ends[end]
		for _, old := range p.reached {
			p.spare[old] = 0
		}
		p.reached = p.reached[:0]
		g.spread(p, hops, node, 0, int16(limit+1))
	}
	// One event joins the two paths, with what both have to spare.
	out, back := &g.ends[0], &g.ends[1]
	for _, node := range back.reached {
		spare := back.spare[node] - 1
		for _, h := range hops[node] {
			if int(h.weight-spare) > limit {
				break
			}
			g.hopped++
			met := g.follow(node, h)
			if left := out.spare[met] - 1; left >= 0 && h.weight <= spare+left {
				return g.links(met, node), limit - int(spare+left-h.weight)/2
			}
		}
	}
	return nil, 0
}

// links goes round the cycle: from the root to the end of its first path, and home by the other.
func (g *graph) links(out, back int32) (links []couples.Link) {
	var nodes []int32
	for node := out; node != 0; node = g.ends[0].from[node] {
		nodes = append(nodes, node)
	}
	slices.Reverse(nodes)
	for node := back; g.ends[1].from[node] != 0; node = g.ends[1].from[node] {
		nodes = append(nodes, node)
	}
	// Event k leads from symbol k to the next, and the even ones lie in trellis 2.
	for k, node := range nodes {
		link := couples.Link{Time: int(max(node, g.across[node])>>2 - g.couples)}
		link.Events[1-k%2], link.Events[k%2] = k, (k+len(nodes)-1)%len(nodes)
		links = append(links, link)
	}
	return links
}
