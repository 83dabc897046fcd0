package couples

import "github.com/arpsearch/arpsearch/internal/kernel/minplus"

// constraint is what a node fixes of the steps lo to hi-1 of one trellis: an
// uncovered symbol, or else a stretch whose weight has been counted.
type constraint struct {
	lo, hi int32
	// symbol is 0 for a counted stretch.
	symbol uint8
	// alpha holds the least costs from the start of the trellis up to hi, and beta
	// those from lo to its end.
	alpha, beta vector
	// left is the least cost from the start to far/2 steps past hi, and right that
	// from far/2 steps before lo to the end.
	left, right lanes
}

// subcode is one trellis under the constraints of a node.
type subcode struct {
	tables *Tables
	// steps begins at origin, from which all times here count.
	steps  []step
	origin int32
	// constraints is in order of time. The first and the last are the two ends.
	constraints []constraint
	// uncut says that no event is fixed yet. The ends then allow every state, which
	// bounds the circle from below.
	uncut     bool
	uncovered int
	// total is the least cost of a path, without the counted stretches.
	total lanes
}

// begin empties f, and makes it a subcode of the same trellis as other.
func (f *subcode) begin(other *subcode) {
	constraints := f.constraints[:0]
	*f = *other
	f.constraints = constraints
}

// locate returns the first constraint that ends after a time.
func (f *subcode) locate(time int32) int {
	i := 1
	for i < len(f.constraints)-1 && f.constraints[i].hi <= time {
		i++
	}
	return i
}

// matrix returns the costs of a gap from a time on.
func (f *subcode) matrix(direction int, time, gap int32) []uint32 {
	states := int32(f.tables.kernel.States)
	return f.steps[time].gaps[direction][gap*states*states:]
}

// arrive sets dst to the least costs from the start up to a time, whose last constraint is l.
func (f *subcode) arrive(dst *vector, l *constraint, time int32) {
	gap, rest := time-l.hi, &zeros
	if gap >= f.tables.far {
		gap, rest = f.tables.far, &f.steps[time].away[backward]
	}
	f.tables.kernel.Product(&dst[0], &l.alpha[0], &f.matrix(forward, l.hi, gap)[0], &rest[0])
}

// depart sets dst to the least costs from a time, whose next constraint is r, to the end.
func (f *subcode) depart(dst *vector, r *constraint, time int32) {
	gap, rest := r.lo-time, &zeros
	if gap >= f.tables.far {
		gap, rest = f.tables.far, &f.steps[time].away[forward]
	}
	f.tables.kernel.Product(&dst[0], &r.beta[0], &f.matrix(backward, r.lo, gap)[0], &rest[0])
}

// before is the entry of arrive for one state.
func (f *subcode) before(l *constraint, time int32, s uint8) lanes {
	if gap := time - l.hi; gap < f.tables.far {
		return f.tables.kernel.Dot(&l.alpha[0], &f.matrix(backward, time, gap)[int(s)*f.tables.kernel.States])
	}
	return l.left + minplus.Widen(f.steps[time].away[backward][s&15])
}

// after is the entry of depart for one state.
func (f *subcode) after(r *constraint, time int32, s uint8) lanes {
	if gap := r.lo - time; gap < f.tables.far {
		return f.tables.kernel.Dot(&r.beta[0], &f.matrix(forward, time, gap)[int(s)*f.tables.kernel.States])
	}
	return r.right + minplus.Widen(f.steps[time].away[forward][s&15])
}

// isolated reports whether the step at a time is far from constraints i-1 and i.
func (f *subcode) isolated(i int, time int32) bool {
	return time-f.constraints[i-1].hi >= f.tables.far && f.constraints[i].lo-time > f.tables.far
}

// with returns the total that f would have with a symbol at a free time before constraint i.
func (f *subcode) with(i int, time int32, u uint8) lanes {
	l, r, at := &f.constraints[i-1], &f.constraints[i], &f.steps[time]
	if f.isolated(i, time) {
		return l.left + at.lone[u&3] + r.right
	}
	var alpha, beta vector
	f.arrive(&alpha, l, time)
	f.depart(&beta, r, time+1)
	return f.tables.kernel.ProductDot(&alpha[0], &f.tables.symbols[forward][at.bounded][u][0], &beta[0])
}

// replace makes f a copy of other with one constraint in the place of the constraints i to j-1.
// A stretch then begins and ends in state 0.
func (f *subcode) replace(other *subcode, i, j int, lo, hi int32, symbol uint8) {
	f.begin(other)
	f.constraints = append(f.constraints, other.constraints[:i]...)
	f.constraints = append(f.constraints, constraint{lo: lo, hi: hi, symbol: symbol})
	f.constraints = append(f.constraints, other.constraints[j:]...)
	f.forwardFrom(i)
	f.backwardFrom(i)
}

// setStart makes constraint 0 end at a time, with the given costs.
func (f *subcode) setStart(time int32, alpha *vector) {
	c := &f.constraints[0]
	c.lo, c.hi, c.symbol, c.alpha = 0, time, 0, *alpha
	c.left = f.tables.kernel.Dot(&c.alpha[0], &f.steps[time].away[forward][0])
}

// setEnd makes the last constraint begin at a time, with the given costs.
func (f *subcode) setEnd(time int32, beta *vector) {
	c := &f.constraints[len(f.constraints)-1]
	c.lo, c.hi, c.symbol, c.beta = time, time, 0, *beta
	c.right = f.tables.kernel.Dot(&c.beta[0], &f.steps[time].away[backward][0])
}

// inState holds only(s) for each state.
var inState = func() (all [len(zeros)]vector) {
	for s := range all {
		all[s] = only(uint8(s))
	}
	return all
}()

// forwardFrom computes the alphas of constraint i and of those after it.
func (f *subcode) forwardFrom(i int) {
	var costs vector
	for kernel := f.tables.kernel; i < len(f.constraints)-1; i++ {
		c := &f.constraints[i]
		f.arrive(&costs, &f.constraints[i-1], c.lo)
		if c.symbol == 0 {
			c.alpha = inState[0]
			c.alpha[0] = costs[0]
		} else {
			kernel.Product(&c.alpha[0], &costs[0], &f.tables.symbols[forward][f.steps[c.lo].bounded][c.symbol][0], &zeros[0])
		}
		c.left = kernel.Dot(&c.alpha[0], &f.steps[c.hi].away[forward][0])
	}
}

// backwardFrom computes the betas of constraint i and of those before it.
func (f *subcode) backwardFrom(i int) {
	var costs vector
	for kernel := f.tables.kernel; i > 0; i-- {
		c := &f.constraints[i]
		f.depart(&costs, &f.constraints[i+1], c.hi)
		if c.symbol == 0 {
			c.beta = inState[0]
			c.beta[0] = costs[0]
		} else {
			kernel.Product(&c.beta[0], &costs[0], &f.tables.symbols[backward][f.steps[c.lo].bounded][c.symbol][0], &zeros[0])
		}
		c.right = kernel.Dot(&c.beta[0], &f.steps[c.lo].away[backward][0])
	}
}

// lonely counts the uncovered symbols that are far from every other, as they
// would be with one more at a free time before constraint i. If i is 0 there is none.
func (f *subcode) lonely(i int, time int32) (count int) {
	last, alone := -f.tables.far, false
	meet := func(at int32) {
		if at-last >= f.tables.far {
			count++
			alone = true
		} else if alone {
			count--
			alone = false
		}
		last = at
	}
	for j := range f.constraints {
		if j == i && i > 0 {
			meet(time)
		}
		if c := &f.constraints[j]; c.symbol != 0 {
			meet(c.lo)
		}
	}
	return count
}
