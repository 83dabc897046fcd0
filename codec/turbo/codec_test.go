package turbo

import (
	"encoding/json"
	"math"
	"math/bits"
	"os"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/rng"
)

func lte(k, f1, f2 int) design.Turbo {
	return design.Turbo{K: k, Component: design.StandardComponent(1), Termination: design.Tails,
		Interleaver: design.QPP(k, f1, f2), Masks: design.Masks{X: "1", Parity: []design.Mask{"1"}}}
}

// assorted returns codes of every memory and termination, with streams that
// are punctured, repeated and never sent.
func assorted() (designs []design.Turbo) {
	for i, c := range []struct {
		feedback    design.Polynomial
		feedforward []design.Polynomial
		masks       design.Masks
	}{
		{0o13, []design.Polynomial{0o15}, design.Masks{X: "1", Parity: []design.Mask{"1"}}},
		{0o13, []design.Polynomial{0o15, 0o17}, design.Masks{X: "1", Parity: []design.Mask{"1", "1"}}},
		{0o13, []design.Polynomial{0o15, 0o17}, design.Masks{X: "1", Parity: []design.Mask{"0", "1"}}},
		{0o13, design.StandardComponent(6).Feedforward, design.Masks{X: "0", Parity: slices.Repeat([]design.Mask{"1"}, 6)}},
		{0o7, []design.Polynomial{0o5}, design.Masks{X: "1", Parity: []design.Mask{"1"}}},
		{0o23, []design.Polynomial{0o35, 0o12}, design.Masks{X: "1", Parity: []design.Mask{"1", "0"}, Parity2: []design.Mask{"1", "1"}}},
	} {
		for _, k := range []int{16, 23, 40} {
			for _, end := range []design.Termination{design.TailBiting, design.Tails} {
				designs = append(designs, design.Turbo{K: k, Component: design.Component{Feedback: c.feedback, Feedforward: c.feedforward},
					Termination: end, Interleaver: design.Interleaver{Table: rng.New(uint64(i)).Perm(k)}, Masks: c.masks})
			}
		}
	}
	punctured, repeated := lte(40, 3, 10), lte(40, 3, 10)
	punctured.Masks.Parity, repeated.RateMatching = []design.Mask{"10"}, &design.RateMatching{Type: design.MatchLTE, N: 300, RV: 2}
	return append(designs, punctured, repeated)
}

func newCodec(t *testing.T, d design.Turbo, o codec.Options) *Codec {
	t.Helper()
	c, err := NewCodec(d, o)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// batch is random frames with their LLRs.
type batch struct {
	input, sent []codec.Bits
	llr         []codec.Soft
}

func transmit(c *Codec, o codec.Options, ebn0 float64, key uint64) batch {
	b := batch{make([]codec.Bits, c.k), make([]codec.Bits, c.n), make([]codec.Soft, c.n)}
	var source rng.Vector
	source.Seed(rng.Key(key, 0))
	source.Bits(b.input)
	if check := iterative.CRCOf(o); check != nil {
		check.Attach(b.input)
	}
	c.Encode(b.sent, b.input)
	channel.New(channel.BPSK, channel.AWGN, c.n).Transmit(b.llr, b.sent, ebn0+10*math.Log10(float64(c.k)/float64(c.n)), rng.Key(key, 1))
	return b
}

func decode(c *Codec, llr []codec.Soft) []codec.Bits {
	decided := make([]codec.Bits, c.k)
	c.Decode(decided, llr)
	return decided
}

func TestSlicedEncoderEqualsThePlainOne(t *testing.T) {
	for _, d := range assorted() {
		c := newCodec(t, d, codec.Options{})
		plain, _ := NewEncoder(d)
		b, input, got, want := transmit(c, codec.Options{}, 0, 1), make([]byte, c.k), make([]byte, c.n), make([]byte, c.n)
		for lane := range codec.Lanes {
			codec.Unpack(input, b.input, lane)
			codec.Unpack(got, b.sent, lane)
			if plain.Encode(want, input); !slices.Equal(got, want) {
				t.Fatalf("%+v: lane %d is %v, want %v", d, lane, got, want)
			}
		}
	}
}

func TestNoErrorsWithoutNoise(t *testing.T) {
	for _, d := range assorted() {
		for _, o := range []codec.Options{{}, {Scale: 1, Iterations: 20}, {LLRBits: 5}, {Algorithm: codec.MaxLog}, {Algorithm: codec.LogMAP}, {OSD: 1}, {List: 4, CRC: "8"}} {
			c := newCodec(t, d, o)
			for _, ebn0 := range []float64{15, 90} {
				if b := transmit(c, o, ebn0, 2); !slices.Equal(decode(c, b.llr), b.input) {
					t.Fatalf("%+v with %+v errs at %g dB", d, o, ebn0)
				}
			}
		}
	}
}

// recorder is a feed that keeps each frame's result.
type recorder struct {
	batches    []batch
	next       int
	decided    map[int][]byte
	iterations int
}

func (r *recorder) Next() []codec.Soft {
	if r.next++; r.next > len(r.batches) {
		return nil
	}
	return r.batches[r.next-1].llr
}

func lane(bits []codec.Bits, l int) []byte {
	frame := make([]byte, len(bits))
	codec.Unpack(frame, bits, l)
	return frame
}

func (*recorder) Correct(int, []codec.Bits, int) bool { return false }

func (r *recorder) Done(frame int, decided []codec.Bits, l, iterations int) {
	r.decided[frame], r.iterations = lane(decided, l), r.iterations+iterations
}

func TestRefillingChangesNoFrame(t *testing.T) {
	for _, d := range assorted() {
		for _, o := range []codec.Options{{Stop: codec.StopAgreement}, {Stop: codec.StopCRC, CRC: "8"}, {Stop: codec.StopAgreement, Algorithm: codec.MaxLog},
			{Stop: codec.StopAgreement, Window: 8, Parallelism: 2 - d.K%2}, {Stop: codec.StopAgreement, Window: 9, Training: 12}} {
			c, feed := newCodec(t, d, o), &recorder{decided: map[int][]byte{}}
			for key := range uint64(5) {
				feed.batches = append(feed.batches, transmit(c, o, 1, key))
			}
			c.Stream(feed)
			if frames := 5 * codec.Lanes; len(feed.decided) != frames || feed.iterations <= frames || feed.iterations >= 8*frames {
				t.Fatalf("%+v: %d frames in %d iterations", d, len(feed.decided), feed.iterations)
			}
			for i, b := range feed.batches {
				alone := decode(newCodec(t, d, o), b.llr)
				for l := range codec.Lanes {
					if !slices.Equal(lane(alone, l), feed.decided[i*codec.Lanes+l]) {
						t.Fatalf("%+v with %+v: frame %d differs when streamed", d, o, i*codec.Lanes+l)
					}
				}
			}
		}
	}
}

// With no scaling and LLRs on its grid, the fixed decoder rounds nothing.
func TestFixedEqualsFloatWhereNothingIsRounded(t *testing.T) {
	for _, d := range assorted() {
		fixed := newCodec(t, d, codec.Options{Scale: 1, Iterations: 2, LLRStep: 1})
		float := newCodec(t, d, codec.Options{Scale: 1, Iterations: 2, Algorithm: codec.MaxLog})
		b := transmit(fixed, codec.Options{}, -1, 3)
		for i := range b.llr {
			for l := range codec.Lanes {
				b.llr[i][l] &^= codec.Unit - 1
			}
		}
		if got := decode(fixed, b.llr); !slices.Equal(got, decode(float, b.llr)) || slices.Equal(got, b.input) {
			t.Fatalf("%+v: the decoders differ, or had nothing to get wrong", d)
		}
	}
}

func TestVectorFloatsEqualTheScalarDecoder(t *testing.T) {
	for _, algorithm := range []codec.Algorithm{codec.MaxLog, codec.LogMAP} {
		frames, different, wrong := 0, 0, 0
		for i, d := range assorted() {
			o, _ := Defaults(d, codec.Options{Algorithm: algorithm, Iterations: 4, Stop: codec.StopAgreement, EqualStart: i%3 == 0})
			c := newCodec(t, d, o)
			b := transmit(c, o, 0, 4)
			got, want := decode(c, b.llr), make([]codec.Bits, c.k)
			c.stream = newScalarDecoder(d, o).stream
			c.Decode(want, b.llr)
			frames, different, wrong = frames+codec.Lanes, different+bits.OnesCount16(kernel.Differing(got, want)), wrong+bits.OnesCount16(kernel.Differing(got, b.input))
		}
		// Rounding may tip a posterior that is next to zero.
		if different > frames/100 || wrong < frames/5 {
			t.Errorf("%s: of %d frames %d differ and %d are wrong", algorithm, frames, different, wrong)
		}
	}
}

func TestDecodingAllocatesNothing(t *testing.T) {
	c := newCodec(t, lte(40, 3, 10), codec.Options{Stop: codec.StopAgreement})
	b := transmit(c, codec.Options{}, 1, 1)
	if n := testing.AllocsPerRun(3, func() { c.Encode(b.sent, b.input); c.Decode(b.input, b.llr) }); n != 0 {
		t.Errorf("%v allocations a batch", n)
	}
}

func TestLTEEqualsOutsideVectors(t *testing.T) {
	data, err := os.ReadFile("../../../shared/reference/lte_vectors.json")
	if err != nil {
		t.Skip(err)
	}
	var file struct {
		Vectors []struct {
			K, F1, F2         int
			Input, D0, D1, D2 string
			Matching          []struct {
				N    int    `json:"E"`
				RV   int    `json:"rv"`
				Bits string `json:"e"`
			} `json:"rate_matching"`
		}
	}
	if err := json.Unmarshal(data, &file); err != nil || len(file.Vectors) == 0 {
		t.Fatal(err)
	}
	encode := func(d design.Turbo, text string) string {
		c := newCodec(t, d, codec.Options{})
		input, sent := make([]codec.Bits, c.k), make([]codec.Bits, c.n)
		codec.Pack(input, 9, []byte(text))
		c.Encode(sent, input)
		digits := lane(sent, 9)
		for i := range digits {
			digits[i] += '0'
		}
		return string(digits)
	}
	for _, v := range file.Vectors {
		d := lte(v.K, v.F1, v.F2)
		var want []byte
		for i := range v.D0 {
			want = append(want, v.D0[i], v.D1[i], v.D2[i])
		}
		if encode(d, v.Input) != string(want) || len(v.Matching) == 0 {
			t.Errorf("K=%d: the encoder differs", v.K)
		}
		for _, m := range v.Matching {
			if d.RateMatching = (&design.RateMatching{Type: design.MatchLTE, N: m.N, RV: m.RV}); encode(d, v.Input) != m.Bits {
				t.Errorf("K=%d, N=%d, rv %d: the rate matcher differs", v.K, m.N, m.RV)
			}
		}
		t.Logf("K=%d: %d rate matchings", v.K, len(v.Matching))
	}
}
