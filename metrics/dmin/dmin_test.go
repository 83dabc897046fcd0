package dmin_test

import (
	"errors"
	"reflect"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/published"
)

func named(t testing.TB, name string) design.Turbo {
	t.Helper()
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return code.Design.(design.Turbo)
}

// eachProven calls f with every short code whose figures are known.
func eachProven(t testing.TB, f func(label string, d design.Turbo, want expectation)) {
	for _, want := range provenShort {
		f(want.name, named(t, want.name), want)
	}
	for _, tailBiting := range []bool{false, true} {
		for _, want := range provenLTE[tailBiting] {
			d := named(t, want.name)
			if tailBiting {
				d.Termination = design.TailBiting
			}
			f(want.name+":"+string(d.Termination), d, want)
		}
	}
}

func (want expectation) check(t testing.TB, got dmin.Result, err error) {
	t.Helper()
	figures := expectation{want.name, got.Upper, got.Multiplicity, got.InformationWeight}
	if err != nil || !got.Proven() || !got.CountsExact || figures != want {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestStandardCheckProvesShortBlocks(t *testing.T) {
	eachProven(t, func(_ string, d design.Turbo, want expectation) {
		got, err := dmin.Estimate(t.Context(), d, dmin.Options{})
		want.check(t, got, err)
	})
}

func TestEstimateOfALongBlock(t *testing.T) {
	const name = "r1-167413:7.2:4000:1/2" // its lightest codeword has 8 ones and two cycles
	var last dmin.Progress
	got, err := dmin.Estimate(t.Context(), named(t, name), dmin.Options{Progress: func(p dmin.Progress) {
		if p.Lower < last.Lower || last.Upper != 0 && p.Upper > last.Upper {
			t.Errorf("the bounds widened from %+v to %+v", last, p)
		}
		last = p
	}})
	if err != nil || got.Upper != lightestKnown[name] || got.Proven() || got.CountsExact || got.Lower < 15 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestWorkersDoNotMatter(t *testing.T) {
	d := named(t, "r1-167414:400:8/23")
	one, err := dmin.Estimate(t.Context(), d, dmin.Options{Workers: 1, Terms: 2})
	many, other := dmin.Estimate(t.Context(), d, dmin.Options{Workers: 5, Terms: 2})
	if err != nil || other != nil || !reflect.DeepEqual(one, many) {
		t.Errorf("one worker: %+v, %v\nfive: %+v, %v", one, err, many, other)
	}
}

func TestLostInformation(t *testing.T) {
	for _, masks := range []design.Masks{
		{X: "0", Parity: []design.Mask{"1000"}},
		{X: "0", Parity: []design.Mask{"1000000000000000"}},
		{X: "1000", Parity: []design.Mask{"0"}},
		{X: "1100", Parity: []design.Mask{"10000000"}},
	} {
		for _, name := range []string{"r1-167413:6:96:8/9", "r1-167413:6:8000:8/9"} {
			d := named(t, name)
			d.Masks = masks
			got, err := dmin.Exact(t.Context(), d, dmin.Options{})
			if err != nil || got.Upper != 0 || !got.Proven() || len(got.Witness) == 0 {
				t.Errorf("%s with %v: %d to %d, %v", name, masks, got.Lower, got.Upper, err)
			}
		}
	}
}

// Beyond the rank test, the estimators must still run: ranking trusts the upper bound.
func TestUndecidedCodeIsStillEstimated(t *testing.T) {
	d := design.Turbo{K: 8200, Component: design.StandardComponent(1), Termination: design.TailBiting,
		Interleaver: design.Interleaver{P: 181, S: []int{0}}, Masks: design.Masks{X: "0", Parity: []design.Mask{"1"}}}
	pair, _ := dmin.Weight(d, []int{0, 7})
	if got, err := dmin.Estimate(t.Context(), d, dmin.Options{}); err != nil || got.Upper > pair {
		t.Errorf("got %d to %d, %v; two ones give weight %d", got.Lower, got.Upper, err, pair)
	}
}

func TestWeightRefusesBadWitnesses(t *testing.T) {
	d := named(t, "r1-167413:6:48:2/3")
	if weight, err := dmin.Weight(d, []int{0, 36, 44}); weight != 6 || err != nil {
		t.Errorf("weight %d, %v; want 6", weight, err)
	}
	for _, witness := range [][]int{nil, {48}, {-1}, {3, 3}} {
		if _, err := dmin.Weight(d, witness); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("witness %v: %v", witness, err)
		}
	}
}
