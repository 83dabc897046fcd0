package design

import (
	"math/bits"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// Matching names a way to reach a length that periodic masks cannot.
type Matching string

const (
	// MatchLTE is the circular buffer of TS 36.212 section 5.1.4.1, for the
	// unpunctured rate-1/3 code with its 12 tail bits.
	MatchLTE Matching = "lte"
	// MatchSpread sends what the masks do, and one more position of a
	// parity mask in evenly spread periods, alternating between the encoders.
	// It gives rates in steps of one bit.
	MatchSpread Matching = "spread"
)

// maxRepetition bounds N/K under rate matching.
const maxRepetition = 32

// maxRepetitionLTE does so for the circular buffer, which NB-IoT reads many times over.
// A bit is then sent at most 86 times, which the distance engines hold in a byte.
const maxRepetitionLTE = 256

// RateMatching sends exactly N bits.
type RateMatching struct {
	Type Matching `json:"type"`
	N    int      `json:"n"`
	// RV is the redundancy version of MatchLTE, 0 to 3.
	RV int `json:"rv,omitempty"`
	// Position is the place that MatchSpread adds, counted through the parity masks in turn.
	Position int `json:"position,omitempty"`
	// Start is the place in the buffer of MatchQCTC at which sending begins.
	Start int `json:"start,omitempty"`
}

func (r RateMatching) validate(t Turbo) error {
	most := maxRepetition * t.K
	if r.Type == MatchLTE {
		most = min(maxRepetitionLTE*t.K, maxRepetition*MaxK)
	}
	if r.N < 1 || r.N > most {
		return bad.Inputf("rate matching to N=%d is out of range; N must be 1 to %d for K=%d", r.N, most, t.K)
	}
	switch r.Type {
	case MatchLTE:
		if t.Layout() != (Layout{K: t.K, Parities: 1, Tail: 3}) || t.Masks.Rate() != (Rate{1, 3}) {
			return bad.Inputf("LTE rate matching needs the unpunctured rate-1/3 code of memory 3 with termination %s",
				Tails)
		}
		if r.RV < 0 || r.RV > 3 {
			return bad.Inputf("redundancy version %d is unknown; LTE has 0 to 3", r.RV)
		}
		return nil
	case MatchSpread:
		return r.validateSpread(t)
	case MatchQCTC:
		return r.validateQCTC(t)
	}
	return bad.Inputf("rate matching %q is unknown; use %s, %s or %s", r.Type, MatchLTE, MatchSpread, MatchQCTC)
}

func (r RateMatching) validateSpread(t Turbo) error {
	period, streams := len(t.Masks.Parity[0]), len(t.Masks.Parity)
	stream := min(max(r.Position/period, 0), streams-1)
	first, second := t.Masks.Of(0)[stream], t.Masks.Of(1)[stream]
	if len(first) != period || len(second) != period || t.K%period != 0 {
		return bad.Inputf("spread rate matching needs parity masks of one length that divides K=%d; "+
			"they have %d, %d and %d digits", t.K, period, len(first), len(second))
	}
	if r.Position < 0 || r.Position >= streams*period || first.Sends(r.Position) || second.Sends(r.Position) {
		return bad.Inputf("spread rate matching adds position %d, which is not a punctured place of parity mask %s",
			r.Position, first)
	}
	if least := t.maskedSize(); r.N < least || r.N > least+2*t.K/period {
		return bad.Inputf("spread rate matching reaches N=%d to %d with these masks, not %d",
			least, least+2*t.K/period, r.N)
	}
	return nil
}

func (r RateMatching) sent(t Turbo) []int {
	if r.Type == MatchLTE {
		return lteSelect(t.masked(nil), r.N, r.RV)
	}
	if r.Type == MatchQCTC {
		return qctcSelect(t.Layout(), r.Start, r.N)
	}
	period := len(t.Masks.Parity[0])
	periods, added := t.K/period, r.N-t.maskedSize()
	extra := make(map[int]bool, added)
	for j := range added {
		// Two bits that share an encoder are 2*periods/added >= 1 periods apart.
		extra[t.Layout().Parity(j%2, r.Position/period, j*periods/added*period+r.Position%period)] = true
	}
	return t.masked(extra)
}

// lteSelect reads n bits from LTE's circular buffer. The coded bits come
// interlaced as d0[0], d1[0], d2[0], d0[1], ..., with the tail bits in place.
func lteSelect(coded []int, n, rv int) []int {
	const columns, dummy = 32, -1
	length := len(coded) / 3
	rows := (length + columns - 1) / columns
	size := rows * columns
	// The sub-block interleaver writes rows, dummies first, and reads the
	// columns in bit-reversed order; the third stream is offset by one.
	read := func(stream, i int) int {
		column := int(bits.Reverse8(uint8(i/rows)) >> 3)
		at := (column+columns*(i%rows)+stream/2)%size - (size - length)
		if at < 0 {
			return dummy
		}
		return coded[3*at+stream]
	}
	buffer := make([]int, 3*size)
	for i := range size {
		buffer[i], buffer[size+2*i], buffer[size+2*i+1] = read(0, i), read(1, i), read(2, i)
	}
	sent := make([]int, 0, n)
	for i := rows * (24*rv + 2); len(sent) < n; i++ {
		if bit := buffer[i%len(buffer)]; bit != dummy {
			sent = append(sent, bit)
		}
	}
	return sent
}
