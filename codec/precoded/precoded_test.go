package precoded_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/precoded"
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/sim"
)

func code(k int, y design.Mask, rho, phi float64) design.Precoded {
	r := rand.New(rand.NewPCG(uint64(k), 1))
	return design.Precoded{
		Turbo: design.Turbo{K: k, Component: design.StandardComponent(1), Termination: design.TailBiting,
			Interleaver: design.Interleaver{Table: r.Perm(k)}, Masks: design.Masks{X: "1", Parity: []design.Mask{y}}},
		Precoder: design.Precoder{Rho: rho, Phi: phi, Interleaver: design.Interleaver{Table: r.Perm(k)}},
	}
}

func variants() map[string]design.Precoded {
	tails, repeated, wide := code(56, "10", 0.3, 1), code(40, "1", 0.5, 0.5), code(64, "1", 1, 0.2)
	tails.Turbo.Termination, repeated.Turbo.Termination = design.Tails, design.Tails
	repeated.Turbo.RateMatching = &design.RateMatching{Type: design.MatchLTE, N: 200}
	wide.Turbo.Component = design.Component{Feedback: 0o23, Feedforward: []design.Polynomial{0o35, 0o27}}
	wide.Turbo.Masks = design.Masks{X: "1110", Parity: []design.Mask{"1", "10"}, Parity2: []design.Mask{"01", "1"}}
	return map[string]design.Precoded{"hybrid": code(96, "1000", 1, 0.1), "short": code(16, "1", 1, 1), "tails": tails, "repeated": repeated, "wide": wide}
}

func batch(k int) []codec.Bits {
	r, data := rand.New(rand.NewPCG(5, 5)), make([]codec.Bits, k)
	for i := range data {
		data[i] = codec.Bits(r.Uint32())
	}
	return data
}

func TestEncoderFollowsTheDefinition(t *testing.T) {
	// Positions 1, 3, 5, ... are selected, and 3, 7, 11, 15 are replaced.
	d := code(16, "1", 0.5, 0.5)
	data := []byte{1, 1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0}
	w := []byte{1, 1, 0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 1}
	u := make([]byte, 16)
	for i, from := range d.Precoder.Interleaver.Table {
		u[i] = w[from]
	}
	got, want := make([]byte, 48), make([]byte, 48)
	inner, _ := turbo.NewEncoder(d.Turbo)
	inner.Encode(want, u)
	for i, bit := range data {
		want[3*i] = bit
	}
	encoder, _ := precoded.NewEncoder(d)
	if encoder.Encode(got, data); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBatchEncoderAgreesWithThePlainOne(t *testing.T) {
	for name, d := range variants() {
		k, n := d.Size()
		c, err := precoded.NewCodec(d, codec.Options{})
		if err != nil {
			t.Fatal(name, err)
		}
		data, sent := batch(k), make([]codec.Bits, n)
		c.Encode(sent, data)
		plain, _ := precoded.NewEncoder(d)
		frame, got, want := make([]byte, k), make([]byte, n), make([]byte, n)
		for lane := range codec.Lanes {
			codec.Unpack(frame, data, lane)
			codec.Unpack(got, sent, lane)
			if plain.Encode(want, frame); !slices.Equal(got, want) {
				t.Fatalf("%s, lane %d differs", name, lane)
			}
		}
	}
}

func TestDecodersCorrectAWrongBit(t *testing.T) {
	for name, d := range variants() {
		for _, o := range []codec.Options{{}, {Algorithm: codec.LogMAP}, {Stop: codec.StopAgreement}, {Uniform: true}, {Uniform: true, Algorithm: codec.LogMAP}} {
			for _, strength := range []codec.LLR{3 * codec.Unit, codec.MaxLLR} {
				k, n := d.Size()
				c, _ := precoded.NewCodec(d, o)
				data, sent, decided, llr := batch(k), make([]codec.Bits, n), make([]codec.Bits, k), make([]codec.Soft, n)
				c.Encode(sent, data)
				for i, word := range sent {
					for lane := range codec.Lanes {
						if llr[i][lane] = strength * (1 - 2*codec.LLR(word>>lane&1)); i == 2*lane {
							llr[i][lane] = -codec.Unit * (llr[i][lane] / strength)
						}
					}
				}
				if c.Decode(decided, llr); !slices.Equal(decided, data) {
					t.Errorf("%s, %+v, LLR %d: wrong decisions", name, o, strength)
				}
			}
		}
	}
}

func measure(t testing.TB, d design.Design, o codec.Options, ebn0 float64, limit sim.Limit) sim.Point {
	t.Helper()
	s, err := sim.New(d, sim.Settings{Options: o})
	if err != nil {
		t.Fatal(err)
	}
	p, err := s.Extend(t.Context(), ebn0, limit)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// The rates come from a Log-MAP decoder that shares no code with this module,
// with 60 block errors each, so they are known to a quarter.
func TestUniformInterleavingMatchesAnIndependentDecoder(t *testing.T) {
	for _, c := range []struct{ rho, phi, ebn0, bler float64 }{{1, 0, 2.55, 0.35}, {0.11, 1, 2.55, 0.24}, {1, 0.04, 2.55, 0.55}, {1, 0.1, 3, 0.22}} {
		p := measure(t, code(1504, "10000000", c.rho, c.phi), codec.Options{Algorithm: codec.LogMAP, Stop: codec.StopGenie, Uniform: true}, c.ebn0, sim.Limit{Errors: 1000, Frames: 96})
		if p.High < 0.8*c.bler || p.Low > 1.25*c.bler {
			t.Errorf("%+v: got %.3f", c, p.BLER)
		}
	}
}

func TestNoPrecodingDecodesAsTheTurboCode(t *testing.T) {
	d := code(200, "10", 1, 0).Turbo
	limit := sim.Limit{Errors: 4000, Frames: 4000}
	want := measure(t, d, codec.Options{}, 1.5, limit).BlockErrors
	if got := measure(t, design.Unprecoded(d), codec.Options{Iterations: 8}, 1.5, limit).BlockErrors; want < 200 || max(got-want, want-got) > want/20 {
		t.Errorf("%d block errors, and %d from the turbo decoder on the same noise", got, want)
	}
}

func TestStoppingRulesLoseLittle(t *testing.T) {
	d, limit := code(400, "1000", 1, 0.04), sim.Limit{Errors: 1600, Frames: 1600}
	want := measure(t, d, codec.Options{CRC: "24a"}, 2.4, limit).BlockErrors
	for _, stop := range []codec.Stop{codec.StopAgreement, codec.StopCRC, codec.StopGenie} {
		if got := measure(t, d, codec.Options{CRC: "24a", Stop: stop}, 2.4, limit).BlockErrors; want < 50 || got > want+want/20 || got < want*3/4 {
			t.Errorf("%s: %d block errors, and %d without stopping", stop, got, want)
		}
	}
}

func TestForeignOptionsAreRefused(t *testing.T) {
	for _, o := range []codec.Options{{OSD: 1}, {LLRBits: 6}, {Algorithm: codec.MaxLog}, {Stop: codec.StopCRC}, {Iterations: -1}} {
		if _, err := precoded.NewCodec(code(16, "1", 1, 1), o); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	for _, algorithm := range []codec.Algorithm{codec.Fixed, codec.LogMAP} {
		b.Run(fmt.Sprint(algorithm), func(b *testing.B) {
			c, _ := precoded.NewCodec(code(1504, "10000000", 1, 0.04), codec.Options{Algorithm: algorithm})
			k, n := c.Size()
			decided, llr := make([]codec.Bits, k), make([]codec.Soft, n)
			for b.Loop() {
				c.Decode(decided, llr)
			}
			b.ReportMetric(float64(b.N*k*codec.Lanes)/b.Elapsed().Seconds()/1e6, "Mb/s")
		})
	}
}
