package shortened_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/shortened"
	"github.com/arpsearch/arpsearch/design"
)

var prime = design.Shortened{Known: 5, Turbo: design.Turbo{
	K: 48, Component: design.StandardComponent(1), Termination: design.TailBiting,
	Interleaver:  design.Interleaver{P: 17, S: []int{7, 5, 43, 9, 15, 13, 35, 1}},
	Masks:        design.Masks{X: "11111110", Parity: []design.Mask{"11011010"}},
	RateMatching: &design.RateMatching{Type: design.MatchSpread, N: 107, Position: 2},
}}

func TestABatchIsEncodedAsThePlainTwinDoesAndDecodedDespiteErasures(t *testing.T) {
	plain, err := shortened.NewEncoder(prime)
	if err != nil {
		t.Fatal(err)
	}
	for _, o := range []codec.Options{{}, {Algorithm: codec.LogMAP, Stop: codec.StopAgreement}} {
		c, err := shortened.NewCodec(prime, o)
		if err != nil {
			t.Fatal(err)
		}
		k, n := c.Size()
		if k != 43 || n != 102 {
			t.Fatalf("the size is %d, %d", k, n)
		}
		random := rand.New(rand.NewPCG(1, 2))
		input, sent, llr := make([]codec.Bits, k), make([]codec.Bits, n), make([]codec.Soft, n)
		for i := range input {
			input[i] = codec.Bits(random.Uint32())
		}
		c.Encode(sent, input)
		for lane := range codec.Lanes {
			frame, got, want := make([]byte, k), make([]byte, n), make([]byte, n)
			codec.Unpack(frame, input, lane)
			codec.Unpack(got, sent, lane)
			if plain.Encode(want, frame); !bytes.Equal(got, want) {
				t.Fatalf("lane %d is sent as %v, not %v", lane, got, want)
			}
			for i, bit := range got {
				if (i+lane)%5 != 0 {
					llr[i][lane] = codec.Quantize(3 - 6*float64(bit))
				}
			}
		}
		decided := make([]codec.Bits, k)
		if c.Decode(decided, llr); !slices.Equal(decided, input) {
			t.Errorf("%+v decodes %v as %v", o, input, decided)
		}
	}
	if _, err := shortened.NewCodec(prime, codec.Options{CRC: "8"}); err == nil {
		t.Error("a CRC was taken, which the known bits would spoil")
	}
}
