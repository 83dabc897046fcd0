package growth

import "github.com/arpsearch/arpsearch/internal/kernel/minplus"

// mark is a stretch lo..hi-1 of one trellis on which the input is fixed: either
// a 1 that no event covers yet, or a wall, which is a whole event.
type mark struct {
	lo, hi           int32
	loClass, hiClass uint8
	wall             bool
	// The cheapest way from the start of the frame through this mark costs
	// left plus alpha, by state; going on from there to far away, leftFar.
	// right, beta and rightFar are the same from the other end.
	alpha, beta     *vector
	left, leftFar   lanes
	right, rightFar lanes
}

// frame is one trellis at one node of the tree: its marks in order, between
// two walls that stand for the ends. Positions count from origin.
type frame struct {
	side   *side
	kernel minplus.Kernel
	sites  []site // from origin on
	origin int32
	// loose says that the circle has no event yet to be cut at. It is cut far
	// from the root with any state on either side, which can only lower bounds.
	loose bool
	marks []mark
	// uncovered counts the marks that are no walls.
	uncovered int
	// total bounds the cost of covering them.
	total lanes
	// vectors backs the alphas and betas that this frame computed itself.
	vectors []vector
}

// derive makes f an empty frame on the same trellis and origin as parent, with
// room for that many marks.
func (f *frame) derive(parent *frame, marks int) {
	f.side, f.kernel, f.sites, f.origin, f.loose = parent.side, parent.kernel, parent.sites, parent.origin, parent.loose
	if cap(f.marks) < marks {
		f.marks, f.vectors = make([]mark, 2*marks), make([]vector, 4*marks)
	}
	f.marks = f.marks[:marks]
}

// place sets the extent of m.
func (f *frame) place(m *mark, lo, hi int32, wall bool) {
	m.lo, m.hi, m.loClass, m.hiClass, m.wall = lo, hi, f.sites[lo].class, f.sites[hi].class, wall
}

// setStart makes the first mark end at hi, with the given costs by state.
func (f *frame) setStart(hi int32, alpha *vector) {
	m := &f.marks[0]
	f.place(m, 0, hi, true)
	m.alpha, m.left = alpha, 0
	m.leftFar = f.kernel.Dot(&alpha[0], &f.side.classes[m.hiClass].leave[0])
}

// setEnd makes the last mark run from lo to the end, with the given costs.
func (f *frame) setEnd(lo, end int32, beta *vector) {
	m := &f.marks[len(f.marks)-1]
	f.place(m, lo, end, true)
	m.beta, m.right = beta, 0
	m.rightFar = f.kernel.Dot(&beta[0], &f.side.classes[m.loClass].arrive[0])
}

// before bounds the cost of all that lies left of x, given the state there.
// The nearest mark on that side is m.
func (f *frame) before(m *mark, x int32, state uint8) lanes {
	sd, gap := f.side, x-m.hi
	if gap >= sd.far {
		return m.leftFar + sd.classes[f.sites[x].class].in[state&15]
	}
	n := f.kernel.States
	return m.left + f.kernel.Dot(&m.alpha[0], &sd.backward[sd.matrix(n, m.hiClass, gap)+int(state)*n])
}

// after bounds the cost of all that lies right of x. The nearest mark on that
// side is m. The state at x is given twice: as it is, and as the state from
// which a 1 leads to it.
func (f *frame) after(m *mark, x int32, state, beforeOne uint8) lanes {
	sd, gap, class := f.side, m.lo-x, f.sites[x].class
	if gap >= sd.far {
		return m.rightFar + sd.classes[class].out[state&15]
	}
	n := f.kernel.States
	return m.right + f.kernel.Dot(&m.beta[0], &sd.forward[sd.matrix(n, class, gap)+int(beforeOne)*n])
}

// locate returns the index of the first mark that ends after x.
func (f *frame) locate(x int32) int {
	i := 0
	for f.marks[i].hi <= x {
		i++
	}
	return i
}

// with returns the total if there were a 1 at x too, in the gap before mark i.
func (f *frame) with(i int, x int32) lanes {
	sd, n, l, r := f.side, f.kernel.States, &f.marks[i-1], &f.marks[i]
	cl := &sd.classes[f.sites[x].class]
	leftGap, rightGap := x-l.hi, r.lo-x-1
	if rightGap >= sd.far {
		if leftGap >= sd.far {
			return l.leftFar + cl.lone + r.rightFar
		}
		return l.left + r.rightFar + f.kernel.ProductDot(&l.alpha[0], &sd.forward[sd.matrix(n, l.hiClass, leftGap)], &cl.aloneBeta[0])
	}
	behind := &sd.backward[sd.matrix(n, f.sites[x+1].class, rightGap)]
	if leftGap >= sd.far {
		return l.leftFar + r.right + f.kernel.ProductDot(&r.beta[0], behind, &cl.alone[0])
	}
	var alpha vector
	f.kernel.Product(&alpha[0], &l.alpha[0], &sd.forward[sd.matrix(n, l.hiClass, leftGap)], &cl.one[0])
	return l.left + r.right + f.kernel.ProductDot(&r.beta[0], behind, &alpha[0])
}

// insert makes f a copy of parent with a 1 at x, in the gap before mark i.
func (f *frame) insert(parent *frame, i int, x int32, total lanes, intoZero uint8) {
	f.derive(parent, len(parent.marks)+1)
	copy(f.marks, parent.marks[:i])
	copy(f.marks[i+1:], parent.marks[i:])
	f.place(&f.marks[i], x, x+1, false)
	f.uncovered, f.total = parent.uncovered+1, total
	f.forwardFrom(i, intoZero)
	f.backwardFrom(i, intoZero)
}

// forwardFrom computes the alphas of the marks from i on. intoZero is the
// state from which a 1 leads to state 0.
func (f *frame) forwardFrom(i int, intoZero uint8) {
	sd := f.side
	for ; i < len(f.marks)-1; i++ {
		l, m := &f.marks[i-1], &f.marks[i]
		cl := &sd.classes[m.loClass]
		switch gap := m.lo - l.hi; {
		case m.wall:
			m.alpha, m.left = &sd.only[intoZero], f.before(l, m.lo, 0)
			m.leftFar = m.left
		case gap >= sd.far:
			m.alpha, m.left, m.leftFar = &cl.alone, l.leftFar, l.leftFar+cl.lone
		default:
			m.alpha, m.left = &f.vectors[2*i], l.left
			f.kernel.Product(&m.alpha[0], &l.alpha[0], &sd.forward[sd.matrix(f.kernel.States, l.hiClass, gap)], &cl.one[0])
			m.leftFar = m.left + f.kernel.Dot(&m.alpha[0], &sd.classes[m.hiClass].leave[0])
		}
	}
}

// backwardFrom computes the betas of the marks from i down.
func (f *frame) backwardFrom(i int, intoZero uint8) {
	sd := f.side
	for ; i > 0; i-- {
		m, r := &f.marks[i], &f.marks[i+1]
		cl := &sd.classes[m.loClass]
		switch gap := r.lo - m.hi; {
		case m.wall:
			m.beta, m.right = &sd.only[0], f.after(r, m.hi, 0, intoZero)
			m.rightFar = m.right
		case gap >= sd.far:
			m.beta, m.right, m.rightFar = &cl.aloneBeta, r.rightFar, r.rightFar+cl.lone
		default:
			m.beta, m.right = &f.vectors[2*i+1], r.right
			f.kernel.Product(&m.beta[0], &r.beta[0], &sd.backward[sd.matrix(f.kernel.States, m.hiClass, gap)], &cl.one[0])
			m.rightFar = m.right + f.kernel.Dot(&m.beta[0], &cl.arrive[0])
		}
	}
}
