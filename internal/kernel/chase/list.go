package chase

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/bch"
)

// cells is the size of the decoder's arrays: a masked index needs no check.
const (
	cells    = Lanes << positionBits
	cellMask = cells - 1
)

// togglesFirst is the cost of a correction at the least reliable position.
const togglesFirst = 1 << 16

// listDecoder is a Chase decoder of an extended BCH code. Its list holds, once
// each, exactly the codewords that differ from the hard decisions in at most T
// places outside the p least reliable ones.
//
// The soft output is the a-posteriori LLR over that list, plus an estimate for
// the codewords beyond it: the likelihood of all words beyond it, times the
// share 2^(K-N) of words that are codewords, halved because that decodes best.
// So no position lacks a competitor, and a poor list gives weak output.
//
// Only 2^(p-1) patterns are tried. The least reliable position of all is set
// so that the errors left have the parity of T, which loses no codeword; in
// the number of a pattern it is the top bit.
type listDecoder struct {
	// The arrays come first, which aligns them. By position: what a correction
	// costs, and the likelihood of the candidates that flip it, relative to that
	// of the hard decisions.
	costs   [cells]int32
	flipped [cells]float32
	// By pattern.
	syndromes    [cells]uint32
	patternCosts [cells]int32
	candidates   [cells]float32
	hits         [cells]uint16
	least        [MaxPositions * Lanes]int32 // magnitude and position, rising

	*syndromeTable
	t, p  int
	share float32
}

func newListDecoder(c *bch.Code, positions int) *listDecoder {
	return &listDecoder{syndromeTable: tableOf(c), t: c.T, p: min(positions, c.N-c.T-1), share: float32(math.Ldexp(1, c.K-c.N-1))}
}

func (l *listDecoder) Extrinsic(dst, y []int32) {
	costs, flipped := l.costs[:len(y)], l.flipped[:len(y)]
	rank(&l.least, (*[Lanes]uint32)(l.syndromes[:]), costs, y, l.columns)
	anyPattern := l.layPatterns()
	l.addCandidates(sift(l.hits[:], l.syndromes[:Lanes<<(l.p-1)], l.decodable))

	var sums [Lanes]float32
	for bit := l.p - 1; bit >= 0; bit-- {
		fold(&sums, l.candidates[:2*Lanes<<bit])
		for lane, key := range l.least[(bit+1)%l.p*Lanes:][:Lanes] {
			l.flipped[(key*Lanes+int32(lane))&cellMask] = sums[lane]
		}
	}
	var atLeast [(bch.MaxT + 2) * Lanes]float32
	tails(&atLeast, costs)
	var w weights
	for lane, sum := range anyPattern {
		w.total[lane] = l.candidates[lane]
		w.unlistedIfFlipped[lane] = atLeast[l.t*Lanes+lane] * sum * l.share
		w.unlisted[lane] = min(atLeast[(l.t+1)*Lanes+lane], atLeast[l.t*Lanes+lane]) * sum * l.share
		// total-flipped is rounding noise when one candidate is all of the sum.
		w.floor[lane] = float32(w.unlisted[lane]) + float32(w.total[lane]*0x1p-22)
	}
	emit(dst, y, costs, flipped, &w)
}

// layPatterns tabulates the syndrome and the cost of every pattern, from the
// syndrome of the hard decisions, and returns the sum of their likelihoods. It
// bars the corrections that would give another pattern's codeword again.
func (l *listDecoder) layPatterns() (sum [Lanes]float32) {
	var first, columns [Lanes]uint32
	var costs [Lanes]int32
	for lane, key := range l.least[:Lanes] {
		first[lane], sum[lane] = l.columns[key&positionMask], 1
		s := l.syndromes[lane]
		set := (s>>31 ^ uint32(l.t)) & 1
		// From here on the top bit says whether the first position is flipped.
		l.syndromes[lane] = (s^first[lane]&-set)&^parityBit | set<<31
	}
	for bit := range l.p {
		barred := int32(impossible)
		if bit == l.p-1 {
			barred = togglesFirst
		}
		for lane, key := range l.least[(bit+1)%l.p*Lanes:][:Lanes] {
			columns[lane], costs[lane] = l.columns[key&positionMask]^first[lane]|parityBit, key>>positionBits
			sum[lane] *= 1 + likelihood(costs[lane])
			l.costs[(key*Lanes+int32(lane))&cellMask] = barred
		}
		double(l.syndromes[:2*Lanes<<bit], l.patternCosts[:2*Lanes<<bit], &columns, &costs)
	}
	return sum
}

// addCandidates fills candidates, and flipped outside the patterns.
func (l *listDecoder) addCandidates(hits []uint16) {
	const field = positionMask * Lanes
	errors, half, t := l.errors, uint32(Lanes)<<(l.p-1), l.t
	clear(l.candidates[:2*half])
	clear(l.flipped[nowhere*Lanes:][:Lanes])
	for _, hit := range hits {
		at := uint32(hit)
		s, lane := l.syndromes[at&cellMask], at%Lanes
		e := errors[s&^parityBit]
		a, b, c := (e*Lanes&field|lane)&cellMask, (e>>(positionBits-3)&field|lane)&cellMask, (e>>(2*positionBits-3)&field|lane)&cellMask
		cost := l.costs[a] + l.costs[b] + l.costs[c]
		if cost >= togglesFirst { // seldom, so the branch is cheaper than the wait
			cost, s = cost-togglesFirst, ^s
		}
		at = (at + half&uint32(int32(s)>>31)) & cellMask
		p := likelihood(cost + l.patternCosts[at])
		l.candidates[at] = p
		l.flipped[a] += p
		if t > 1 {
			l.flipped[b] += p
			if t > 2 {
				l.flipped[c] += p
			}
		}
	}
}
