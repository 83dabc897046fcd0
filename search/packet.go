package search

import (
	"cmp"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/search/masks"
)

// A packet of any K and N is served by a periodic code, on which the guides work. Its K is
// the next multiple of a short period, and its masks send the most whole bits in a period
// that N allows. The inputs that are left over are known zeros, and the bits that are left
// over are one more parity position, in evenly spread periods. Neither lowers the distance.

// usualPeriod is the Q of the published long designs.
const usualPeriod = 16

var errNoMasks = bad.Inputf("no masks of these parity streams reach that N; give more feedforward polynomials, or none")

// lengthened returns the settings of the periodic code for a packet, with N that of the
// code before it is shortened.
func (s Settings) lengthened() (Settings, error) {
	switch {
	case s.Rate != design.Rate{}:
		return s, bad.Inputf("give the rate or N, not both")
	case s.Masks != nil || s.isFamily():
		return s, bad.Inputf("N=%d leaves the masks to the search, and is for one rate", s.N)
	case s.K < design.MinK || s.K > design.MaxK:
		return s, bad.Inputf("K=%d is out of range; K must be %d to %d", s.K, design.MinK, design.MaxK)
	case s.Q < 0 || s.Q > design.MaxPeriod || s.Parallelism < 0 || s.Parallelism > s.K:
		return s, bad.Inputf("Q must be 1 to %d, and the parallelism 1 to K", design.MaxPeriod)
	case s.N <= s.K || s.N > (1+2*standardStreams)*s.K:
		return s, bad.Inputf("N=%d is out of range; for K=%d it must be %d to %d",
			s.N, s.K, s.K+1, (1+2*standardStreams)*s.K)
	}
	if s.Component.Feedback != 0 {
		if err := s.Component.Validate(); err != nil {
			return s, err
		}
	}
	if plain, ok := s.byRate(); ok {
		return plain, nil
	}
	var best Settings
	for _, q := range s.packetPeriods() {
		// A longer period gives more rates. Otherwise it must save some known bits.
		if best.Q > 0 && 2*q > 3*best.Q {
			break
		}
		if long, ok := s.withPeriod(q); ok && (best.Q == 0 || long.K < best.K) {
			best = long
		}
	}
	if best.Q == 0 {
		return s, bad.Inputf("no masks give K=%d and N=%d: each encoder needs a parity bit in each period of Q, "+
			"and the feedback must allow tail-biting; use a larger N or Q, or termination %s", s.K, s.N, design.Tails)
	}
	return best, nil
}

// byRate returns the settings with the rate in place of N, if short masks give just that.
func (s Settings) byRate() (plain Settings, ok bool) {
	plain = s
	plain.N, plain.Rate = 0, design.NewRate(s.K, s.N)
	if s.Termination.HasTails() || !s.circulates() {
		return s, false
	}
	periods, _ := masks.Periods(plain.wantedMasks())
	short := func(period int) bool { return period <= usualPeriod && s.fitsQ(period) }
	// Masks of period 2 are of little use if Q can only be 2.
	return plain, slices.ContainsFunc(periods, short) && s.K%cmp.Or(s.Q, 4) == 0
}

// packetPeriods returns the values of Q to try, the usual one of the size first.
func (s Settings) packetPeriods() []int {
	if s.Q > 0 {
		return []int{s.Q}
	}
	// As in periods, the usual Q is near half the root of K. None is a multiple of 7 or 15,
	// which masks would sample always at the same states.
	all := []int{4, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 96, 128, 192, 256}
	usual := slices.IndexFunc(all, func(q int) bool { return q == usualPeriod || 4*q*q >= s.K })
	// The period just below the usual one is as good, if it divides K.
	return slices.Concat(all[usual:usual+1], all[max(usual-1, 0):usual], all[usual+1:])
}

// withPeriod is lengthened for one Q, if that can serve.
func (s Settings) withPeriod(q int) (long Settings, ok bool) {
	long, step := s, q*max(s.Parallelism, 1)
	long.Q, long.K = q, (s.K+step-1)/step*step
	// Of any three multiples in a row, one is a multiple of neither 7 nor 15.
	for range 2 {
		if !long.circulates() {
			long.K += step
		}
	}
	long.N, long.packetK = s.N+long.K-s.K, s.K
	periods, parity := long.K/q, long.N-long.K
	streams := long.packetStreams()
	if s.Termination.HasTails() {
		parity -= 2 * long.mostMemory() * (1 + streams)
	}
	whole := parity / periods
	if whole%2 == 1 && whole > q {
		whole-- // Dense masks that differ might have no free position in common.
	}
	long.Rate = design.NewRate(q, q+whole)
	if s.States == "" && s.Component.Feedback == 0 {
		long.Component = design.StandardComponent(min(long.withRoom(streams), standardStreams))
	}
	return long, whole >= 2 && long.circulates()
}

// packetStreams returns the parity streams that each encoder needs for N.
func (s Settings) packetStreams() int {
	if s.Component.Feedback != 0 {
		return len(s.Component.Feedforward)
	}
	return min(max((s.N+s.K-1)/(2*s.K), 1), standardStreams)
}

// packet returns a periodic code with the position added and the known bits taken out.
func (s Settings) packet(d design.Turbo, position int) design.Design {
	if _, n := d.Size(); n != s.N {
		overQ := func(all []design.Mask) (long []design.Mask) {
			for _, m := range all {
				long = append(long, design.Mask(strings.Repeat(string(m), arith.LCM(len(m), s.Q)/len(m))[:s.Q]))
			}
			return long
		}
		d.Masks.Parity, d.Masks.Parity2 = overQ(d.Masks.Parity), overQ(d.Masks.Parity2)
		d.RateMatching = &design.RateMatching{Type: design.MatchSpread, N: s.N, Position: position}
	}
	return s.shortened(d)
}

func (s Settings) shortened(d design.Turbo) design.Design {
	if s.packetK == 0 || s.packetK == s.K {
		return d
	}
	return design.Shortened{Turbo: d, Known: s.K - s.packetK}
}
