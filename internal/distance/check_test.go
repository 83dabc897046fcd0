package distance_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/impulse"
	"github.com/arpsearch/arpsearch/internal/distance/sieve"
	"github.com/arpsearch/arpsearch/internal/sample"
)

// agreement returns on how many of some random codes the estimators alone find the
// proven distance. They must never be below it.
func agreement(t testing.TB, codes, minK, maxK int) (agreed int) {
	r := rand.New(rand.NewPCG(1504, 45))
	for tried := 0; tried < codes; {
		d := sample.Turbo(r, minK, maxK, 0.4+0.6*r.Float64())
		e := must(distance.Turbo(d))
		proven := must(distance.Check(t.Context(), e, distance.Options{}))
		if !proven.Proven() || proven.Upper == 0 {
			continue
		}
		tried++
		switch estimate, err := distance.EstimatorsAlone(t.Context(), e); {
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

func BenchmarkAgreement(b *testing.B) {
	const codes = 200
	for b.Loop() {
		b.ReportMetric(100*float64(agreement(b, codes, 40, 400))/codes, "%agree")
	}
}

func TestImpulsesFindPrecodedDistances(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, p := range []design.Precoder{
		{Rho: 1, Phi: 0.04}, {Rho: 0.11, Phi: 1}, {Rho: 0.5, Phi: 0.1}, {Rho: 1, Phi: 0.1, Grid: 8},
	} {
		e := must(distance.Precoded(sample.Precoded(r, 128, 8, "1000", p)))
		want := must(distance.Prove(t.Context(), e, distance.Options{}))
		if got, err := distance.EstimatorsAlone(t.Context(), e); err != nil || got.Upper != want.Upper {
			t.Errorf("%+v: impulses find %d, %v; the distance is %d", p, got.Upper, err, want.Upper)
		}
	}
}

func TestWorkersDoNotChangeAPrecodedCheck(t *testing.T) {
	d := sample.Precoded(rand.New(rand.NewPCG(3, 3)), 264, 8, "10000000", design.Precoder{Rho: 1, Phi: 0.04})
	e := must(distance.Precoded(d))
	one := must(distance.Check(t.Context(), e, distance.Options{Workers: 1, Terms: 2}))
	three := must(distance.Check(t.Context(), e, distance.Options{Workers: 3, Terms: 2}))
	if !reflect.DeepEqual(one, three) {
		t.Errorf("got %+v and %+v", one, three)
	}
}

func TestCodewordsAreThoseCounted(t *testing.T) {
	eachSystem(t, func(t *testing.T, e distance.Enumerator, want distance.Result) {
		got, words, err := distance.Codewords(t.Context(), e, distance.Options{Terms: terms})
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, %v; want %+v", got, err, want)
		}
		counts := map[int]int64{}
		for _, word := range words {
			counts[word.Weight] += int64(word.Rotations)
		}
		for _, term := range want.Spectrum {
			if counts[term.Weight] != term.Multiplicity || len(counts) != terms {
				t.Errorf("listed %v; want %+v", counts, term)
			}
		}
	})
}

func TestRotationsAreDistinctCodewords(t *testing.T) {
	_, words, err := distance.Codewords(t.Context(), must(distance.Turbo(smallTurbo)), distance.Options{Terms: terms})
	if err != nil || len(words) == 0 {
		t.Fatalf("%d codewords, %v", len(words), err)
	}
	encoder, seen := must(turbo.NewEncoder(smallTurbo)), map[string]bool{}
	for _, word := range words {
		for i := range word.Rotations {
			var ones []int
			for _, one := range word.Ones {
				ones = append(ones, (int(one)+i*word.Period)%smallTurbo.K)
			}
			slices.Sort(ones)
			key := fmt.Sprint(ones)
			if weight := must(distance.Weight(smallTurbo, encoder.Encode, ones)); weight != word.Weight || seen[key] {
				t.Fatalf("rotation %d of %+v weighs %d; repeated: %v", i, word, weight, seen[key])
			}
			seen[key] = true
		}
	}
}

// Each stage is cancelled as it begins, and no later one may begin.
func TestEveryStageStopsWhenCancelled(t *testing.T) {
	d := smallTurbo
	d.K, d.Masks.Parity = 640, []design.Mask{"1"}
	d.Interleaver = design.Interleaver{P: 61, S: []int{377, 177, 182, 232, 257}}
	for _, stage := range []distance.Method{distance.Exhaustive, distance.Capped, distance.Impulse, distance.Sieve} {
		ctx, cancel := context.WithCancel(t.Context())
		got, err := distance.Check(ctx, must(distance.Turbo(d)), distance.Options{Progress: func(p distance.Progress) {
			if ctx.Err() != nil {
				t.Errorf("%s began after %s was cancelled", p.Method, stage)
			}
			if p.Method == stage {
				cancel()
			}
		}})
		cancel()
		if !errors.Is(err, context.Canceled) || len(got.Witness) == 0 {
			t.Errorf("%s: got %+v, %v", stage, got, err)
		}
	}
}

func TestCancelledEnginesDoNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	d, limit := smallTurbo, 24
	classMap := sieve.ClassMap(d.Interleaver, d.K, len(d.Interleaver.S))
	if _, err := sieve.NewTableContext(ctx, d, classMap, limit, 2); !errors.Is(err, context.Canceled) {
		t.Errorf("a table: %v", err)
	}
	// found counts what the sieve and the impulses find.
	found := func(done <-chan struct{}) (sieved, decoded int) {
		s := sieve.Sieve{MaxSteps: math.MaxInt64, Done: done}
		s.Reset(d.K, len(classMap), d.Interleaver.P)
		for layer, shift := range d.Interleaver.S {
			s.Place(layer, shift)
		}
		s.Run(sieve.NewTable(d, classMap, limit, 2), sieve.Level{Inner: 2}, 0, limit, func([]int32, int) bool {
			sieved++
			return true
		})
		decoder := impulse.NewDecoder(d, growth.NewCode(d), limit)
		decoder.Done = done
		decoder.Run([]impulse.Trial{{0, 1}}, math.MaxInt16, func([]int32, int) { decoded++ })
		return sieved, decoded
	}
	if sieved, decoded := found(nil); sieved == 0 || decoded == 0 {
		t.Errorf("left alone they find %d and %d", sieved, decoded)
	}
	if sieved, decoded := found(ctx.Done()); sieved+decoded > 0 {
		t.Errorf("cancelled they find %d and %d", sieved, decoded)
	}
}
