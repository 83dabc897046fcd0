package distance_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path"
	"reflect"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance"
)

// The two codes differ in their precoder alone.
var (
	smallTurbo = design.Turbo{
		K: 96, Component: design.StandardComponent(1), Termination: design.TailBiting,
		Interleaver: design.Interleaver{P: 37, S: []int{0, 44, 20, 72}},
		Masks:       design.Masks{X: "1", Parity: []design.Mask{"10"}},
	}
	smallPrecoded = design.Precoded{
		Turbo:    smallTurbo,
		Precoder: design.Precoder{Rho: 1, Phi: 0.05, Interleaver: design.Interleaver{P: 13, S: []int{0, 4}}},
	}
)

const terms = 3

// eachSystem tests a short code of each system against its proof in one go.
func eachSystem(t *testing.T, test func(t *testing.T, e distance.Enumerator, want distance.Result)) {
	for name, e := range map[string]distance.Enumerator{
		"turbo":    must(distance.Turbo(smallTurbo)),
		"precoded": must(distance.Precoded(smallPrecoded)),
		"double-binary": must(distance.DoubleBinary(design.DoubleBinary{
			K: 96, States: 8, Interleaver: design.Interleaver{P: 11, S: []int{1, 13, 25, 9}}, Y: "1", W: "0",
		})),
	} {
		t.Run(name, func(t *testing.T) {
			test(t, e, must(distance.Prove(t.Context(), e, distance.Options{Terms: terms})))
		})
	}
}

// same compares results, but for the method that came first to the lightest weight.
func same(got, want distance.Result) bool {
	got.UpperMethod = want.UpperMethod
	return reflect.DeepEqual(got, want)
}

func planSmall(t *testing.T, e distance.Enumerator, want distance.Result, shards int) (plan []byte, total int) {
	const window = 4
	plan, total, err := distance.PlanSmall(t.Context(), e, terms, want.Spectrum[terms-1].Weight, shards, window)
	if err != nil {
		t.Fatal(err)
	}
	return plan, total
}

func TestInterruptedProofResumes(t *testing.T) {
	eachSystem(t, func(t *testing.T, e distance.Enumerator, want distance.Result) {
		options := distance.Options{Terms: terms, Workers: 2}
		options.Resume, _ = planSmall(t, e, want, 6)
		options.Checkpoint = func(state []byte) error {
			options.Resume = state
			return nil
		}
		for interrupts := 0; ; interrupts++ {
			ctx, cancel := context.WithCancel(t.Context())
			reports := 0
			options.Progress = func(distance.Progress) {
				if reports++; reports > 3 {
					cancel()
				}
			}
			got, err := distance.Prove(ctx, e, options)
			cancel()
			if got.Lower > want.Upper || got.Upper < want.Upper {
				t.Fatalf("bounds %d to %d exclude the distance %d", got.Lower, got.Upper, want.Upper)
			}
			if errors.Is(err, context.Canceled) {
				continue
			}
			if err != nil || interrupts == 0 || !same(got, want) {
				t.Errorf("after %d interrupts: %+v, %v; want %+v", interrupts, got, err, want)
			}
			return
		}
	})
}

func TestShardsAddUp(t *testing.T) {
	eachSystem(t, func(t *testing.T, e distance.Enumerator, want distance.Result) {
		plan, shards := planSmall(t, e, want, 5)
		run := func(first, end int) []byte {
			return must(distance.RunShards(t.Context(), e, first, end, distance.Options{Terms: terms, Resume: plan}))
		}
		// The first two overlap, and shard 12 is left out.
		merged, missing, err := distance.Merge(run(0, 8), run(4, 12), run(13, shards))
		if err != nil || !slices.Equal(missing, []int{12}) {
			t.Fatalf("missing %v, %v", missing, err)
		}
		got, err := distance.Prove(t.Context(), e, distance.Options{Terms: terms, Resume: merged})
		if err != nil || !same(got, want) {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}

		other, _ := planSmall(t, e, want, 4)
		if _, _, err := distance.Merge(plan, other); !errors.Is(err, distance.ErrState) {
			t.Errorf("merging two plans: %v", err)
		}
		foreign := smallTurbo
		foreign.Termination = design.Tails
		for _, state := range [][]byte{plan, plan[:len(plan)/2], []byte(`{"version":0}`)} {
			_, err := distance.Prove(t.Context(), must(distance.Turbo(foreign)), distance.Options{Resume: state})
			if !errors.Is(err, distance.ErrState) {
				t.Errorf("resuming from a foreign state: %v", err)
			}
		}
	})
}

// TestLongProofTakesAWindow also checks the outlook of a proof, and that its state is
// refused where it is taken for one without a window.
func TestLongProofTakesAWindow(t *testing.T) {
	const distanceOfCode = 22
	e := must(distance.Turbo(design.Turbo{
		K: 4000, Component: design.StandardComponent(1), Termination: design.TailBiting,
		Interleaver: design.Interleaver{P: 1213, S: []int{0, 1048, 2516, 300}},
		Masks:       design.Masks{X: "1", Parity: []design.Mask{"10"}},
	}))
	plain, _, _ := distance.PlanSmall(t.Context(), e, 1, distanceOfCode, 1, 0)
	want := must(distance.Prove(t.Context(), e, distance.Options{Resume: plain}))

	var reports []distance.Progress
	plan := must(distance.PlanTuned(t.Context(), e, distanceOfCode))
	got, err := distance.Prove(t.Context(), e, distance.Options{
		Resume: plan, Progress: func(p distance.Progress) { reports = append(reports, p) },
	})
	if err != nil || !same(got, want) || got.Lower != distanceOfCode || !bytes.Contains(plan, []byte(`"window"`)) {
		t.Fatalf("got %+v, %v from %s; want %+v", got, err, plan, want)
	}
	if first, last := reports[0], reports[len(reports)-1]; first.ToDistance <= 0 || last.ToEnd != 0 {
		t.Errorf("it expects %v at first, and %v at last", first.ToDistance, last.ToEnd)
	}
	mistaken := bytes.Replace(plan, []byte(`"window"`), []byte(`"unknown"`), 1)
	if _, err := distance.Prove(t.Context(), e, distance.Options{Resume: mistaken}); !errors.Is(err, distance.ErrState) {
		t.Errorf("without its window: %v", err)
	}
}

// The first release saved these states in the middle of a pass, with three shards for each root.
func TestReleasedStatesResume(t *testing.T) {
	eachSystem(t, func(t *testing.T, e distance.Enumerator, want distance.Result) {
		if path.Base(t.Name()) == "double-binary" {
			return // which that release did not have
		}
		var reports []distance.Progress
		got, err := distance.Prove(t.Context(), e, distance.Options{
			Terms:    terms,
			Resume:   must(os.ReadFile("testdata/" + path.Base(t.Name()) + "-v1.json")),
			Progress: func(p distance.Progress) { reports = append(reports, p) },
		})
		if err != nil || !same(got, want) {
			t.Fatalf("got %+v, %v; want %+v", got, err, want)
		}
		if first := reports[0]; first.Done == 0 || first.Done == first.Total {
			t.Errorf("it went on from %+v", first)
		}
	})
}

func TestPoolsOfOtherTermsAreRefused(t *testing.T) {
	options := distance.Options{Terms: terms + 1, Resume: must(os.ReadFile("testdata/precoded-v1.json"))}
	_, err := distance.Prove(t.Context(), must(distance.Precoded(smallPrecoded)), options)
	if !errors.Is(err, distance.ErrState) {
		t.Errorf("got %v", err)
	}
}
