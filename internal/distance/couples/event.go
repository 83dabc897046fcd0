package couples

import "github.com/arpsearch/arpsearch/internal/kernel/minplus"

// event is an event being grown through a pivot: first backward from it to
// state 0, then forward.
type event struct {
	t   int      // its trellis
	own *subcode // that trellis, as it was before the event
	// first says that it is the first event on the circle. own is then cut at the
	// pivot, which is its constraint 0.
	first bool
	pivot int
	// state is the state after the pivot.
	state uint8
	// rest bounds the side of own that is not being walked.
	rest lanes
	// Once the backward walk is done, the event begins at lo, and left is the last
	// constraint before it.
	lo   int32
	left int
}

// cover tries every event through the uncovered symbol at a constraint of own.
func (w *Walker) cover(t int, own, other *subcode, pivot int, known lanes) {
	tr, depth := w.Code.trellis, w.depth
	l, m, r := &own.constraints[pivot-1], &own.constraints[pivot], &own.constraints[pivot+1]
	weights := &w.Code.weights[own.steps[m.lo].sent]
	var before, after vector
	own.arrive(&before, l, m.lo)
	own.depart(&after, r, m.hi)
	w.steps += 2
	for s := range uint8(tr.States) {
		next, through := tr.Next[s][m.symbol], known+weights[s][m.symbol]
		right := minplus.Widen(after[next])
		if over(through + minplus.Widen(before[s]) + right + other.total) {
			continue
		}
		if own.uncut {
			e := event{t: t, own: w.cut(t, own, pivot, next), first: true, state: next}
			w.backward(&e, other, len(e.own.constraints)-2, w.Code.couples, s, through)
		} else {
			w.backward(&event{t: t, own: own, pivot: pivot, state: next, rest: right}, other, pivot-1, m.lo, s, through)
		}
		w.depth = depth
	}
}

// cut returns a copy of an uncut subcode that begins with a pivot, which leads to a given state.
func (w *Walker) cut(t int, uncut *subcode, pivot int, state uint8) *subcode {
	n, symbols, at := w.Code.couples, len(uncut.constraints)-2, uncut.constraints[pivot].lo
	f := w.push()
	f.begin(uncut)
	f.origin, f.uncut = (uncut.origin+at)%n, false
	f.steps = w.Code.steps[t][f.origin:]
	for i := range symbols {
		c := &uncut.constraints[1+(pivot-1+i)%symbols]
		time := (c.lo - at + n) % n
		f.constraints = append(f.constraints, constraint{lo: time, hi: time + 1, symbol: c.symbol})
	}
	f.constraints = append(f.constraints, constraint{lo: n, hi: n})
	f.setStart(1, &inState[state])
	f.forwardFrom(1)
	w.steps += int64(symbols)
	return f
}

// backward extends the event to the left of a time at which its state is s.
// Constraint i is the nearest one on that side.
func (w *Walker) backward(e *event, other *subcode, i int, time int32, s uint8, known lanes) {
	own, prev := e.own, &w.Code.trellis.Prev
	for s != 0 && !w.stopped {
		w.steps++
		m, fixed := &own.constraints[i], uint8(0)
		if time == m.hi {
			if m.symbol == 0 {
				if e.first && s == e.state {
					w.closeCircle(e, other, known)
				}
				return
			}
			fixed = m.symbol
			i--
		}
		time--
		at := &own.steps[time]
		weights := &w.Code.weights[at.sent&3]
		for u := uint8(1); u < 4 && fixed == 0 && len(w.symbols) != w.Cap; u++ {
			if at.rank[u] < w.rank {
				continue
			}
			from, depth := prev[s&15][u]&15, w.depth
			through := known + weights[from][u] + lanes(ones[u])*unit
			if grown := w.addSymbol(e, other, at, u, through+own.before(m, time, from)+e.rest); grown != nil {
				w.backward(e, grown, i, time, from, through)
				w.leave()
			}
			w.depth = depth
		}
		s = prev[s&15][fixed&3] & 15
		known += weights[s][fixed&3]
		if over(known + own.before(&own.constraints[i], time, s) + e.rest + other.total) {
			return
		}
	}
	if s == 0 {
		w.turn(*e, other, i, time, known)
	}
}

// addSymbol tries a free symbol at a step of the event's trellis, where cost bounds
// all but the other trellis. If that stays within the limit, it enters the symbol
// and returns the other trellis with it, in a subcode that it has pushed.
func (w *Walker) addSymbol(e *event, other *subcode, at *step, u uint8, cost lanes) *subcode {
	// The total of other allows for this symbol as a free one, at its share.
	if over(cost + other.total - lanes(ones[u&3])*minplus.Widen(shares[1-e.t&1])) {
		return nil
	}
	w.steps++
	time, seen := w.relative(other, at.counterpart), at.seen(u)
	i := other.locate(time)
	if !other.free(i, time) || w.Cap > 0 && len(w.symbols)+1+other.lonely(i, time) > w.Cap {
		return nil
	}
	total := other.with(i, time, seen)
	if over(cost + total) {
		return nil
	}
	natural := symbol{at.counterpart, seen}
	if e.t == 0 {
		natural = symbol{other.steps[time].counterpart, u}
	}
	if !w.enter(natural) {
		w.leave()
		return nil
	}
	return w.insert(other, i, time, seen, total)
}

// turn starts the forward walk of an event that begins at lo, after constraint i.
func (w *Walker) turn(e event, other *subcode, i int, lo int32, known lanes) {
	depth := w.depth
	e.lo, e.left = lo, i
	if e.first {
		// What lies before the event is also what the forward walk will meet.
		f := w.push()
		f.begin(e.own)
		f.constraints = append(f.constraints, e.own.constraints[:i+2]...)
		f.setEnd(lo, &inState[0])
		f.backwardFrom(i)
		e.own, e.rest = f, 0
	} else {
		e.rest = e.own.before(&e.own.constraints[i], lo, 0)
	}
	time := e.own.constraints[e.pivot].hi
	if !over(known + e.own.after(&e.own.constraints[e.pivot+1], time, e.state) + e.rest + other.total) {
		w.forward(&e, other, e.pivot+1, time, e.state, known)
	}
	w.depth = depth
}

// forward extends the event from a time at which its state is s. Constraint j is
// the nearest one on that side.
func (w *Walker) forward(e *event, other *subcode, j int, time int32, s uint8, known lanes) {
	own, next := e.own, &w.Code.trellis.Next
	for s != 0 && !w.stopped {
		w.steps++
		m, fixed := &own.constraints[j], uint8(0)
		if time == m.lo {
			if m.symbol == 0 {
				return
			}
			fixed = m.symbol
			j++
		}
		at := &own.steps[time]
		weights := &w.Code.weights[at.sent&3][s&15]
		time++
		for u := uint8(1); u < 4 && fixed == 0 && len(w.symbols) != w.Cap; u++ {
			if at.rank[u] < w.rank {
				continue
			}
			to, depth := next[s&15][u], w.depth
			through := known + weights[u] + lanes(ones[u])*unit
			if grown := w.addSymbol(e, other, at, u, through+own.after(m, time, to)+e.rest); grown != nil {
				w.forward(e, grown, j, time, to, through)
				w.leave()
			}
			w.depth = depth
		}
		s, known = next[s&15][fixed&3], known+weights[fixed&3]
		if over(known + own.after(&own.constraints[j], time, s) + e.rest + other.total) {
			return
		}
	}
	if s == 0 {
		w.finish(e, other, j, time, known)
	}
}

// finish counts an event that ends at hi, before constraint j, and grows on from there.
func (w *Walker) finish(e *event, other *subcode, j int, hi int32, known lanes) {
	own, depth := e.own, w.depth
	f := w.push()
	if e.first {
		f.begin(own)
		f.constraints = append(f.constraints, own.constraints[j-1:]...)
		f.setStart(hi, &inState[0])
		f.forwardFrom(1)
		f.uncovered = len(f.constraints) - 2
	} else {
		f.replace(own, e.left+1, j, e.lo, hi, 0)
		f.uncovered -= j - e.left - 1
	}
	f.total = e.rest + own.after(&own.constraints[j], hi, 0)
	w.steps += int64(len(f.constraints))
	if w.Cap == 0 || len(w.symbols)+f.lonely(0, 0) <= w.Cap {
		w.grow(e.t, f, other, known)
	}
	w.depth = depth
}

// closeCircle counts an event that has gone all the way round, and grows on from there.
func (w *Walker) closeCircle(e *event, other *subcode, known lanes) {
	depth := w.depth
	f := w.push()
	f.begin(e.own)
	f.constraints = append(f.constraints, constraint{}, constraint{})
	f.setStart(1, &zeros)
	f.setEnd(1, &zeros)
	f.uncovered, f.total = 0, 0
	w.grow(e.t, f, other, known)
	w.depth = depth
}
