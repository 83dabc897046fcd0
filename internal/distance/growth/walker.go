package growth

import "github.com/arpsearch/arpsearch/internal/trellis"

const (
	// MaxOnes is the input weight at which a walk gives up and reports that it
	// is incomplete. Only a component that is catastrophic under its masks gets
	// that deep at any weight that could be enumerated.
	MaxOnes = 1024
	// splitOnes is the depth, in ones, at which subtrees are dealt to shards.
	// Saved proofs depend on it.
	splitOnes = 4
	// pollSteps is the work between two calls of Walk.Poll.
	pollSteps = 1 << 14
)

// Walk asks for the codewords up to weight Limit that have a 1 at Root and
// zeros wherever the rank is below that of Root.
type Walk struct {
	Code *Code
	// Tables must have been built for the rank of Root, or a lower one.
	Tables *Tables
	Root   int
	Limit  int
	// Sums, when above 0, is a proven lower bound on the minimum distance. The
	// walk then also finds sums of codewords that share no event. Without it,
	// it finds connected codewords, which all below twice the distance are.
	Sums int
	// Shards, when above 1, cuts the walk into that many disjoint parts, of
	// which only number Shard is done.
	Shard, Shards int
	// Visit gets each codeword once: its input ones in no order, in a slice
	// that is only lent, and its weight. It returns false to end the walk.
	Visit func(ones []int32, weight int) bool
	// Poll, if set, is told the steps taken since its last call, every
	// fraction of a millisecond and at the end. It returns false to end the walk.
	Poll func(steps int64) bool
}

// Walker is the scratch memory of walks. Its zero value is ready, and it is not
// safe for concurrent use.
type Walker struct {
	Walk
	trellis  *trellis.Trellis
	k        int32
	intoZero uint8 // the state from which a 1 leads to state 0
	bias     lanes
	// fixedTops has the top bits of the lanes with a fixed split, which need no claims.
	fixedTops lanes
	rank      int32 // of the root

	ones []int32
	// innerLeft is the number of inner ones that may still come.
	innerLeft int
	// lastRoot is the natural position of the last summand's root. A summand is
	// rooted at its first 1, so from then on free ones lie above it.
	lastRoot int32

	// stack is the subcodes of the nodes on the current path, depth of them.
	stack []*subcode
	depth int
	// claimStack is the same for the claims of the events that are growing.
	claimStack []*claims
	claimDepth int

	steps   int64
	dealt   int // subtrees of splitOnes ones met so far
	stopped bool
}

// Run does the walk, and reports whether it came to its natural end.
func (w *Walker) Run(walk Walk) (complete bool) {
	c, mode := walk.Code, walk.Tables.mode
	if walk.Limit > MaxLimit {
		return false
	}
	*w = Walker{
		Walk: walk, trellis: c.trellis, k: int32(c.K), intoZero: c.trellis.Prev[0][1],
		bias: mode.bias(walk.Limit), innerLeft: mode.Inner, lastRoot: -1,
		ones: w.ones[:0], stack: w.stack, claimStack: w.claimStack, fixedTops: laneTops,
	}
	if mode.Window > 0 {
		w.fixedTops &^= windowTop
	}
	if mode.Inner == Uncapped {
		w.innerLeft = 2 * MaxOnes
	}
	root := int32(walk.Root)
	w.rank = c.sections[0][root].rank
	if w.rank < walk.Tables.rank {
		panic("growth: the tables ban positions that the walk may use")
	}
	w.placeRoot(w.blank(0, root), w.blank(1, c.sections[0][root].counterpart), root, w.bias)
	if w.Poll != nil && !w.Poll(w.steps*mode.stepCost()) {
		return false
	}
	return !w.stopped
}

// push returns a subcode to fill; the caller restores depth when done with it.
func (w *Walker) push() *subcode {
	if w.depth == len(w.stack) {
		w.stack = append(w.stack, new(subcode))
	}
	w.depth++
	return w.stack[w.depth-1]
}

// blank returns trellis t with nothing fixed, for a root at the given position.
func (w *Walker) blank(t int, root int32) *subcode {
	tb := &w.Tables.components[t]
	like := subcode{tables: tb, kernel: w.Tables.kernel, uncut: w.Code.circular}
	alpha, beta := &tb.only[w.intoZero], &tb.tailBeta
	if like.uncut {
		like.origin, alpha, beta = (root+w.k/2)%w.k, &tb.zero, &tb.zero
	}
	like.sections = w.Code.sections[t][like.origin:]
	f := w.push()
	f.derive(&like, 2)
	f.uncovered, f.total = 0, 0
	f.setStart(0, alpha)
	f.setEnd(w.k, w.k, beta)
	return f
}

// relative turns a position of f's trellis into one that counts from its origin.
func (w *Walker) relative(f *subcode, position int32) int32 {
	x := position - f.origin
	return x + w.k&(x>>31) // plus K if negative, without a branch
}

// placeRoot puts a 1 that is uncovered in both trellises at a natural position,
// unless an event there has fixed it already.
func (w *Walker) placeRoot(first, second *subcode, natural int32, known lanes) {
	at := w.Code.sections[0][natural]
	x, y := w.relative(first, natural), w.relative(second, at.counterpart)
	i, j := first.locate(x), second.locate(y)
	if first.constraints[i].lo <= x || second.constraints[j].lo <= y {
		return
	}
	known += lanes(at.systematic) * w.Tables.charges.weight
	firstTotal, secondTotal := first.with(i, x), second.with(j, y)
	if (known+firstTotal+secondTotal)&w.fixedTops != 0 {
		return
	}
	if w.enter(natural) {
		depth := w.depth
		f, g := w.push(), w.push()
		f.insert(first, i, x, firstTotal, w.intoZero)
		g.insert(second, j, y, secondTotal, w.intoZero)
		w.grow(0, f, g, known)
		w.depth = depth
	}
	w.leave()
}

// enter records a new 1, and reports whether to explore what lies below it.
// Either way leave must follow.
func (w *Walker) enter(natural int32) bool {
	w.ones = append(w.ones, natural)
	if w.steps >= pollSteps && w.Poll != nil {
		w.stopped = w.stopped || !w.Poll(w.steps*w.Tables.mode.stepCost())
		w.steps = 0
	}
	if len(w.ones) == splitOnes && w.Shards > 1 {
		w.dealt++
		return w.dealt%w.Shards == w.Shard && !w.stopped
	}
	w.stopped = w.stopped || len(w.ones) > MaxOnes
	return !w.stopped
}

func (w *Walker) leave() { w.ones = w.ones[:len(w.ones)-1] }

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

// found reports a codeword, and adds further summands to it.
func (w *Walker) found(first, second *subcode, known lanes) {
	weight := int(uint16(known) - uint16(w.bias))
	if w.stopped || weight > w.Limit {
		return
	}
	if (len(w.ones) >= splitOnes || w.Shard == 0) && !w.Visit(w.ones, weight) {
		w.stopped = true
	}
	if w.Sums == 0 || weight+w.Sums > w.Limit {
		return
	}
	lastRoot := w.lastRoot
	for natural := lastRoot + 1; natural < w.k && !w.stopped; natural++ {
		w.steps++
		if w.Code.sections[0][natural].rank >= w.rank {
			w.lastRoot = natural
			w.placeRoot(first, second, natural, known)
		}
	}
	w.lastRoot = lastRoot
}
