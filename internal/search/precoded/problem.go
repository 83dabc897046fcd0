package precoded

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/relax"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/metrics/exit"
)

// problem is what the shards share. They only read it.
type problem struct {
	// code has the precoder's positions, and the identity for Pi1.
	code design.Precoded
	// wanted is the precoder as it was asked for.
	wanted design.Precoder
	seed   uint64
	paper  bool // see Search.AsInPaper
	pi2    []int
	// q is the number of layers of Pi1. Pi12 repeats with it too.
	q int
	// words are light codewords of the turbo code, one of each set of rotations
	// by period, lightest first.
	words  []word
	period int
	// offsets are the best places, modulo the grid, for the inputs of the turbo
	// code that are replaced.
	offsets []int
}

// word is a codeword of the turbo code.
type word struct {
	ones           []int32
	weight, parity int
}

// The random streams of a search.
const (
	shardStream = iota
	offsetStream
	chartStream
)

// prepare makes the plan: the words, the grid and its offsets.
func (p *problem) prepare(ctx context.Context, run *driver.Run) error {
	t := p.code.Turbo
	p.pi2, p.q = t.Permutation(), len(t.Interleaver.S)
	if q := arith.LCM(p.q, t.Masks.Period()); q <= design.MaxPeriod {
		p.q = q
	}
	run.Report("listing the turbo code's light codewords", nil)
	p.list(run.Planning)
	precoder, identity := &p.code.Precoder, p.code.Precoder.Interleaver
	*precoder = p.wanted
	precoder.Interleaver = identity
	if precoder.Grid == 0 && precoder.Select+precoder.Precode == "" {
		precoder.Grid = p.grid()
	}
	if q := arith.LCM(p.q, max(precoder.Grid, 1)); t.K%q == 0 && q <= design.MaxPeriod {
		p.q = q
	}
	return p.place(ctx, run)
}

// with returns the code that has pi1.
func (p *problem) with(pi1 design.Interleaver) design.Precoded {
	d := p.code
	d.Precoder.Interleaver = pi1
	return d
}

// place keeps the quarter of the offsets under which decoding converges best.
// A grid gives all its positions the same place in the parity masks. If every
// offset is a trap, a grid that the caller did not ask for is given up. When the
// time for planning is up, it settles for the first offset that is no trap.
func (p *problem) place(ctx context.Context, run *driver.Run) error {
	const (
		// These bound the work of the charts.
		maxOffsets, bits, iterations = 16, 500_000, 8
		// Charts differ most just above the threshold. A code that has none is charted at maxDB.
		marginDB, maxDB = 0.1, 20
	)
	grid := p.code.Precoder.Grid
	k, n := p.code.Size()
	if grid <= 1 || p.q%grid != 0 || k >= n {
		p.offsets = []int{0}
		return ctx.Err()
	}
	convergence, err := exit.Threshold(ctx, p.code.Turbo, exit.ThresholdOptions{Seed: p.seed})
	if err != nil {
		return err
	}
	chart := exit.ChartOptions{
		EbN0: min(convergence.EbN0, maxDB) + marginDB, Frames: bits/k + 1, Iterations: iterations,
		Seed: p.seed, Workers: run.Workers,
	}
	shortfalls := slices.Repeat([]float64{math.Inf(1)}, grid)
	p.offsets = rng.New(p.seed, offsetStream).Perm(grid)[:min(grid, maxOffsets)]
	for i, offset := range p.offsets {
		run.Report(fmt.Sprintf("placing the precoder, %d of %d", i+1, len(p.offsets)), nil)
		b := p.draw(rng.New(p.seed, chartStream), offset)
		b.widen()
		if isTrap(b.design()) && ctx.Err() == nil {
			continue
		}
		c, err := exit.Modified(run.Planning, b.design(), chart)
		if driver.Stopped(err) {
			shortfalls[offset] = math.MaxFloat64 // behind all that were charted, but no trap
			break
		}
		if err != nil {
			return err
		}
		shortfalls[offset] = c.Shortfall()
	}
	trapped := func(offset int) bool { return math.IsInf(shortfalls[offset], 1) }
	slices.SortStableFunc(p.offsets, func(a, b int) int { return cmp.Compare(shortfalls[a], shortfalls[b]) })
	p.offsets = p.offsets[:(len(p.offsets)+3)/4]
	switch {
	case !trapped(p.offsets[0]):
		p.offsets = slices.DeleteFunc(p.offsets, trapped)
	case p.wanted.Grid == 0:
		p.code.Precoder.Grid, p.offsets = 0, []int{0}
	default:
		p.offsets = p.offsets[:1]
	}
	return ctx.Err()
}

// isTrap reports whether some input of the turbo code on the grid alone may send
// no parity 1. The two components then confirm each other in it whatever the
// channel says, which gives a high floor that the distance does not show.
func isTrap(d design.Precoded) bool {
	const budget = 200_000 // steps; a code that is not cleared within them counts as a trap
	var walker growth.Walker
	silent, steps := false, int64(0)
	for _, root := range relax.Roots(relax.Covers(d)[:1], growth.Exact) {
		walk := root.Walk(0, func([]int32, int, int) { silent = true })
		walk.Poll = func(more int64) bool { steps += more; return steps < budget }
		if !walker.Run(walk) || silent {
			return true
		}
	}
	return false
}

// grid returns a grid that the replaced positions fill at least half of, and
// that adds the fewest layers; or 0 if each would add too many.
func (p *problem) grid() (best int) {
	k, layers := p.code.Turbo.K, 2*p.q
	kept := func(r design.Role) bool { return r != design.Replaced }
	replaced := len(slices.DeleteFunc(p.code.Precoder.Roles(k), kept))
	for _, grid := range arith.Divisors(k) {
		q := arith.LCM(p.q, grid)
		if grid > 1 && grid*replaced <= k && 2*grid*replaced >= k && q <= min(layers, k/4, design.MaxPeriod) {
			best, layers = grid, q
		}
	}
	return best
}

// list finds the words, by event growth under several caps on the inner ones
// (see growth.Mode), each as far up in weight as its share of the work goes.
func (p *problem) list(ctx context.Context) {
	// budget bounds the steps of a pass, and maxRotations what weigh goes through for one Pi1.
	const budget, maxRotations = 12_000_000, 2_000_000
	covers := relax.Covers(p.code)
	p.period = covers[0].Period()
	// No Pi1 makes a word heavier than its parity and two data bits for each 1,
	// so words above the least such ceiling hardly ever matter.
	_, ceiling := p.code.Size()
	seen := map[string]bool{}
	maxWords := maxRotations / (p.code.Turbo.K / p.period)
	var walker growth.Walker
	for _, mode := range []growth.Mode{growth.Exact, {Inner: 0, Penalty: 2}, {Inner: 2, Penalty: 2}} {
		roots, complete := relax.Roots(covers, mode), false
		// The last pass is cut short, and still gives the words that it has met.
		for limit, steps := 0, int64(0); steps < budget && limit < ceiling; {
			limit, steps = min(limit+1+limit/12, ceiling), 0
			for _, root := range roots {
				walk := root.Walk(limit, func(ones []int32, weight, parity int) {
					steps += budget / int64(2*maxWords)
					ceiling = min(ceiling, parity+2*len(ones))
					ones = root.Canonical(ones)
					if !seen[fmt.Sprint(ones)] {
						seen[fmt.Sprint(ones)] = true
						p.words = append(p.words, word{ones, weight, parity})
					}
				})
				walk.Poll = func(more int64) bool { steps += more; return steps < budget && ctx.Err() == nil }
				if steps < budget && !walker.Run(walk) {
					steps = budget
				}
			}
			complete = mode == growth.Exact && steps < budget
		}
		if complete {
			break
		}
	}
	p.words = slices.DeleteFunc(p.words, func(w word) bool { return w.weight > ceiling })
	// A precoder adds about one to a word's weight for each input 1.
	slices.SortStableFunc(p.words, func(a, b word) int { return 2*(a.weight-b.weight) + len(a.ones) - len(b.ones) })
	p.words = p.words[:min(len(p.words), maxWords)]
}

// figure is the lightest precoded codeword that the words give, and their number.
type figure struct {
	Distance int `json:"distance"`
	Count    int `json:"count"`
}

// compare puts the better figure first.
func (f figure) compare(g figure) int {
	return cmp.Or(cmp.Compare(g.Distance, f.Distance), cmp.Compare(f.Count, g.Count))
}

// weigh returns the figure of the inverse's Pi1, or false as soon as it is known
// to be worse than the one to beat. It adds the rotations that it weighs to work.
func (p *problem) weigh(v *relax.Inverse, toBeat figure, work *int) (figure, bool) {
	_, n := p.code.Size()
	f := figure{Distance: n + 1}
	for _, w := range p.words {
		if w.parity > f.Distance {
			continue
		}
		for shift := 0; shift < len(v.Pi1); shift += p.period {
			if weight := w.parity + v.Weight(w.ones, shift); weight < f.Distance {
				f = figure{weight, 1}
			} else if weight == f.Distance {
				f.Count++
			}
		}
		*work += len(v.Pi1) / p.period
		if f.compare(toBeat) > 0 {
			return f, false
		}
	}
	return f, true
}
