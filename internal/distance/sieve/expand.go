package sieve

// paired returns the bound on a when b is the only open 1 near it, or never if no
// event has both.
func (s *Sieve) paired(t int, a, b *openOne) lanes {
	paired := s.anchors[t&1][a.class].paired
	if i := uint32(s.gap(a.at, b.at) + s.reach); i < uint32(len(paired)) {
		return paired[i]
	}
	return never
}

// add opens a 1, and updates the bound.
func (s *Sieve) add(t int, e *openSet, at int32, class uint8) {
	anchors, a := s.anchors[t&1], &e.list[e.n]
	*a = openOne{at: at, class: class, cost: anchors[class].lone}
	e.bound += a.cost
	e.lone++
	for i := range e.list[:e.n] {
		b := &e.list[i]
		if s.paired(t, a, b) != never {
			e.addNeighbour(a, &anchors[class], s.paired(t, a, b))
			e.addNeighbour(b, &anchors[b.class], s.paired(t, b, a))
		}
	}
	e.n++
}

// addNeighbour lowers the cost of an open 1 that has gained a neighbour.
func (e *openSet) addNeighbour(a *openOne, anchor *anchor, paired lanes) {
	a.neighbours++
	if a.neighbours > 1 {
		paired = anchor.share
	}
	cost := least(a.cost, paired)
	if a.cost == anchor.lone && cost != a.cost {
		e.lone--
	}
	e.bound, a.cost = e.bound-a.cost+cost, cost
}

// surchargeFor returns the surcharge for so many lone ones.
func (s *Sieve) surchargeFor(lone int) lanes { return lanes(max(lone-2, 0)) * s.surcharge }

// node is a partial graph of events whose pivot is being covered.
type node struct {
	t      int
	pivot  openOne
	scaled int32 // the pivot's position times the factor
	// rest is the other open ones of the pivot's trellis.
	rest, other       *openSet
	known             lanes
	weight, innerLeft int
	// otherLeast bounds other, wherever the ones of the next event land.
	otherLeast lanes
}

// expand covers one open 1 in every way. own is trellis t.
func (s *Sieve) expand(t int, own, other *openSet, known lanes, weight, innerLeft int) {
	if own.n+other.n == 0 {
		s.report(weight)
		return
	}
	if s.Steps >= s.pause && !s.goesOn() {
		s.stopped = true
		return
	}
	// Covering the fuller side keeps the open ones together, where they can close.
	if other.n > own.n {
		t, own, other = 1-t, other, own
	}
	var rest openSet
	nd := node{t: t, pivot: own.list[0], rest: &rest, other: other, known: known, weight: weight, innerLeft: innerLeft}
	nd.scaled = s.times(t, nd.pivot.at)
	for i := 1; i < own.n; i++ {
		s.add(t, &rest, own.list[i].at, own.list[i].class)
	}
	for i := range other.n {
		nd.otherLeast += s.anchors[1-t][other.list[i].class].share
	}
	for i := 0; i < rest.n && nd.pivot.neighbours > 0; i++ {
		if s.paired(t, &nd.pivot, &rest.list[i]) != never {
			s.tryJoining(&nd, i)
		}
	}
	s.tryOpening(&nd)
}

// interleave returns where the 1 at an offset from the pivot lies in the other trellis.
func (s *Sieve) interleave(nd *node, offset int16, class uint8) int32 {
	t := nd.t & 1
	at := nd.scaled + s.scaled[t][int(offset)+maxLength] - s.k
	at += s.k & (at >> 31)
	at += s.shift[t][class%MaxQ] - s.k
	return at + s.k&(at>>31)
}

// tryOpening tries the events through the pivot that hold no other open 1. Few are
// affordable if their ones land far from everything. The rest need a 1 to land
// near an open 1, and are looked up by the offset of that 1.
func (s *Sieve) tryOpening(nd *node) {
	t, other, anchor := nd.t, nd.other, &s.anchors[nd.t][nd.pivot.class]
	base, sizes := nd.known+nd.rest.bound, min(nd.innerLeft+1, len(anchor.events))
	var ifApart [maxEventOnes - 1]lanes
	for inner, list := range anchor.events[:sizes] {
		ifApart[inner] = base + other.bound + s.surchargeFor(nd.rest.lone+other.lone+inner+1)
		for i := 0; i < len(list) && !over(ifApart[inner]+list[i].apart); i++ {
			s.try(nd, &list[i])
		}
	}
	if other.n == 0 {
		return
	}
	// One coincidence lowers the cost of one lone 1, or of a group of near ones.
	var single, group lanes
	for _, b := range other.list[:other.n] {
		if saving := b.cost - s.anchors[1-t][b.class].share; b.neighbours > 0 {
			group += saving
		} else {
			single = most(single, saving)
		}
	}
	bestCase := base + other.bound - most(single, group) + s.surchargeFor(nd.rest.lone+other.lone-1)
	for _, p := range anchor.partners[sizes-1] {
		if over(bestCase + p.atLeast) {
			return
		}
		s.Steps++
		at := s.interleave(nd, p.offset, p.class)
		for i := range other.n {
			if uint32(s.gap(at, other.list[i].at)+s.reach) > uint32(2*s.reach) || s.absent[t]>>p.class&1 != 0 {
				continue
			}
			ifNear := *other
			class := s.counterpart[t][p.class]
			s.add(1-t, &ifNear, at, class)
			if ifNear.lone > other.lone {
				break
			}
			// The events' bounds count the share of this 1 already.
			with := base + ifNear.bound - s.anchors[1-t][class].share
			for inner, list := range anchor.events[:sizes] {
				for _, index := range anchor.both(int32(p.offset)+s.reach, inner) {
					e := &list[index]
					if over(with + s.surchargeFor(nd.rest.lone+ifNear.lone+inner) + e.atLeast) {
						break
					}
					if over(ifApart[inner] + e.apart) {
						s.try(nd, e)
					}
				}
			}
			break
		}
	}
}

// try follows an event through the pivot, unless it holds another open 1.
func (s *Sieve) try(nd *node, e *event) {
	s.Steps++
	if e.classes&s.absent[nd.t] != 0 || s.stopped || nd.pivot.neighbours > 0 && s.holdsOpen(nd, e, nd.rest.n) {
		return
	}
	grown := *nd.other
	for j, offset := range e.offset[:e.others] {
		s.add(1-nd.t, &grown, s.interleave(nd, offset, e.class[j]), s.counterpart[nd.t][e.class[j]])
	}
	s.descend(nd, nd.rest, &grown, nd.known+e.cost, nd.weight+int(e.weight), nd.innerLeft+1-int(e.others))
}

// holdsOpen reports whether an event through the pivot holds one of the first n
// remaining open ones.
func (s *Sieve) holdsOpen(nd *node, e *event, n int) bool {
	for i := range n {
		gap := s.gap(nd.pivot.at, nd.rest.list[i].at)
		for _, offset := range e.offset[:e.others] {
			if int32(offset) == gap {
				return true
			}
		}
	}
	return false
}

// tryJoining tries the events through the pivot whose first open 1 is number first.
func (s *Sieve) tryJoining(nd *node, first int) {
	t := nd.t
	// Each open 1 near the pivot may turn out to be in the event, whose bound then
	// charges it as a new 1.
	bestCase := nd.known + nd.otherLeast
	for i := range nd.rest.n {
		b := &nd.rest.list[i]
		if i >= first && s.paired(t, &nd.pivot, b) != never {
			bestCase -= lanes(s.systematic[t][b.class])*scale*laneOnes + s.otherShare[t][b.class]
		} else {
			bestCase += b.cost
		}
	}
	anchor, offset := &s.anchors[t][nd.pivot.class], s.gap(nd.pivot.at, nd.rest.list[first].at)+s.reach
	for inner, list := range anchor.events[:min(nd.innerLeft+1, maxEventOnes-1)] {
		for _, index := range anchor.both(offset, inner) {
			e := &list[index]
			if over(bestCase+e.atLeast) || s.stopped {
				break
			}
			s.Steps++
			if e.classes&s.absent[t] == 0 && !s.holdsOpen(nd, e, first) {
				s.join(nd, e, nd.innerLeft-inner)
			}
		}
	}
}

// join follows an event through the pivot and other open ones.
func (s *Sieve) join(nd *node, e *event, innerLeft int) {
	t, grown := nd.t, *nd.other
	known, weight, covered := nd.known+e.cost, nd.weight+int(e.weight), 0
	for j, offset := range e.offset[:e.others] {
		i := 0
		for i < nd.rest.n && s.gap(nd.pivot.at, nd.rest.list[i].at) != int32(offset) {
			i++
		}
		if i == nd.rest.n {
			s.add(1-t, &grown, s.interleave(nd, offset, e.class[j]), s.counterpart[t][e.class[j]])
			continue
		}
		// The systematic bit of an open 1 has been paid for.
		paid := s.systematic[t][e.class[j]]
		known, weight, covered = known-lanes(paid)*scale*laneOnes, weight-paid, covered|1<<i
	}
	if over(known + grown.bound) {
		return
	}
	var rest openSet
	for i, b := range nd.rest.list[:nd.rest.n] {
		if covered>>i&1 == 0 {
			s.add(t, &rest, b.at, b.class)
		}
	}
	s.descend(nd, &rest, &grown, known, weight, innerLeft)
}

// descend goes on from an event that has added ones to grown, if the bound allows.
func (s *Sieve) descend(nd *node, rest, grown *openSet, known lanes, weight, innerLeft int) {
	if over(known + rest.bound + grown.bound + s.surchargeFor(rest.lone+grown.lone)) {
		return
	}
	depth := len(s.ones)
	for _, e := range grown.list[nd.other.n:grown.n] {
		natural := e.at
		if nd.t == 0 {
			natural = (s.times(1, e.at) + s.shift[1][e.class]) % s.k
		}
		s.ones = append(s.ones, natural)
	}
	s.expand(nd.t, rest, grown, known, weight, innerLeft)
	s.ones = s.ones[:depth]
}
