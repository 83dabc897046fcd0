package growth

import "github.com/arpsearch/arpsearch/internal/trellis"

const (
	// MaxOnes is the input weight at which a walk gives up and reports that it
	// is incomplete. Only a component that is catastrophic under its masks gets
	// that deep at any weight that could be enumerated.
	MaxOnes = 1024
	// splitOnes is the depth, in ones, at which subtrees are dealt to shards.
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
	rank     int32 // of the root

	ones []int32
	// spare is the number of inner ones that may still come.
	spare int
	// floor is the natural position of the last summand's root. A summand is
	// rooted at its first 1, so from then on free ones lie above it.
	floor int32

	frames []*frame
	depth  int

	steps   int64
	dealt   int
	stopped bool
}

// Run does the walk, and reports whether it came to its natural end.
func (w *Walker) Run(walk Walk) (complete bool) {
	c, mode := walk.Code, walk.Tables.mode
	if walk.Limit > MaxLimit {
		return false
	}
	*w = Walker{Walk: walk, trellis: c.trellis, k: int32(c.K), intoZero: c.trellis.Prev[0][1], bias: mode.bias(walk.Limit),
		ones: w.ones[:0], spare: mode.Inner, floor: -1, frames: w.frames}
	if mode.Inner == Uncapped {
		w.spare = 2 * MaxOnes
	}
	root := int32(walk.Root)
	if w.rank = c.sites[0][root].rank; w.rank < walk.Tables.rank {
		panic("growth: the tables ban positions that the walk may use")
	}
	w.plant(w.blank(0, root), w.blank(1, c.sites[0][root].twin), root, w.bias)
	if w.Poll != nil && !w.Poll(w.steps) {
		return false
	}
	return !w.stopped
}

// push returns a frame to fill; the caller restores depth when done with it.
func (w *Walker) push() *frame {
	if w.depth == len(w.frames) {
		w.frames = append(w.frames, new(frame))
	}
	w.depth++
	return w.frames[w.depth-1]
}

// blank returns trellis t with nothing fixed, for a root at the given position.
func (w *Walker) blank(t int, root int32) *frame {
	sd := &w.Tables.sides[t]
	like := frame{side: sd, kernel: w.Tables.kernel, loose: w.Code.circular}
	alpha, beta := &sd.only[w.intoZero], &sd.tailBeta
	if like.loose {
		like.origin, alpha, beta = (root+w.k/2)%w.k, &sd.zero, &sd.zero
	}
	like.sites = w.Code.sites[t][like.origin:]
	f := w.push()
	f.derive(&like, 2)
	f.uncovered, f.total = 0, 0
	f.setStart(0, alpha)
	f.setEnd(w.k, w.k, beta)
	return f
}

// relative turns a position of f's trellis into one that counts from its origin.
func (w *Walker) relative(f *frame, position int32) int32 {
	x := position - f.origin
	return x + w.k&(x>>31)
}

// plant puts a 1 that is uncovered in both trellises at a natural position,
// unless an event there has fixed it already.
func (w *Walker) plant(first, second *frame, natural int32, known lanes) {
	at := w.Code.sites[0][natural]
	x, y := w.relative(first, natural), w.relative(second, at.twin)
	i, j := first.locate(x), second.locate(y)
	if first.marks[i].lo <= x || second.marks[j].lo <= y {
		return
	}
	known += lanes(at.systematic) * w.Tables.charges.weight
	firstTotal, secondTotal := first.with(i, x), second.with(j, y)
	if over(known + firstTotal + secondTotal) {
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
		w.stopped = w.stopped || !w.Poll(w.steps)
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
func (w *Walker) grow(t int, own, other *frame, known lanes) {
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
func (w *Walker) found(first, second *frame, known lanes) {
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
	floor := w.floor
	for natural := floor + 1; natural < w.k && !w.stopped; natural++ {
		if w.steps++; w.Code.sites[0][natural].rank >= w.rank {
			w.floor = natural
			w.plant(first, second, natural, known)
		}
	}
	w.floor = floor
}
