package design

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// SystemDoubleBinary is the system of a DoubleBinary.
const SystemDoubleBinary System = "double-binary"

// maxDoubleBinaryK keeps the metrics of a decoder, which has no windows, to 16 MB.
const maxDoubleBinaryK = 65536

// DoubleBinary is a tail-biting turbo code whose encoders take a couple of bits
// in each step, as in DVB-RCS, DVB-RCS2 and IEEE 802.16.
//
// Couple j is A = input bit 2j and B = bit 2j+1. At its time i, encoder 2 reads
// couple Pi(i), with A and B exchanged when i is even. In each step an encoder
// gives two parity bits, Y and W. All input bits are sent.
type DoubleBinary struct {
	// K counts bits, so there are K/2 couples.
	K int
	// States is 8 for the component code of DVB-RCS and IEEE 802.16, and 16 for
	// that of DVB-RCS2.
	States int
	// Interleaver permutes the couples.
	Interleaver Interleaver
	// Y and W choose the parity bits of both encoders, each on its own time. They
	// are cut at the end of the block, so their periods need not divide it. The
	// order is DVB's: all couples, then the pairs Y1 Y2, then the pairs W1 W2.
	Y, W Mask
	// Buffer, when not nil, takes the place of the masks, which are then empty.
	Buffer *SubblockBuffer
}

// SubblockBuffer is the rate matching of IEEE 802.16. Each of the six streams is
// read in the order 2^M*(i mod J) + reverse_M(i/J), without the places beyond its
// end. The buffer holds all A, all B, the pairs Y1 Y2 and the pairs W1 W2, and
// its first N bits are sent.
type SubblockBuffer struct {
	M int `json:"m"`
	J int `json:"j"`
	N int `json:"n"`
}

func (DoubleBinary) sealed() {}

// System returns SystemDoubleBinary.
func (DoubleBinary) System() System { return SystemDoubleBinary }

// Couples returns K/2, the length of each trellis.
func (d DoubleBinary) Couples() int { return d.K / 2 }

// Size returns K and the number of sent bits.
func (d DoubleBinary) Size() (k, n int) {
	if d.Buffer != nil {
		return d.K, d.Buffer.N
	}
	kept := func(m Mask) int { return d.Couples()/len(m)*m.Ones() + m[:d.Couples()%len(m)].Ones() }
	return d.K, d.K + 2*kept(d.Y) + 2*kept(d.W)
}

// Order returns, for each time of encoder 0 (the first) or 1 (the second), the
// input bit that it reads as A. It reads the other bit of that couple as B.
func (d DoubleBinary) Order(encoder int) []int {
	order := d.Interleaver.Permutation(d.Couples())
	for i, couple := range order {
		order[i] = 2 * i
		if encoder == 1 {
			order[i] = 2*couple + 1 - i%2
		}
	}
	return order
}

// Parity returns the place in the mother code of an encoder's Y at time i; its W
// has the next. The mother code has 3K bits, and begins with the input.
func (d DoubleBinary) Parity(encoder, i int) int { return (1+encoder)*d.K + 2*i }

// Sent returns the place in the mother code of each sent bit, in order.
func (d DoubleBinary) Sent() []int {
	if d.Buffer != nil {
		return d.buffered()
	}
	sent := make([]int, d.K, 3*d.K)
	for i := range sent {
		sent[i] = i
	}
	for stream, mask := range []Mask{d.Y, d.W} {
		for i := range d.Couples() {
			if mask.Sends(i) {
				sent = append(sent, d.Parity(0, i)+stream, d.Parity(1, i)+stream)
			}
		}
	}
	return sent
}

func (d DoubleBinary) buffered() []int {
	couples := d.Couples()
	buffer := make([]int, 3*d.K)
	for place, i := range arith.SubblockOrderOf(couples, d.Buffer.M, d.Buffer.J) {
		buffer[place], buffer[couples+place] = 2*i, 2*i+1
		for stream := range 2 {
			pair := buffer[(1+stream)*d.K+2*place:]
			pair[0], pair[1] = d.Parity(0, i)+stream, d.Parity(1, i)+stream
		}
	}
	return buffer[:d.Buffer.N]
}

// ID implements Design. It is hashed as [Turbo.ID] is, from the text
// "double-binary" and then K, States, N, the places of Sent, and Pi.
func (d DoubleBinary) ID() string {
	sent := d.Sent()
	numbers := append([]int{d.K, d.States, len(sent)}, sent...)
	return digest(SystemDoubleBinary, append(numbers, d.Interleaver.Permutation(d.Couples())...))
}

// Validate implements Design.
func (d DoubleBinary) Validate() error {
	if d.K < MinK || d.K > maxDoubleBinaryK || d.K%2 != 0 {
		return bad.Inputf("K=%d is out of range; a double-binary code has an even number of bits from %d to %d",
			d.K, MinK, maxDoubleBinaryK)
	}
	if d.States != 8 && d.States != 16 {
		return bad.Inputf("a double-binary code has 8 or 16 states, not %d", d.States)
	}
	// Without input the register runs through all its states but 0.
	if period := d.States - 1; d.Couples()%period == 0 {
		return bad.Inputf("tail-biting is impossible at K=%d: %d divides its %d couples, "+
			"and %d states then have no circulation state", d.K, period, d.Couples(), d.States)
	}
	// An empty table fits no size, so no other is suggested: it would be in couples.
	if err := d.Interleaver.validate(d.Couples(), sizes{interleavers: []Interleaver{{Table: []int{}}}}); err != nil {
		return bad.Inputf("in the interleaver, whose K is the %d couples: %w", d.Couples(), err)
	}
	if d.Buffer != nil {
		return d.validateBuffer()
	}
	for _, mask := range []Mask{d.Y, d.W} {
		if mask == "" || len(mask) > MaxPeriod || strings.Trim(string(mask), "01") != "" {
			return bad.Inputf("masks y and w are %q and %q; each has 1 to %d digits, 1 (sent) or 0 (punctured)",
				string(d.Y), string(d.W), MaxPeriod)
		}
	}
	if _, n := d.Size(); n == d.K {
		return bad.Inputf("masks y and w send no parity bit in %d couples", d.Couples())
	}
	return nil
}

func (d DoubleBinary) validateBuffer() error {
	const maxM = 16
	b, couples := d.Buffer, d.Couples()
	switch {
	case d.Y != "" || d.W != "":
		return bad.Inputf("a double-binary code has masks or rate matching, not both")
	case b.M < 0 || b.M > maxM || b.J < 1 || b.J > couples || b.J<<b.M < couples || b.J<<b.M > 2*couples:
		return bad.Inputf("the sub-block interleaver has m=%d and j=%d; j*2^m must be %d to %d",
			b.M, b.J, couples, 2*couples)
	case b.N <= d.K || b.N > 3*d.K:
		return bad.Inputf("rate matching to N=%d is out of range; N must be %d to %d for K=%d, so the rate is at least 1/3",
			b.N, d.K+1, 3*d.K, d.K)
	}
	return nil
}

// doubleBinaryFields is what a design file says of a DoubleBinary, after its header.
type doubleBinaryFields struct {
	States      *int            `json:"states"`
	Interleaver *Interleaver    `json:"interleaver"`
	Masks       *coupleMasks    `json:"masks,omitempty"`
	Buffer      *SubblockBuffer `json:"rate_matching,omitempty"`
}

type coupleMasks struct {
	Y Mask `json:"y"`
	W Mask `json:"w"`
}

// UnmarshalJSON refuses unknown fields.
func (m *coupleMasks) UnmarshalJSON(data []byte) error {
	type plain coupleMasks
	return decodeStrict(data, (*plain)(m))
}

// UnmarshalJSON refuses unknown fields.
func (b *SubblockBuffer) UnmarshalJSON(data []byte) error {
	type plain SubblockBuffer
	return decodeStrict(data, (*plain)(b))
}

// MarshalJSON implements Design. It fails on an invalid design.
func (d DoubleBinary) MarshalJSON() ([]byte, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	il := d.Interleaver
	if il.IsARP() {
		il = il.reduced(d.Couples())
	}
	fields := doubleBinaryFields{States: &d.States, Interleaver: &il, Buffer: d.Buffer}
	if d.Buffer == nil {
		fields.Masks = &coupleMasks{d.Y, d.W}
	}
	return json.Marshal(struct {
		header
		doubleBinaryFields
	}{headerOf(d), fields})
}

func parseDoubleBinary(data []byte) (DoubleBinary, error) {
	var file struct {
		K int `json:"k"`
		doubleBinaryFields
	}
	if err := decode(data, &file); err != nil {
		return DoubleBinary{}, err
	}
	if file.States == nil || file.Interleaver == nil {
		return DoubleBinary{}, bad.Inputf(`the design file of a double-binary code needs "states" and "interleaver"`)
	}
	d := DoubleBinary{K: file.K, States: *file.States, Interleaver: *file.Interleaver, Buffer: file.Buffer}
	if file.Masks != nil || file.Buffer == nil {
		masks := cmp.Or(file.Masks, &coupleMasks{"1", "1"})
		d.Y, d.W = masks.Y, masks.W
	}
	return d, nil
}
