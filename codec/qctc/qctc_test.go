package qctc_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/published"
)

func named(t *testing.T, name string) design.Design {
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return code.Design
}

func planOf(t *testing.T, name string, mode qctc.Mode, lengths ...int) qctc.Plan {
	codes, _ := published.Table("r1-167414")
	var relatives []design.Turbo
	for _, code := range codes {
		relatives = append(relatives, code.Design.(design.Turbo))
	}
	p, err := qctc.NewPlan(named(t, name), relatives, mode, lengths)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestStarts(t *testing.T) {
	for _, test := range []struct {
		mode   qctc.Mode
		length int
		want   []int
	}{
		{qctc.SSPM, 3840, []int{0, 3840, 7680, 11520, 0}},
		{qctc.FSPM, 3840, []int{0, 3840, 7680, 11520, 11520}},
		{qctc.FSPMCircular, 3840, []int{0, 3840, 7680, 11520, 0}},
		{qctc.SSPM, 6144, []int{0, 6144, 12288, 3072, 9216}},
		{qctc.FSPM, 6144, []int{0, 7680, 11520, 3840, 11520}},
		{qctc.FSPM, 5761, []int{0, 3840, 7680, 11520, 3840}}, // ties take the lower start
		{qctc.PCCM, 3840, []int{0, 0, 0, 0, 0}},
	} {
		for i, s := range planOf(t, "qctc:3072:4/5", test.mode, slices.Repeat([]int{test.length}, 5)...).SubPackets {
			if s.Start != test.want[i] {
				t.Errorf("%+v: sub-packet %d starts at %d", test, i, s.Start)
			}
		}
	}
}

// encode returns the block of a fixed input.
func encode(t *testing.T, d design.Design) []codec.Bits {
	if q, ok := d.(design.QCTC); ok {
		d = q.Turbo()
	}
	encoder, err := turbo.NewEncoder(d.(design.Turbo))
	if err != nil {
		t.Fatal(err)
	}
	k, n := d.Size()
	random, input, sent, block := rand.New(rand.NewPCG(1, 1)), make([]byte, k), make([]byte, n), make([]codec.Bits, n)
	for lane := range codec.Lanes {
		for i := range input {
			input[i] = byte(random.IntN(2))
		}
		encoder.Encode(sent, input)
		codec.Pack(block, lane, sent)
	}
	return block
}

func subPacket(t *testing.T, p qctc.Plan, i int) []codec.Bits {
	sent := make([]codec.Bits, p.SubPackets[i].Length)
	p.Select(sent, encode(t, p.Mother), i)
	return sent
}

func TestSubPacketsAreTheNamedCodes(t *testing.T) {
	for _, names := range [][]string{
		{"lte:104:1/2", "lte:104:1/2:rv2", "lte:104:1/2:rv3", "lte:104:1/2:rv1", "lte:104:1/2"},
		{"lte:40:1/4:rv3", "lte:40:1/4:rv1"},
		{"qctc:56:2/7", "qctc:56:2/7:start196", "qctc:56:2/7:start82"},
		{"qctc:40:1/7:start3", "qctc:40:1/7:start83"},
		{"r1-167414:96:4/5"},
	} {
		p := planOf(t, names[0], "", make([]int, len(names))...)
		for i, name := range names {
			if !slices.Equal(subPacket(t, p, i), encode(t, named(t, name))) {
				t.Errorf("sub-packet %d of %s is not %s", i, names[0], name)
			}
		}
	}
}

func TestAFamilyPassesThroughItsMembers(t *testing.T) {
	p := planOf(t, "r1-167414:96:8/9", qctc.SSPM, 0)
	for _, rate := range []string{"4/5", "2/3", "1/2", "1/3", "1/5"} {
		want := encode(t, named(t, "r1-167414:96:"+rate))
		got := subPacket(t, planOf(t, "r1-167414:96:8/9", qctc.SSPM, len(want)), 0)
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) {
			t.Errorf("the first %d bits are not the code of rate %s", len(want), rate)
		}
	}
	if len(p.Buffer) != 5*96 || p.Family[len(p.Family)-1] != design.NewRate(1, 5) {
		t.Errorf("a buffer of %d bits for the family %v", len(p.Buffer), p.Family)
	}
}

func TestSequentialEnergyDiffersByAtMostOne(t *testing.T) {
	// Sub-packets of rates 1/7, 2/7 and 4/7 make 490 bits, on a buffer of 200.
	p := planOf(t, "qctc:40:1/7", qctc.SSPM, 280, 140, 70)
	if got, want := p.Energy([]int64{1, 1, 1}, 1), []qctc.Span{{0, 90, 3}, {90, 200, 2}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAMissMisplacesOnlySequentialSubPackets(t *testing.T) {
	for mode, wantPlaced := range map[qctc.Mode]codec.Bits{qctc.SSPM: 0b01, qctc.FSPM: 0b11} {
		p := planOf(t, "qctc:40:4/5", mode, 0, 0)
		r, llr := qctc.NewReceiver(p), slices.Repeat([]codec.Soft{{7, 7, 7}}, 50)
		r.Add(0, llr, 0b01)
		placed := r.Add(1, llr, 0b11)
		first, second := codec.Soft{7, 7}, codec.Soft{7, 0}
		if mode == qctc.FSPM {
			first, second = second, first
		}
		if placed != wantPlaced || r.LLRs()[p.Buffer[0]] != first || r.LLRs()[p.Buffer[50]] != second {
			t.Errorf("%s: placed %b, with %v and %v", mode, placed, r.LLRs()[p.Buffer[0]], r.LLRs()[p.Buffer[50]])
		}
	}
}

func TestImpossiblePlans(t *testing.T) {
	d := named(t, "qctc:40:4/5")
	for mode, lengths := range map[qctc.Mode][]int{qctc.RV: {0}, "other": {0}, qctc.SSPM: {}, qctc.FSPM: {-1}, qctc.PCCM: {0, 1281}} {
		if _, err := qctc.NewPlan(d, nil, mode, lengths); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("%s, %v: got %v", mode, lengths, err)
		}
	}
}
