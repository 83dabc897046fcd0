package distance_test

import (
	"bytes"
	"errors"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec/precoded"
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/internal/sample"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// bruteForce encodes every input of a code of at most 256 sent bits, and returns
// the whole spectrum.
func bruteForce(d design.Design, encode func(word, input []byte)) []distance.Term {
	k, n := d.Size()
	rows := make([][4]uint64, k)
	for i := range rows {
		input, word := make([]byte, k), make([]byte, n)
		input[i] = 1
		encode(word, input)
		for j, bit := range word {
			rows[i][j/64] |= uint64(bit) << (j % 64)
		}
	}
	terms := make([]distance.Term, n+1)
	var word [4]uint64
	for count := uint(1); count < 1<<k; count++ { // in Gray order
		weight := 0
		for j, part := range rows[bits.TrailingZeros(count)] {
			word[j] ^= part
			weight += bits.OnesCount64(word[j])
		}
		term := &terms[weight]
		term.Weight, term.Exact = weight, true
		term.Multiplicity++
		term.InformationWeight += int64(bits.OnesCount(count ^ count>>1))
	}
	return slices.DeleteFunc(terms, func(term distance.Term) bool { return term.Multiplicity == 0 })
}

func TestTurboProofMatchesBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(2016, 86))
	lossy, withSums, windowed := 0, 0, 0
	for i := range 120 {
		d := sample.Turbo(r, 16, 20, 0.3+0.7*r.Float64())
		if i%10 == 0 {
			// Rate matching repeats bits and breaks the period.
			d.Component, d.Termination = design.StandardComponent(1), design.Tails
			d.Masks = design.Masks{X: "1", Parity: []design.Mask{"1"}}
			d.RateMatching = &design.RateMatching{Type: design.MatchLTE, N: 24 + r.IntN(100), RV: r.IntN(4)}
		}
		if i%10 == 1 {
			d.Termination = design.TailsCCSDS
		}
		if i%10 == 2 {
			d.Component, d.Termination = design.StandardComponent(1+i/10%2), design.TailsCDMA2000
			d.Masks = design.Masks{X: "1", Parity: []design.Mask{"1", "1"}[:1+i/10%2]}
		}
		want := bruteForce(d, must(turbo.NewEncoder(d)).Encode)
		terms := 2 + r.IntN(4)
		options := distance.Options{Terms: terms, Workers: 1 + i%2}
		got, err := distance.Prove(t.Context(), must(distance.Turbo(d)), options)
		if err != nil || got.Lower != want[0].Weight || got.Upper != want[0].Weight {
			t.Fatalf("%+v: distance %d to %d, %v; want %d", d, got.Lower, got.Upper, err, want[0].Weight)
		}
		if got.Upper == 0 {
			lossy++
			continue
		}
		want = want[:min(terms, len(want))]
		if !slices.Equal(got.Spectrum, want) || !got.CountsExact {
			t.Fatalf("%+v:\nspectrum %v\nwant     %v", d, got.Spectrum, want)
		}
		// So must one pass with a window, in shards and with no estimator's help.
		e, window := must(distance.Turbo(d)), 1+i%7
		options.Resume, _, err = distance.PlanSmall(t.Context(), e, terms, want[len(want)-1].Weight, 2, window)
		if err == nil {
			if got, err := distance.Prove(t.Context(), e, options); err != nil || !slices.Equal(got.Spectrum, want) {
				t.Fatalf("%+v, window %d:\nspectrum %v, %v\nwant     %v", d, window, got.Spectrum, err, want)
			}
			windowed += bytes.Count(options.Resume, []byte(`"window"`))
		}
		if want[len(want)-1].Weight >= 2*want[0].Weight {
			withSums++
		}
	}
	if lossy < 5 || withSums < 5 || windowed < 50 {
		t.Errorf("the sample has only %d lossy codes, %d spectra with sums and %d windows", lossy, withSums, windowed)
	}
}

func TestPrecodedProofMatchesBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	precoders := []design.Precoder{
		{Rho: 1, Phi: 0.1}, {Rho: 0.2, Phi: 1}, {Rho: 0.6, Phi: 0.3}, {Rho: 1}, {Rho: 1, Phi: 0.4},
		{Rho: 1, Phi: 0.19, Grid: 4}, {Rho: 0.25, Phi: 1, Grid: 4},
	}
	masks := []design.Mask{"1", "10", "1101", "1000"}
	proven := 0
	for trial := range 70 {
		d := sample.Precoded(r, 16, 4, masks[r.IntN(len(masks))], precoders[trial%len(precoders)])
		switch r.IntN(6) {
		case 0:
			d.Turbo.Termination = design.Tails
		case 1:
			d.Turbo.Masks.X = "0111"
		case 2:
			d.Precoder.Interleaver = design.Interleaver{Table: r.Perm(d.Turbo.K)}
		}
		want := bruteForce(d, must(precoded.NewEncoder(d)).Encode)[:3]
		e, options := must(distance.Precoded(d)), distance.Options{Terms: 3, Workers: 1}
		got, err := distance.Prove(t.Context(), e, options)
		failed := err != nil && !errors.Is(err, distance.ErrBeyondReach)
		if failed || got.Lower > want[0].Weight || got.Upper < want[0].Weight {
			t.Fatalf("%+v: got %+v, %v; want %v", d, got, err, want)
		}
		if err != nil || got.Upper == 0 {
			continue
		}
		proven++
		// One pass in shards must find the same, with its sums and with no estimator's help.
		options.Resume, _, _ = distance.PlanSmall(t.Context(), e, 3, want[2].Weight, 2, 0)
		sharded, err := distance.Prove(t.Context(), e, options)
		if err != nil || !got.Proven() || !slices.Equal(got.Spectrum, want) || !slices.Equal(sharded.Spectrum, want) {
			t.Fatalf("%+v: got %+v, and in shards %+v, %v; want %v", d, got, sharded, err, want)
		}
	}
	if proven < 50 {
		t.Errorf("only %d codes were proven", proven)
	}
}
