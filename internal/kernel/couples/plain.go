package couples

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/kernel"
)

var unreached = kernel.Splat(math.MaxInt16)

// costs holds the two parts of the branch costs of one step: by symbol, and by parity.
type costs struct{ own, parity [4]Vector }

func (s *SISO) costsAt(i int) (c costs) {
	a := s.order[i]
	for l := range kernel.Lanes {
		la, lb, y, w := s.Channel[a][l], s.Channel[a^1][l], s.parity[2*i][l], s.parity[2*i+1][l]
		c.own[1][l], c.own[2][l], c.own[3][l] = s.single[a^1][l]+lb, s.single[a][l]+la, s.both[a/2][l]+la+lb
		c.parity[1][l], c.parity[2][l], c.parity[3][l] = y, w, y+w
	}
	return c
}

func (s *SISO) passPlain(decided []uint16) {
	states := s.trellis.States
	for i := range s.order {
		s.forwardPlain(s.alpha[(i+1)*states:][:states], s.alpha[i*states:], i)
	}
	after, before := s.beta[:states], s.beta[states:]
	for i := len(s.order) - 1; i >= 0; i-- {
		s.backwardPlain(before, after, i, decided)
		after, before = before, after
	}
}

func (s *SISO) forwardPlain(after, before []Vector, i int) {
	c := s.costsAt(i)
	for state := range after {
		least := unreached
		for u, from := range s.trellis.Prev[state] {
			alpha, own, parity := &before[from], &c.own[u], &c.parity[s.trellis.Parity[from][u]]
			for l := range least {
				least[l] = min(least[l], alpha[l]+own[l]+parity[l])
			}
		}
		after[state] = least
	}
	normalize(after)
}

func (s *SISO) backwardPlain(before, after []Vector, i int, decided []uint16) {
	c := s.costsAt(i)
	posterior := [4]Vector{unreached, unreached, unreached, unreached}
	for state := range before {
		least, alpha := unreached, &s.alpha[i*len(before)+state]
		for u, to := range s.trellis.Next[state] {
			beta, own, parity, best := &after[to], &c.own[u], &c.parity[s.trellis.Parity[state][u]], &posterior[u]
			for l := range least {
				onward := beta[l] + own[l] + parity[l]
				least[l], best[l] = min(least[l], onward), min(best[l], alpha[l]+onward)
			}
		}
		before[state] = least
	}
	normalize(before)

	a := s.order[i]
	scale, clip := &s.shape[0], s.shape[1][0]
	for j, prior := range [3]*Vector{&s.single[a^1], &s.single[a], &s.both[a/2]} {
		for l := range prior {
			extrinsic := int32(posterior[1+j][l] - posterior[0][l] - c.own[1+j][l])
			prior[l] = max(min(int16((extrinsic*int32(scale[l])+1<<14)>>15), clip), -clip)
		}
	}
	if decided != nil {
		decided[a] = s.decide(&posterior[0], &posterior[1], &posterior[2], &posterior[3])
		decided[a^1] = s.decide(&posterior[0], &posterior[2], &posterior[1], &posterior[3])
	}
}

// decide returns the lanes in which a bit is 1, from the costs of the two symbols
// in which it is 0 and of the two in which it is 1.
func (s *SISO) decide(zero, otherZero, one, otherOne *Vector) (ones uint16) {
	weakest := s.Weakest()
	for l := range weakest {
		llr := min(one[l], otherOne[l]) - min(zero[l], otherZero[l])
		weakest[l] = min(weakest[l], max(llr, -llr))
		ones |= uint16(llr) >> 15 << l
	}
	return ones
}

func normalize(metrics []Vector) {
	reference := metrics[0]
	for state := range metrics {
		for l, r := range &reference {
			metrics[state][l] -= r
		}
	}
}
