package growth

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/sample"
)

// A codeword seldom leaves the window lane without slack, so an error of one position
// changes few walks' results. These tests hold the tables and the claims to their
// definitions, and then follow single codewords.

// drawDesign draws a code. Half of the interleavers are poor on purpose: they put
// the same ones into windows of both trellises.
func drawDesign(r *rand.Rand) design.Turbo {
	d := sample.Turbo(r, 16, 200, 0.2+0.8*r.Float64())
	if r.IntN(2) == 0 {
		return d
	}
	table, disorder := make([]int, d.K), 1+r.IntN(40)
	for i := range table {
		j := max(0, i-r.IntN(disorder))
		table[i] = table[j]
		table[j] = i
	}
	d.Interleaver = design.Interleaver{Table: table}
	return d
}

// drawWeights repeats parity bits, at times so often that the tables saturate. It sends
// most systematic bits, and each only once.
func drawWeights(r *rand.Rand, d design.Turbo) []uint8 {
	weights, most := make([]uint8, d.Layout().Len()), []int{1, 2, 3, 30}[r.IntN(4)]
	for i := range weights {
		if i < d.K {
			weights[i] = uint8(min(r.IntN(8), 1))
		} else {
			weights[i] = uint8(r.IntN(most + 1))
		}
	}
	return weights
}

// The ranks of a position in these tests.
const banned, allowed, inCodeword = 0, 1, 2

// windowedCode draws a code with some banned positions, and its tables with a window.
func windowedCode(r *rand.Rand) (*Code, *Tables) {
	for {
		d := drawDesign(r)
		c := NewCode(d)
		if r.IntN(2) == 0 {
			c = NewWeighted(d, drawWeights(r, d))
		}
		for i := range c.K {
			if r.IntN(16) > 0 {
				c.SetRank(i, allowed)
			}
		}
		if window := 1 + r.IntN(1+r.IntN(MaxWindow)); c.AllowsWindow(window) {
			return c, c.NewTables(Windowed(window), allowed)
		}
	}
}

// gap is the steps lo..hi-1 of a trellis, entered in a state.
type gap struct {
	code      *Code
	t, lo, hi int
	from      uint8
}

// costs is the Viterbi algorithm: it returns the cheapest path to each state. That pays
// for systematic bits only in so many steps at the start, and so many at the end.
func (g gap) costs(atStart, atEnd int) []int {
	const unreachable = 1 << 20
	tr := g.code.trellis
	costs := slices.Repeat([]int{unreachable}, tr.States)
	costs[g.from] = 0
	for x := g.lo; x < g.hi; x++ {
		at, next := g.code.sections[g.t][x], slices.Repeat([]int{unreachable}, tr.States)
		for s, before := range costs {
			for u := range 2 {
				cost := before + int(g.code.patterns[at.pattern][s][u])
				if x-g.lo < atStart || g.hi-x <= atEnd {
					cost += u * int(at.systematic)
				}
				if u == 0 || at.rank != banned {
					next[tr.Next[s][u]] = min(next[tr.Next[s][u]], cost)
				}
			}
		}
		costs = next
	}
	return costs
}

func TestAGapPaysOnlyInItsWindows(t *testing.T) {
	r, tight := rand.New(rand.NewPCG(7, 7)), 0
	for range 100 {
		c, tb := windowedCode(r)
		// An end in state 0 has no window.
		windowAt := func(s uint8) int { return tb.mode.Window * int(min(s, 1)) }
		for range 200 {
			length := r.IntN(min(3*tb.mode.Window+8, c.K))
			g := gap{code: c, t: r.IntN(2), lo: r.IntN(c.K - length), from: uint8(r.IntN(c.trellis.States))}
			g.hi = g.lo + length
			to, beforeOne, tables := uint8(r.IntN(c.trellis.States)), c.trellis.Prev[g.from][1], &tb.components[g.t]
			f := subcode{tables: tables, kernel: tb.kernel, sections: c.sections[g.t], constraints: make([]constraint, 2)}
			after := func(end *vector) int {
				f.setEnd(int32(g.hi), int32(c.K), end)
				return int(f.after(&f.constraints[1], int32(g.lo), g.from, beforeOne) >> windowShift)
			}
			f.setStart(int32(g.lo), &tables.only[beforeOne])
			before := int(f.before(&f.constraints[0], int32(g.hi), to) >> windowShift)
			want := g.costs(windowAt(g.from), windowAt(to))[to]
			if got := max(before, after(&tables.only[to])); got > want {
				t.Fatalf("window %d: %d steps from state %d to %d cost %d, but the tables say %d",
					tb.mode.Window, length, g.from, to, want, got)
			}
			if before == want && want > 0 {
				tight++
			}

			// Nor has the end of the block, in whatever state the path reaches it.
			for state, cost := range g.costs(windowAt(g.from), 0) {
				if after(&tables.tailBeta) > cost+c.tail[g.t][state] || after(&tables.zero) > cost {
					t.Fatalf("window %d: %d steps to the end of the block pay too much", tb.mode.Window, length)
				}
			}
		}
	}
	if tight < 2000 {
		t.Errorf("only %d bounds were reached", tight)
	}
}

// plainWindows counts, for each trellis and natural position, the windows that hold it.
type plainWindows struct {
	code   *Code
	window int
	counts [2][]int
}

// add enters the window on one side of a 1 at position x of trellis t: -1 before it, 1 after.
func (p *plainWindows) add(t int, x int32, side, count int) {
	for step := 1; step <= p.window; step++ {
		at := (int(x) + side*step + p.code.K) % p.code.K
		if t == 1 {
			at = int(p.code.sections[1][at].counterpart)
		}
		p.counts[t][at] += count
	}
}

// shared weighs each position once for every two windows that meet in it.
func (p *plainWindows) shared() (weight int) {
	for x, at := range p.code.sections[0][:p.code.K] {
		if at.rank != banned {
			weight += p.counts[0][x] * p.counts[1][x] * int(at.systematic)
		}
	}
	return weight
}

func TestClaimsCountWhatBothTrellisesPayFor(t *testing.T) {
	r, w, met := rand.New(rand.NewPCG(8, 8)), new(Walker), 0
	for range 300 {
		code, tb := windowedCode(r)
		w.Code, w.Tables, w.k, w.claimDepth = code, tb, int32(code.K), 0
		own, pivot := r.IntN(2), 1
		plain := plainWindows{code, tb.mode.Window, [2][]int{make([]int, code.K), make([]int, code.K)}}
		var nodes [2]subcode
		for which := range nodes {
			f := &nodes[which]
			f.origin, f.constraints = r.Int32N(w.k), make([]constraint, 3+r.IntN(6))
			f.sections = code.sections[which][f.origin:]
			for i := 1; i < len(f.constraints)-1; i++ {
				m := &f.constraints[i]
				m.lo, m.covered = r.Int32N(w.k), i != pivot && r.IntN(4) == 0
				if m.covered {
					continue
				}
				plain.add(which, f.origin+m.lo, 1, 1)
				if which != own || i != pivot {
					plain.add(which, f.origin+m.lo, -1, 1)
				}
			}
		}
		e := event{t: own, own: &nodes[own], claims: w.pushClaims()}
		e.claims.markNode(own, e.own, &nodes[1-own], pivot, enter)
		met += plain.shared()
		if e.claims.shared != plain.shared() {
			t.Fatalf("window %d: the windows share %d, not %d", plain.window, plain.shared(), e.claims.shared)
		}

		// The event takes a 1 at x, and its end moves past it to either side.
		x, side := r.Int32N(w.k), int32(backward+r.IntN(2))
		passes := func(by int) lanes { return ^windowTop + lanes(by)<<windowShift }
		plain.add(own, e.own.origin+x, int(2*side+1), 1)
		withEnd, end := plain.shared(), beyond(x, side)
		if e.outweighs(passes(withEnd), end, 1, side) || !e.outweighs(passes(withEnd+1), end, 1, side) {
			t.Fatalf("window %d: with the moving end, the allowance is not %d", plain.window, withEnd)
		}
		plain.add(1-own, e.own.sections[x].counterpart, -1, 1)
		plain.add(1-own, e.own.sections[x].counterpart, 1, 1)
		if got, want := int(e.brought(x)>>windowShift), plain.shared()-withEnd; got < want {
			t.Fatalf("window %d: a new 1 brings %d, but only %d is allowed for", plain.window, want, got)
		}

		e.claims.markNode(own, e.own, &nodes[1-own], pivot, erase)
		if slices.Max(slices.Concat(e.claims.foreign[:]...)) != 0 {
			t.Fatal("a window is left for the next event")
		}
	}
	if met < 1000 {
		t.Errorf("the windows shared only %d", met)
	}
}

// lightCluster returns the lightest of some inputs whose ones lie close together. Its
// weight leaves the bounds least slack.
func lightCluster(r *rand.Rand, weigher *Weigher, positions []int32, window int) (ones []int32, weight int) {
	weight = MaxLimit
	for range 30 {
		first, spread := r.IntN(len(positions)), 2+r.IntN(3*window+8)
		var cluster []int32
		for range 2 + r.IntN(7) {
			cluster = append(cluster, positions[(first+r.IntN(spread))%len(positions)])
		}
		slices.Sort(cluster)
		cluster = slices.Compact(cluster)
		if w := weigher.Weigh(cluster, weight); w < weight {
			ones, weight = cluster, w
		}
	}
	return ones, weight
}

// TestNoBoundCutsACodeword follows one codeword at a time, with its own weight as the limit.
// The walk may use only its ones, but the tables allow for more, so codewords far beyond
// the reach of an enumeration are tried.
func TestNoBoundCutsACodeword(t *testing.T) {
	r, walker, followed := rand.New(rand.NewPCG(6, 7)), new(Walker), 0
	for range 500 {
		code, tables := windowedCode(r)
		var positions []int32
		for i, at := range code.sections[0][:code.K] {
			if at.rank != banned {
				positions = append(positions, int32(i))
			}
		}
		weigher := code.NewWeigher()
		for range 20 {
			ones, weight := lightCluster(r, weigher, positions, tables.mode.Window)
			for _, one := range ones {
				code.SetRank(int(one), inCodeword)
			}
			for _, root := range ones {
				// A walk adds no part of weight 0 to a codeword, so it may end on the rest.
				reached := false
				visit := func(_ []int32, w int) bool {
					reached = w == weight
					return !reached
				}
				walker.Run(Walk{Code: code, Tables: tables, Root: int(root), Limit: weight, Sums: 1, Visit: visit})
				if !reached {
					t.Fatalf("K=%d: window %d cuts %v, of weight %d, from root %d",
						code.K, tables.mode.Window, ones, weight, root)
				}
				followed++
			}
			for _, one := range ones {
				code.SetRank(int(one), allowed)
			}
		}
	}
	if followed < 20_000 {
		t.Errorf("only %d walks were made", followed)
	}
}

// Claims take off one for each position, so a repeated systematic bit would be paid for too often.
func TestRepeatedSystematicBitsAllowNoWindow(t *testing.T) {
	d := drawDesign(rand.New(rand.NewPCG(9, 9)))
	weights := slices.Repeat([]uint8{1}, d.Layout().Len())
	once := NewWeighted(d, weights).AllowsWindow(1)
	weights[d.K-1] = 2
	if twice := NewWeighted(d, weights).AllowsWindow(1); !once || twice {
		t.Errorf("a window is allowed: %v with each bit sent once, and %v with one sent twice", once, twice)
	}
}
