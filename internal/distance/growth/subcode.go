package growth

import "github.com/arpsearch/arpsearch/internal/kernel/minplus"

// constraint is a stretch lo..hi-1 of one trellis on which the input is fixed:
// a whole event if covered is set, and otherwise a 1 that no event covers yet.
type constraint struct {
	lo, hi           int32
	loClass, hiClass uint8
	covered          bool
	// The cheapest way from the start of the trellis through this constraint costs
	// left plus alpha, by state; going on from there to far away, leftFar.
	// right, beta and rightFar are the same from the other end.
	alpha, beta     *vector
	left, leftFar   lanes
	right, rightFar lanes
}

// subcode is one component code at one node of the tree. Its constraints are in
// order, and the first and last stand for the two ends of the trellis. As in the
// BCJR algorithm, each has a forward and a backward metric, so that a further 1
// is rated from its two neighbours alone. Positions count from origin.
type subcode struct {
	tables   *component
	kernel   minplus.Kernel
	sections []section // from origin on
	origin   int32
	// uncut says that the circle has no event yet to be cut at. It is cut far
	// from the root with any state on either side, which can only lower bounds.
	uncut       bool
	constraints []constraint
	// uncovered counts the ones that no event covers.
	uncovered int
	// total bounds the cost of covering them.
	total lanes
	// vectors backs the alphas and betas that this subcode computed itself.
	vectors []vector
}

// derive makes f an empty subcode on the same trellis and origin as parent, with
// room for that many constraints.
func (f *subcode) derive(parent *subcode, count int) {
	f.tables, f.kernel = parent.tables, parent.kernel
	f.sections, f.origin, f.uncut = parent.sections, parent.origin, parent.uncut
	if cap(f.constraints) < count {
		f.constraints, f.vectors = make([]constraint, 2*count), make([]vector, 4*count)
	}
	f.constraints = f.constraints[:count]
}

// place sets the extent of m.
func (f *subcode) place(m *constraint, lo, hi int32, covered bool) {
	m.lo, m.hi, m.covered = lo, hi, covered
	m.loClass, m.hiClass = f.sections[lo].class, f.sections[hi].class
}

// setStart makes the first constraint end at hi, with the given costs by state.
func (f *subcode) setStart(hi int32, alpha *vector) {
	m := &f.constraints[0]
	f.place(m, 0, hi, true)
	m.alpha, m.left = alpha, 0
	m.leftFar = f.kernel.Dot(&alpha[0], &f.tables.classes[m.hiClass].leave[0])
}

// setEnd makes the last constraint run from lo to the end, with the given costs.
func (f *subcode) setEnd(lo, end int32, beta *vector) {
	m := &f.constraints[len(f.constraints)-1]
	f.place(m, lo, end, true)
	m.beta, m.right = beta, 0
	m.rightFar = f.kernel.Dot(&beta[0], &f.tables.classes[m.loClass].arrive[0])
}

// before bounds the cost of all that lies left of x, given the state there.
// The nearest constraint on that side is m.
func (f *subcode) before(m *constraint, x int32, state uint8) lanes {
	tb, gap := f.tables, x-m.hi
	if gap >= tb.far {
		return m.leftFar + tb.classes[f.sections[x].class].in[state&15]
	}
	n := f.kernel.States
	return m.left + f.kernel.Dot(&m.alpha[0], &tb.backward[tb.matrix(n, m.hiClass, gap)+int(state)*n])
}

// after bounds the cost of all that lies right of x. The nearest constraint on that
// side is m. The state at x is given twice: as it is, and as the state from
// which a 1 leads to it.
func (f *subcode) after(m *constraint, x int32, state, beforeOne uint8) lanes {
	tb, gap, class := f.tables, m.lo-x, f.sections[x].class
	if gap >= tb.far {
		return m.rightFar + tb.classes[class].out[state&15]
	}
	n := f.kernel.States
	return m.right + f.kernel.Dot(&m.beta[0], &tb.forward[tb.matrix(n, class, gap)+int(beforeOne)*n])
}

// locate returns the index of the first constraint that ends after x.
func (f *subcode) locate(x int32) int {
	i := 0
	for f.constraints[i].hi <= x {
		i++
	}
	return i
}

// with returns the total if there were a 1 at x too, in the gap before constraint i.
func (f *subcode) with(i int, x int32) lanes {
	tb, n, l, r := f.tables, f.kernel.States, &f.constraints[i-1], &f.constraints[i]
	cl := &tb.classes[f.sections[x].class]
	leftGap, rightGap := x-l.hi, r.lo-x-1
	if rightGap >= tb.far {
		if leftGap >= tb.far {
			return l.leftFar + cl.lone + r.rightFar
		}
		ahead := &tb.forward[tb.matrix(n, l.hiClass, leftGap)]
		return l.left + r.rightFar + f.kernel.ProductDot(&l.alpha[0], ahead, &cl.aloneBeta[0])
	}
	behind := &tb.backward[tb.matrix(n, f.sections[x+1].class, rightGap)]
	if leftGap >= tb.far {
		return l.leftFar + r.right + f.kernel.ProductDot(&r.beta[0], behind, &cl.alone[0])
	}
	var alpha vector
	f.kernel.Product(&alpha[0], &l.alpha[0], &tb.forward[tb.matrix(n, l.hiClass, leftGap)], &cl.one[0])
	return l.left + r.right + f.kernel.ProductDot(&r.beta[0], behind, &alpha[0])
}

// insert makes f a copy of parent with a 1 at x, in the gap before constraint i.
func (f *subcode) insert(parent *subcode, i int, x int32, total lanes, intoZero uint8) {
	f.derive(parent, len(parent.constraints)+1)
	copy(f.constraints, parent.constraints[:i])
	copy(f.constraints[i+1:], parent.constraints[i:])
	f.place(&f.constraints[i], x, x+1, false)
	f.uncovered, f.total = parent.uncovered+1, total
	f.forwardFrom(i, intoZero)
	f.backwardFrom(i, intoZero)
}

// forwardFrom computes the alphas of the constraints from i on. intoZero is the
// state from which a 1 leads to state 0.
func (f *subcode) forwardFrom(i int, intoZero uint8) {
	tb := f.tables
	for ; i < len(f.constraints)-1; i++ {
		l, m := &f.constraints[i-1], &f.constraints[i]
		cl := &tb.classes[m.loClass]
		switch gap := m.lo - l.hi; {
		case m.covered:
			m.alpha, m.left = &tb.only[intoZero], f.before(l, m.lo, 0)
			m.leftFar = m.left
		case gap >= tb.far:
			m.alpha, m.left, m.leftFar = &cl.alone, l.leftFar, l.leftFar+cl.lone
		default:
			m.alpha, m.left = &f.vectors[2*i], l.left
			ahead := &tb.forward[tb.matrix(f.kernel.States, l.hiClass, gap)]
			f.kernel.Product(&m.alpha[0], &l.alpha[0], ahead, &cl.one[0])
			m.leftFar = m.left + f.kernel.Dot(&m.alpha[0], &tb.classes[m.hiClass].leave[0])
		}
	}
}

// backwardFrom computes the betas of the constraints from i down.
func (f *subcode) backwardFrom(i int, intoZero uint8) {
	tb := f.tables
	for ; i > 0; i-- {
		m, r := &f.constraints[i], &f.constraints[i+1]
		cl := &tb.classes[m.loClass]
		switch gap := r.lo - m.hi; {
		case m.covered:
			m.beta, m.right = &tb.only[0], f.after(r, m.hi, 0, intoZero)
			m.rightFar = m.right
		case gap >= tb.far:
			m.beta, m.right, m.rightFar = &cl.aloneBeta, r.rightFar, r.rightFar+cl.lone
		default:
			m.beta, m.right = &f.vectors[2*i+1], r.right
			behind := &tb.backward[tb.matrix(f.kernel.States, m.hiClass, gap)]
			f.kernel.Product(&m.beta[0], &r.beta[0], behind, &cl.one[0])
			m.rightFar = m.right + f.kernel.Dot(&m.beta[0], &cl.arrive[0])
		}
	}
}
