package sieve

// each returns the bound on a when b is the one end near it, or never if no
// event has both.
func (s *Sieve) each(t int, a, b *end) lanes {
	each := s.anchors[t&1][a.class].each
	if i := uint32(s.gap(a.at, b.at) + s.reach); i < uint32(len(each)) {
		return each[i]
	}
	return never
}

// rate computes the bound of some ends.
func (s *Sieve) rate(t int, e *ends) {
	n := e.n
	e.n, e.bound, e.lone = 0, 0, 0
	for i := range n {
		s.add(t, e, e.list[i].at, e.list[i].class)
	}
}

// add opens an end, and updates the bound.
func (s *Sieve) add(t int, e *ends, at int32, class uint8) {
	anchors, a := s.anchors[t&1], &e.list[e.n]
	*a = end{at: at, class: class, cost: anchors[class].lone}
	e.bound += a.cost
	e.lone++
	for i := range e.list[:e.n] {
		if b := &e.list[i]; s.each(t, a, b) != never {
			e.meet(a, &anchors[class], s.each(t, a, b))
			e.meet(b, &anchors[b.class], s.each(t, b, a))
		}
	}
	e.n++
}

// meet lowers the cost of an end that has gained a neighbour.
func (e *ends) meet(a *end, anchor *anchor, each lanes) {
	if a.neighbours++; a.neighbours > 1 {
		each = anchor.share
	}
	cost := least(a.cost, each)
	if a.cost == anchor.lone && cost != a.cost {
		e.lone--
	}
	e.bound, a.cost = e.bound-a.cost+cost, cost
}

// doubt returns the surcharge for so many lone ends.
func (s *Sieve) doubt(lone int) lanes { return lanes(max(lone-2, 0)) * s.surcharge }

// step is a node whose pivot is being covered.
type step struct {
	t      int
	pivot  end
	scaled int32 // the pivot's position times the factor
	// rest is the other ends of the pivot's trellis.
	rest, other   *ends
	known         lanes
	weight, spare int
	// hope bounds other, however lucky the next event is.
	hope lanes
}

// expand covers one open end in every way. own is trellis t.
func (s *Sieve) expand(t int, own, other *ends, known lanes, weight, spare int) {
	if own.n+other.n == 0 {
		s.report(weight)
		return
	}
	if s.Steps >= s.pause && !s.goesOn() {
		s.stopped = true
		return
	}
	// Covering the fuller side keeps the ends together, where they can close.
	if other.n > own.n {
		t, own, other = 1-t, other, own
	}
	var rest ends
	st := step{t: t, pivot: own.list[0], rest: &rest, other: other, known: known, weight: weight, spare: spare}
	st.scaled = s.times(t, st.pivot.at)
	for i := 1; i < own.n; i++ {
		s.add(t, &rest, own.list[i].at, own.list[i].class)
	}
	for i := range other.n {
		st.hope += s.anchors[1-t][other.list[i].class].share
	}
	for i := 0; i < rest.n && st.pivot.neighbours > 0; i++ {
		if s.each(t, &st.pivot, &rest.list[i]) != never {
			s.close(&st, i)
		}
	}
	s.open(&st)
}

// across returns where the 1 at an offset from the pivot lies in the other trellis.
func (s *Sieve) across(st *step, offset int16, class uint8) int32 {
	t := st.t & 1
	at := st.scaled + s.scaled[t][int(offset)+maxLength] - s.k
	at += s.k & (at >> 31)
	at += s.shift[t][class%MaxQ] - s.k
	return at + s.k&(at>>31)
}

// open tries the events through the pivot that hold no other open end. Few are
// affordable if their ones land far from everything. The rest need a 1 to land
// near an open end, and are looked up by the offset of that 1.
func (s *Sieve) open(st *step) {
	t, other, anchor := st.t, st.other, &s.anchors[st.t][st.pivot.class]
	base, sizes := st.known+st.rest.bound, min(st.spare+1, len(anchor.events))
	var unlucky [maxEventOnes - 1]lanes
	for inner, list := range anchor.events[:sizes] {
		unlucky[inner] = base + other.bound + s.doubt(st.rest.lone+other.lone+inner+1)
		for i := 0; i < len(list) && !over(unlucky[inner]+list[i].apart); i++ {
			s.try(st, &list[i])
		}
	}
	if other.n == 0 {
		return
	}
	// One lucky 1 lowers the cost of one lone end, or of a group of near ones.
	var single, group lanes
	for _, b := range other.list[:other.n] {
		if saving := b.cost - s.anchors[1-t][b.class].share; b.neighbours > 0 {
			group += saving
		} else {
			single = most(single, saving)
		}
	}
	hope := base + other.bound - most(single, group) + s.doubt(st.rest.lone+other.lone-1)
	for _, p := range anchor.partners[sizes-1] {
		if over(hope + p.floor) {
			return
		}
		s.Steps++
		at := s.across(st, p.offset, p.class)
		for i := range other.n {
			if uint32(s.gap(at, other.list[i].at)+s.reach) > uint32(2*s.reach) || s.absent[t]>>p.class&1 != 0 {
				continue
			}
			lucky := *other
			class := s.twin[t][p.class]
			s.add(1-t, &lucky, at, class)
			if lucky.lone > other.lone {
				break
			}
			// The events' floors count the share of this 1 already.
			with := base + lucky.bound - s.anchors[1-t][class].share
			for inner, list := range anchor.pairs[int32(p.offset)+s.reach][:sizes] {
				for _, e := range list {
					if over(with + s.doubt(st.rest.lone+lucky.lone+inner) + e.floor) {
						break
					}
					if over(unlucky[inner] + e.apart) {
						s.try(st, e)
					}
				}
			}
			break
		}
	}
}

// try follows an event through the pivot, unless it holds another open end.
func (s *Sieve) try(st *step, e *event) {
	if s.Steps++; e.classes&s.absent[st.t] != 0 || s.stopped || st.pivot.neighbours > 0 && s.meets(st, e, st.rest.n) {
		return
	}
	grown := *st.other
	for j, offset := range e.offset[:e.others] {
		s.add(1-st.t, &grown, s.across(st, offset, e.class[j]), s.twin[st.t][e.class[j]])
	}
	s.descend(st, st.rest, &grown, st.known+e.cost, st.weight+int(e.weight), st.spare+1-int(e.others))
}

// meets reports whether an event through the pivot holds one of the first n
// remaining ends.
func (s *Sieve) meets(st *step, e *event, n int) bool {
	for i := range n {
		gap := s.gap(st.pivot.at, st.rest.list[i].at)
		for _, offset := range e.offset[:e.others] {
			if int32(offset) == gap {
				return true
			}
		}
	}
	return false
}

// close tries the events through the pivot whose first open end is number first.
func (s *Sieve) close(st *step, first int) {
	t := st.t
	// Each end near the pivot may turn out to be in the event, whose floor then
	// charges it as a new 1.
	hope := st.known + st.hope
	for i := range st.rest.n {
		b := &st.rest.list[i]
		if i >= first && s.each(t, &st.pivot, b) != never {
			hope -= lanes(s.systematic[t][b.class])*scale*laneOnes + s.again[t][b.class]
		} else {
			hope += b.cost
		}
	}
	for inner, list := range s.anchors[t][st.pivot.class].pairs[s.gap(st.pivot.at, st.rest.list[first].at)+s.reach][:min(st.spare+1, maxEventOnes-1)] {
		for _, e := range list {
			if over(hope+e.floor) || s.stopped {
				break
			}
			if s.Steps++; e.classes&s.absent[t] == 0 && !s.meets(st, e, first) {
				s.join(st, e, st.spare-inner)
			}
		}
	}
}

// join follows an event through the pivot and other open ends.
func (s *Sieve) join(st *step, e *event, spare int) {
	t, grown := st.t, *st.other
	known, weight, covered := st.known+e.cost, st.weight+int(e.weight), 0
	for j, offset := range e.offset[:e.others] {
		i := 0
		for i < st.rest.n && s.gap(st.pivot.at, st.rest.list[i].at) != int32(offset) {
			i++
		}
		if i == st.rest.n {
			s.add(1-t, &grown, s.across(st, offset, e.class[j]), s.twin[t][e.class[j]])
			continue
		}
		// The systematic bit of an open end has been paid for.
		paid := s.systematic[t][e.class[j]]
		known, weight, covered = known-lanes(paid)*scale*laneOnes, weight-paid, covered|1<<i
	}
	if over(known + grown.bound) {
		return
	}
	var rest ends
	for i, b := range st.rest.list[:st.rest.n] {
		if covered>>i&1 == 0 {
			s.add(t, &rest, b.at, b.class)
		}
	}
	s.descend(st, &rest, &grown, known, weight, spare)
}

// descend goes on from an event that has added ends to grown, if the bound allows.
func (s *Sieve) descend(st *step, rest, grown *ends, known lanes, weight, spare int) {
	if over(known + rest.bound + grown.bound + s.doubt(rest.lone+grown.lone)) {
		return
	}
	depth := len(s.ones)
	for _, e := range grown.list[st.other.n:grown.n] {
		natural := e.at
		if st.t == 0 {
			natural = (s.times(1, e.at) + s.shift[1][e.class]) % s.k
		}
		s.ones = append(s.ones, natural)
	}
	s.expand(st.t, rest, grown, known, weight, spare)
	s.ones = s.ones[:depth]
}
