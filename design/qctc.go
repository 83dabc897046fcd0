package design

import (
	"encoding/json"

	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// SystemQCTC is the system of a QCTC.
const SystemQCTC System = "qctc"

// MatchQCTC is the circular buffer of a QCTC, for an unpunctured rate-1/5 code.
const MatchQCTC Matching = "qctc"

// QCTC is one sub-packet of a quasi-complementary turbo code (Kim, Ha and Kim,
// for cdma2000 1xEV-DV): N consecutive bits of a circular buffer, from Start.
//
// The buffer holds the five streams of a rate-1/5 turbo code, each after a
// sub-block interleaver: X, then Y0 and Y0' in turn, then Y1 and Y1' in turn.
// With Tails each stream ends in the tail steps of encoder 1 and of encoder 2;
// the streams of the encoder that stands still repeat the input bit.
type QCTC struct {
	K           int
	Component   Component // with two feedforward polynomials
	Termination Termination
	Interleaver Interleaver
	Start, N    int
}

// Turbo returns the same code as a rate-matched turbo code.
func (q QCTC) Turbo() Turbo {
	return Turbo{q.K, q.Component, q.Termination, q.Interleaver, Masks{X: "1", Parity: []Mask{"1", "1"}},
		&RateMatching{Type: MatchQCTC, N: q.N, Start: q.Start}}
}

// BufferSize returns the number of bits in the circular buffer.
func (q QCTC) BufferSize() int { return qctcBufferSize(q.Turbo().Layout()) }

func (QCTC) sealed() {}

// System returns SystemQCTC.
func (QCTC) System() System { return SystemQCTC }

// Size returns K and N.
func (q QCTC) Size() (k, n int) { return q.K, q.N }

// ID implements Design. It is that of Turbo, which sends the same bits.
func (q QCTC) ID() string { return q.Turbo().ID() }

// Validate implements Design.
func (q QCTC) Validate() error {
	if n := len(q.Component.Feedforward); n != 2 {
		return bad.Inputf("a QCTC is cut from a rate-1/5 code, which has 2 feedforward polynomials, not %d", n)
	}
	return q.Turbo().Validate()
}

func (r RateMatching) validateQCTC(t Turbo) error {
	if t.Layout().Parities != 2 || t.Masks.Rate() != (Rate{1, 5}) {
		return bad.Inputf("QCTC rate matching needs the unpunctured rate-1/5 code")
	}
	if size := qctcBufferSize(t.Layout()); r.Start < 0 || r.Start >= size {
		return bad.Inputf("the sub-packet starts at %d, outside the circular buffer; the start must be 0 to %d",
			r.Start, size-1)
	}
	return nil
}

func qctcBufferSize(l Layout) int { return 5 * (l.K + 2*l.Tail) }

// qctcSelect reads n bits from the circular buffer.
func qctcSelect(l Layout, start, n int) []int {
	length := l.K + 2*l.Tail
	systematic := func(i int) int {
		if i < l.K {
			return i
		}
		return l.TailInput((i-l.K)/l.Tail, (i-l.K)%l.Tail)
	}
	parity := func(encoder, stream, i int) int {
		switch {
		case i < l.K:
			return l.Parity(encoder, stream, i)
		case (i-l.K)/l.Tail == encoder:
			return l.Parity(encoder, stream, i-encoder*l.Tail)
		}
		return systematic(i)
	}
	order, sent := arith.SubblockOrder(length), make([]int, n)
	for j := range sent {
		if at := (start+j)%(5*length) - length; at < 0 {
			sent[j] = systematic(order[at+length])
		} else {
			sent[j] = parity(at%2, at/(2*length), order[at/2%length])
		}
	}
	return sent
}

// qctcFields is what a design file says of a QCTC after its header, whose "n"
// is the length of the sub-packet.
type qctcFields struct {
	Feedback    Polynomial   `json:"feedback"`
	Feedforward []Polynomial `json:"feedforward"`
	Termination Termination  `json:"termination"`
	Interleaver *Interleaver `json:"interleaver"`
	Start       int          `json:"start"`
}

// MarshalJSON implements Design. It fails on an invalid design.
func (q QCTC) MarshalJSON() ([]byte, error) {
	if err := q.Validate(); err != nil {
		return nil, err
	}
	f := q.Turbo().fields()
	return json.Marshal(struct {
		header
		qctcFields
	}{headerOf(q), qctcFields{f.Feedback, f.Feedforward, f.Termination, f.Interleaver, q.Start}})
}

func parseQCTC(data []byte) (QCTC, error) {
	var file struct {
		K int `json:"k"`
		N int `json:"n"`
		qctcFields
	}
	if err := decode(data, &file); err != nil {
		return QCTC{}, err
	}
	if file.N == 0 {
		return QCTC{}, bad.Inputf(`the design file of a QCTC needs "n", the length of the sub-packet`)
	}
	t, err := turboFields{Feedback: file.Feedback, Feedforward: file.Feedforward, Termination: file.Termination,
		Interleaver: file.Interleaver, Masks: Masks{Parity: []Mask{"1", "1"}}}.turbo(file.K)
	return QCTC{t.K, t.Component, t.Termination, t.Interleaver, file.Start, file.N}, err
}
