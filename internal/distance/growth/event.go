package growth

// event is an event being grown through a pivot: first backward from it to
// state 0, then forward.
type event struct {
	t   int      // its trellis
	own *subcode // that trellis, as it was before the event
	// first says that it is the first event on a circle. The subcode is then cut
	// at the pivot, which is both its first and its last constraint.
	first bool
	pivot int
	// state is the state after the pivot.
	state uint8
	// rest bounds the side of own that is not being walked.
	rest lanes
	// Once the backward walk is done, the event begins at lo, and left is the
	// last constraint before it.
	lo   int32
	left int
	// claims is nil without a window lane.
	claims *claims
}

// cover tries every event through the uncovered 1 at a constraint of own.
func (w *Walker) cover(t int, own, other *subcode, pivot int, known lanes) {
	tr, depth := w.trellis, w.depth
	l, m, r := &own.constraints[pivot-1], &own.constraints[pivot], &own.constraints[pivot+1]
	branches := &w.Tables.branches[own.sections[m.lo].pattern]
	whole := event{t: t, own: own, pivot: pivot}
	if w.Tables.mode.Window > 0 {
		whole.claims = w.pushClaims()
		whole.claims.markNode(t, own, other, pivot, enter)
	}
	for s := range uint8(tr.States) {
		w.steps++
		next := tr.Next[s][1]
		inner := 0
		if s != 0 && next != 0 {
			inner = 1
		}
		if inner > w.innerLeft {
			continue
		}
		through := known + branches[s][1]
		left, right := own.before(l, m.lo, s), own.after(r, m.hi, next, s)
		if bound := through + left + right + other.total; over(bound) && w.cuts(&whole, bound, m.lo, s, backward) {
			continue
		}
		e := event{t: t, own: own, pivot: pivot, state: next, rest: right, claims: whole.claims}
		i, x := pivot-1, m.lo
		if own.uncut {
			e = event{t: t, own: w.cut(t, own, pivot, s), first: true, state: next, claims: whole.claims}
			i, x = len(e.own.constraints)-2, w.k
			left = e.own.before(&e.own.constraints[i], x, s)
		}
		w.innerLeft -= inner
		if s == 0 {
			w.startForward(&e, other, i, x, through, left)
		} else {
			w.backward(&e, other, i, x, s, through)
		}
		w.innerLeft += inner
		w.depth = depth
	}
	if whole.claims != nil {
		whole.claims.markNode(t, own, other, pivot, erase)
		w.claimDepth--
	}
}

// cut returns a copy of an uncut subcode that is cut at a pivot that is entered in state s.
func (w *Walker) cut(t int, uncut *subcode, pivot int, s uint8) *subcode {
	ones, at := len(uncut.constraints)-2, uncut.constraints[pivot].lo
	f := w.push()
	f.derive(uncut, ones+1)
	f.origin, f.uncut, f.uncovered = (uncut.origin+at)%w.k, false, ones-1
	f.sections = w.Code.sections[t][f.origin:]
	f.setStart(1, &f.tables.only[s])
	for i := 1; i < ones; i++ {
		x := (uncut.constraints[1+(pivot-1+i)%ones].lo - at + w.k) % w.k
		f.place(&f.constraints[i], x, x+1, false)
	}
	f.place(&f.constraints[ones], w.k, w.k, true)
	f.forwardFrom(1, w.intoZero)
	return f
}

// backward extends the event to the left of x, where its state is s, not 0.
// Mark i is the nearest one on that side.
func (w *Walker) backward(e *event, other *subcode, i int, x int32, s uint8, known lanes) {
	own, tb, prev, innerLeft := e.own, w.Tables, &w.trellis.Prev, w.innerLeft
	for !w.stopped {
		w.steps++
		m := &own.constraints[i]
		forced := x == m.hi // a constraint fixes the next input
		if forced && m.covered {
			if e.first && s == e.state {
				w.closeCircle(e, other, known)
			}
			break
		}
		x--
		at := own.sections[x]
		branches := &tb.branches[at.pattern]
		one, zero := prev[s&15][1]&15, prev[s&15][0]&15
		switch {
		case forced:
			i--
			s, known = one, known+branches[one][1]
		default:
			// Branch on a 1 here, and then go on with a 0.
			if at.rank >= w.rank && (one == 0 || w.innerLeft > 0) {
				through := known + branches[one][1] + lanes(at.systematic)*tb.charges.weight
				left, depth := own.before(m, x, one), w.depth
				if grown := w.addOne(e, other, x, through+left+e.rest, one, backward); grown != nil {
					if one == 0 {
						w.startForward(e, grown, i, x, through, left)
					} else {
						w.innerLeft--
						w.backward(e, grown, i, x, one, through)
						w.innerLeft++
					}
					w.depth = depth
					w.removeOne(e, x)
				}
			}
			s, known = zero, known+branches[zero][0]
		}
		left := own.before(&own.constraints[i], x, s)
		if bound := known + left + e.rest + other.total; over(bound) && w.cuts(e, bound, x, s, backward) {
			break
		}
		if s == 0 {
			w.startForward(e, other, i, x, known, left)
			break
		}
		if forced {
			w.innerLeft--
			if w.innerLeft < 0 {
				break
			}
		}
	}
	w.innerLeft = innerLeft
}

// addOne tries a free 1 at position x of the event's trellis, where cost bounds
// all but the other trellis, and the moving end is then in state s. If that stays
// within the limit, it enters the 1 and returns the other trellis with it, in a
// subcode that it has pushed.
func (w *Walker) addOne(e *event, other *subcode, x int32, cost lanes, s uint8, side int32) *subcode {
	counterpart := e.own.sections[x].counterpart
	y := w.relative(other, counterpart)
	end := beyond(x, side)
	// The total of other allows for this 1 as a free one, at its share.
	share := other.tables.classes[other.sections[y].class].share
	if bound := cost + other.total - share; over(bound) && w.cuts(e, bound, end, s, side) {
		return nil
	}
	i := other.locate(y)
	if other.constraints[i].lo <= y {
		return nil
	}
	total := other.with(i, y)
	if bound := cost + total; over(bound) {
		if bound&w.fixedTops != 0 || e.outweighs(bound-e.brought(x), end, s, side) {
			return nil
		}
	}
	natural := counterpart
	if e.t == 0 {
		natural = other.sections[y].counterpart
	}
	if natural <= w.lastRoot {
		return nil
	}
	if !w.enter(natural) {
		w.leave()
		return nil
	}
	grown := w.push()
	grown.insert(other, i, y, total, w.intoZero)
	if e.claims != nil {
		e.claims.claimAround(1-e.t, counterpart, enter)
	}
	return grown
}

// removeOne undoes addOne, but for its subcode.
func (w *Walker) removeOne(e *event, x int32) {
	if e.claims != nil {
		e.claims.claimAround(1-e.t, e.own.sections[x].counterpart, erase)
	}
	w.leave()
}

// startForward starts the forward walk of an event that begins at lo, after constraint i.
// left bounds what lies before it.
func (w *Walker) startForward(back *event, other *subcode, i int, lo int32, known, left lanes) {
	e, depth := *back, w.depth
	e.lo, e.left, e.rest = lo, i, left
	if e.first {
		// What lies before the event is also what the forward walk will meet.
		f := w.push()
		f.derive(e.own, i+2)
		copy(f.constraints, e.own.constraints[:i+1])
		f.setEnd(lo, w.k, &f.tables.only[0])
		f.backwardFrom(i, w.intoZero)
		e.own, e.rest = f, 0
	}
	x := e.own.constraints[e.pivot].hi
	// The end after the pivot is now the one that moves.
	if c := e.claims; c != nil {
		c.claim(e.t, e.own.origin+x, erase)
	}
	if e.state == 0 {
		w.finish(&e, other, e.pivot+1, x, known, e.own.after(&e.own.constraints[e.pivot+1], x, 0, w.intoZero))
	} else {
		w.forward(&e, other, e.pivot+1, x, e.state, known)
	}
	if c := e.claims; c != nil {
		c.claim(e.t, e.own.origin+x, enter)
	}
	w.depth = depth
}

// forward extends the event from x on, where its state is s, not 0. Mark j is
// the nearest one on that side.
func (w *Walker) forward(e *event, other *subcode, j int, x int32, s uint8, known lanes) {
	own, tb, tr, innerLeft := e.own, w.Tables, w.trellis, w.innerLeft
	for !w.stopped {
		w.steps++
		s &= 15
		m := &own.constraints[j]
		forced := x == m.lo // a constraint fixes this input
		if forced && m.covered {
			if x == w.k && !w.Code.circular {
				w.finish(e, other, j, x, known+own.tables.tail[s], 0)
			}
			break
		}
		at := own.sections[x]
		branches := &tb.branches[at.pattern][s]
		one := tr.Next[s][1]
		switch {
		case forced:
			j++
			s, known = one, known+branches[1]
		default:
			// Branch on a 1 here, and then go on with a 0.
			if at.rank >= w.rank && (one == 0 || w.innerLeft > 0) {
				through := known + branches[1] + lanes(at.systematic)*tb.charges.weight
				right, depth := own.after(m, x+1, one, s), w.depth
				if grown := w.addOne(e, other, x, through+right+e.rest, one, forward); grown != nil {
					if one == 0 {
						w.finish(e, grown, j, x+1, through, right)
					} else {
						w.innerLeft--
						w.forward(e, grown, j, x+1, one, through)
						w.innerLeft++
					}
					w.depth = depth
					w.removeOne(e, x)
				}
			}
			s, known = tr.Next[s][0], known+branches[0]
		}
		x++
		right := own.after(&own.constraints[j], x, s, tr.Prev[s&15][1])
		if bound := known + right + e.rest + other.total; over(bound) && w.cuts(e, bound, x, s, forward) {
			break
		}
		if s == 0 {
			w.finish(e, other, j, x, known, right)
			break
		}
		if forced {
			w.innerLeft--
			if w.innerLeft < 0 {
				break
			}
		}
	}
	w.innerLeft = innerLeft
}

// finish turns an event that ends at hi, before constraint j, into a constraint. right
// bounds what lies after it.
func (w *Walker) finish(e *event, other *subcode, j int, hi int32, known, right lanes) {
	own, total := e.own, e.rest+right
	if bound := known + total + other.total; over(bound) && w.cuts(e, bound, hi, 0, forward) {
		return
	}
	f := w.push()
	if e.first {
		f.derive(own, 1+len(own.constraints)-j)
		copy(f.constraints[1:], own.constraints[j:])
		f.setStart(hi, &f.tables.only[w.intoZero])
		f.uncovered = len(f.constraints) - 2
		f.forwardFrom(1, w.intoZero)
	} else {
		at := e.left + 1
		f.derive(own, at+1+len(own.constraints)-j)
		copy(f.constraints, own.constraints[:at])
		copy(f.constraints[at+1:], own.constraints[j:])
		f.place(&f.constraints[at], e.lo, hi, true)
		f.uncovered = own.uncovered - (j - at)
		f.forwardFrom(at, w.intoZero)
		f.backwardFrom(at, w.intoZero)
	}
	f.total = total
	w.grow(e.t, f, other, known)
	w.depth--
}

// closeCircle finishes an event that has closed on itself around the circle.
func (w *Walker) closeCircle(e *event, other *subcode, known lanes) {
	f := w.push()
	f.derive(e.own, 2)
	f.uncovered, f.total = 0, 0
	f.setStart(w.k, &f.tables.zero)
	f.setEnd(w.k, w.k, &f.tables.zero)
	w.grow(e.t, f, other, known)
	w.depth--
}
