package couples

import "math"

const (
	// MaxLimit keeps a lane within its 15 bits, and MaxSymbols bounds the depth of a walk.
	MaxLimit   = 4000
	MaxSymbols = 500
	// splitSymbols is the depth at which subtrees are dealt to the shards. There are
	// thousands of them by then, so the shards come out about equal.
	splitSymbols = 5
	// pollSteps is the work between two calls of Poll.
	pollSteps = 1 << 12
)

// Walk is the work of finding the codewords that hold one symbol.
type Walk struct {
	Code *Code
	// Root is 3j+u-1 for symbol u of natural couple j.
	Root  int
	Limit int
	// Sums, if not 0, is a lower bound on the distance. The walk then also finds the
	// codewords that are sums of others with no event in common.
	Sums int
	// Cap, if not 0, makes the walk an estimate: it tries at most so many symbols,
	// and takes one that is far from all others to need a partner.
	Cap int
	// With Shards above 1 the walk does only its part number Shard.
	Shard, Shards int
	// Visit gets each codeword at least once: its input ones in no order, in a slice
	// that is only lent, and its weight. It returns false to end the walk.
	Visit func(ones []int32, weight int) bool
	// Poll is told the steps taken since its last call. It returns false to end the walk.
	Poll func(steps int64) bool
}

// symbol is symbol u of a natural couple.
type symbol struct {
	couple int32
	u      uint8
}

// Walker is the scratch memory of walks. Its zero value is ready, and it is not
// safe for concurrent use.
type Walker struct {
	Walk
	rank    int32 // of the root
	symbols []symbol
	ones    []int32
	// whole is the two trellises of the codeword that is being visited.
	whole [2]*subcode
	// lastRoot is the couple at which the last summand was rooted.
	lastRoot int32
	// stack is the subcodes of the nodes on the current path, depth of them.
	stack []*subcode
	depth int

	steps   int64
	dealt   int
	stopped bool
}

// Run does the walk, and reports whether it came to its natural end.
func (w *Walker) Run(walk Walk) (complete bool) {
	if walk.Limit > MaxLimit {
		return false
	}
	*w = Walker{Walk: walk, lastRoot: -1, symbols: w.symbols[:0], ones: w.ones, stack: w.stack}
	root := symbol{int32(walk.Root / 3), uint8(walk.Root%3 + 1)}
	at := &walk.Code.steps[0][root.couple]
	w.rank = at.rank[root.u]
	w.placeRoot(w.blank(0, root.couple), w.blank(1, at.counterpart), root, bias(walk.Limit))
	return w.Poll(w.steps) && !w.stopped
}

// push returns a subcode to fill; the caller restores depth when done with it.
func (w *Walker) push() *subcode {
	if w.depth == len(w.stack) {
		w.stack = append(w.stack, new(subcode))
	}
	w.depth++
	return w.stack[w.depth-1]
}

// blank returns trellis t with nothing fixed, and its ends across the circle from the root.
func (w *Walker) blank(t int, root int32) *subcode {
	f, n := w.push(), w.Code.couples
	origin := (root + n/2) % n
	f.begin(&subcode{tables: w.Code.Tables, steps: w.Code.steps[t][origin:], origin: origin, uncut: true})
	f.constraints = append(f.constraints, constraint{}, constraint{})
	f.setStart(0, &zeros)
	f.setEnd(n, &zeros)
	return f
}

// relative turns a step of f's trellis into a time that counts from its origin.
func (w *Walker) relative(f *subcode, step int32) int32 {
	time := step - f.origin
	return time + w.Code.couples&(time>>31) // plus the couples if negative, without a branch
}

// insert returns f with an uncovered symbol before constraint i, in a subcode that it has pushed.
func (w *Walker) insert(f *subcode, i int, time int32, u uint8, total lanes) *subcode {
	grown := w.push()
	grown.replace(f, i, i, time, time+1, u)
	grown.uncovered, grown.total = f.uncovered+1, total
	w.steps += int64(len(grown.constraints))
	return grown
}

// placeRoot adds a symbol that is uncovered in both trellises, unless an event
// has fixed its couple already.
func (w *Walker) placeRoot(first, second *subcode, root symbol, known lanes) {
	at := &w.Code.steps[0][root.couple]
	x, y := w.relative(first, root.couple), w.relative(second, at.counterpart)
	i, j := first.locate(x), second.locate(y)
	if !first.free(i, x) || !second.free(j, y) {
		return
	}
	known += lanes(ones[root.u]) * unit
	firstTotal, secondTotal := first.with(i, x, root.u), second.with(j, y, at.seen(root.u))
	if over(known + firstTotal + secondTotal) {
		return
	}
	depth := w.depth
	if w.enter(root) {
		w.grow(0, w.insert(first, i, x, root.u, firstTotal), w.insert(second, j, y, at.seen(root.u), secondTotal), known)
	}
	w.leave()
	w.depth = depth
}

// free reports whether nothing is fixed at a time for which locate gives i.
func (f *subcode) free(i int, time int32) bool {
	return f.constraints[0].hi <= time && time < f.constraints[i].lo
}

// enter records a new symbol, and reports whether to explore what lies below it.
// Either way leave must follow.
func (w *Walker) enter(s symbol) bool {
	w.symbols = append(w.symbols, s)
	if w.steps >= pollSteps {
		w.stopped = w.stopped || !w.Poll(w.steps)
		w.steps = 0
	}
	if len(w.symbols) == splitSymbols && w.Shards > 1 {
		w.dealt++
		return w.dealt%w.Shards == w.Shard && !w.stopped
	}
	w.stopped = w.stopped || len(w.symbols) > MaxSymbols
	return !w.stopped
}

func (w *Walker) leave() { w.symbols = w.symbols[:len(w.symbols)-1] }

// grow continues from a node at which no event is open. own is trellis t.
func (w *Walker) grow(t int, own, other *subcode, known lanes) {
	if own.uncovered+other.uncovered == 0 {
		if t == 1 {
			own, other = other, own
		}
		w.found(own, other, known)
		return
	}
	if swap, pivot := choosePivot(own, other); swap {
		w.cover(1-t, other, own, pivot, known)
	} else {
		w.cover(t, own, other, pivot, known)
	}
}

// choosePivot picks the uncovered symbol to cover next, as the index of its
// constraint; swap says that it is in other. Any choice finds the same codewords.
func choosePivot(own, other *subcode) (swap bool, pivot int) {
	best := lanes(math.MaxUint64)
	for which, f := range [2]*subcode{own, other} {
		for i := 1; i < len(f.constraints)-1 && f.uncovered > 0; i++ {
			if c := &f.constraints[i]; c.symbol != 0 {
				if cost := f.steps[c.lo].lone[c.symbol] & 0xffff; cost < best {
					best, swap, pivot = cost, which == 1, i
				}
			}
		}
	}
	return swap, pivot
}

// found reports a codeword, and adds further summands to it.
func (w *Walker) found(first, second *subcode, known lanes) {
	weight := int(uint16(known-bias(w.Limit))) / 4
	w.ones = w.ones[:0]
	for _, s := range w.symbols {
		if s.u&2 != 0 {
			w.ones = append(w.ones, 2*s.couple)
		}
		if s.u&1 != 0 {
			w.ones = append(w.ones, 2*s.couple+1)
		}
	}
	w.whole = [2]*subcode{first, second}
	w.stopped = w.stopped || !w.Visit(w.ones, weight)
	if w.Sums == 0 || weight+w.Sums > w.Limit {
		return
	}
	lastRoot := w.lastRoot
	for couple := lastRoot + 1; couple < w.Code.couples && !w.stopped; couple++ {
		w.lastRoot = couple
		for u := uint8(1); u < 4; u++ {
			w.steps++
			if w.Code.steps[0][couple].rank[u] >= w.rank {
				w.placeRoot(first, second, symbol{couple, u}, known)
			}
		}
	}
	w.lastRoot = lastRoot
}

// Link is a symbol of a codeword, which joins an error event of each trellis.
type Link struct {
	// Time is that at which encoder 2 reads it.
	Time int
	// Events holds the numbers of the two events, each among those of its trellis.
	Events [2]int
}

// Links returns the symbols of the codeword that Visit is being given. Unless that is
// a sum, each one after the first shares an event with an earlier one.
func (w *Walker) Links() (links []Link) {
	for _, s := range w.symbols {
		steps := [2]int32{s.couple, w.Code.steps[0][s.couple].counterpart}
		link := Link{Time: int(steps[1])}
		for t, f := range w.whole {
			// The first event lies across the cut, and so is both ends.
			if time := w.relative(f, steps[t]); time >= f.constraints[0].hi {
				link.Events[t] = f.locate(time) % (len(f.constraints) - 1)
			}
		}
		links = append(links, link)
	}
	return links
}
