package dmin_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/sample"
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
	if err != nil || !got.Proven() || !got.CountsExact || (expectation{want.name, got.Upper, got.Multiplicity, got.InformationWeight}) != want {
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

// agreement returns on how many of some random codes the estimators alone find the
// proven distance. They must never be below it.
func agreement(t testing.TB, codes, minK, maxK int) (agreed int) {
	r := rand.New(rand.NewPCG(1504, 45))
	for tried := 0; tried < codes; {
		d := sample.Turbo(r, minK, maxK, 0.4+0.6*r.Float64())
		proven, err := dmin.Estimate(context.Background(), d, dmin.Options{})
		if err != nil {
			t.Fatalf("%+v: %v", d, err)
		}
		if !proven.Proven() || proven.Upper == 0 {
			continue
		}
		tried++
		switch estimate, err := dmin.EstimatorsAlone(d); {
		case err != nil || estimate.Upper < proven.Upper:
			t.Fatalf("%+v: estimate %+v, %v; proven %d", d, estimate, err, proven.Upper)
		case estimate.Upper == proven.Upper:
			agreed++
		default:
			t.Logf("%+v: estimate %d, proven %d", d, estimate.Upper, proven.Upper)
		}
	}
	return agreed
}

func TestEstimatorsFindTheProvenDistance(t *testing.T) {
	if agreed := agreement(t, 6, 40, 80); agreed != 6 {
		t.Errorf("%d of 6 agree", agreed)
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

func TestInterruptedProofResumes(t *testing.T) {
	d := named(t, "r1-167413:7.2:96:1/2")
	want, err := dmin.Exact(t.Context(), d, dmin.Options{Terms: 4})
	if err != nil {
		t.Fatal(err)
	}
	state, _, err := dmin.PlanSmall(d, want.Spectrum[3].Weight, 3)
	if err != nil {
		t.Fatal(err)
	}
	for interrupts := 0; ; interrupts++ {
		ctx, cancel := context.WithCancel(t.Context())
		reports := 0
		got, err := dmin.Exact(ctx, d, dmin.Options{Terms: 4, Workers: 2, Resume: state,
			Checkpoint: func(saved []byte) error { state = saved; return nil },
			Progress: func(dmin.Progress) {
				if reports++; reports > 7 {
					cancel()
				}
			}})
		cancel()
		if got.Lower > want.Upper || got.Upper < want.Upper {
			t.Fatalf("bounds %d to %d exclude the distance %d", got.Lower, got.Upper, want.Upper)
		}
		if errors.Is(err, context.Canceled) {
			continue
		}
		if err != nil || interrupts < 3 || !slices.Equal(got.Spectrum, want.Spectrum) || !slices.Equal(got.Witness, want.Witness) {
			t.Errorf("after %d interrupts: %+v, %v; want %+v", interrupts, got, err, want)
		}
		return
	}
}

func TestShardsAddUp(t *testing.T) {
	d := named(t, "r1-167413:6:48:4/5")
	want, err := dmin.Exact(t.Context(), d, dmin.Options{Terms: 3})
	if err != nil {
		t.Fatal(err)
	}
	plan, shards, err := dmin.PlanSmall(d, 6, 5)
	if err != nil {
		t.Fatal(err)
	}
	run := func(first, end int) []byte {
		state, err := dmin.RunShards(t.Context(), d, first, end, dmin.Options{Resume: plan})
		if err != nil {
			t.Fatal(err)
		}
		return state
	}
	// The first two overlap, and shard 30 is left out.
	merged, missing, err := dmin.Merge(run(0, 20), run(10, 30), run(31, shards))
	if err != nil || !slices.Equal(missing, []int{30}) {
		t.Fatalf("missing %v, %v", missing, err)
	}
	if got, err := dmin.Exact(t.Context(), d, dmin.Options{Terms: 3, Resume: merged}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}

	other, _, _ := dmin.PlanSmall(d, 6, 4)
	if _, _, err := dmin.Merge(plan, other); !errors.Is(err, dmin.ErrState) {
		t.Errorf("merging two plans: %v", err)
	}
	for _, state := range [][]byte{plan, plan[:len(plan)/2], []byte(`{"version":0}`)} {
		if _, err := dmin.Exact(t.Context(), named(t, "r1-167413:6:48:2/3"), dmin.Options{Resume: state}); !errors.Is(err, dmin.ErrState) {
			t.Errorf("resuming from a foreign state: %v", err)
		}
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
