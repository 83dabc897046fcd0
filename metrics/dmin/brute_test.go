package dmin_test

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/sample"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// bruteForce encodes every input, and returns the whole spectrum.
func bruteForce(t *testing.T, d design.Turbo) []dmin.Term {
	encoder, err := turbo.NewEncoder(d)
	if err != nil {
		t.Fatal(err)
	}
	k, n := d.Size()
	rows := make([][4]uint64, k)
	for i := range rows {
		input, word := make([]byte, k), make([]byte, n)
		input[i] = 1
		encoder.Encode(word, input)
		for j, bit := range word {
			rows[i][j/64] |= uint64(bit) << (j % 64)
		}
	}
	terms := make([]dmin.Term, n+1)
	var word [4]uint64
	for count := uint(1); count < 1<<k; count++ {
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
	return slices.DeleteFunc(terms, func(term dmin.Term) bool { return term.Multiplicity == 0 })
}

func TestExactMatchesBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(2016, 86))
	lossy, withSums := 0, 0
	for i := range 120 {
		d := sample.Turbo(r, 16, 20, 0.3+0.7*r.Float64())
		if i%10 == 0 {
			// Rate matching repeats bits and breaks the period.
			d = design.Turbo{K: d.K, Component: design.StandardComponent(1), Termination: design.Tails, Interleaver: d.Interleaver,
				Masks: design.Masks{X: "1", Parity: []design.Mask{"1"}}, RateMatching: &design.RateMatching{Type: design.MatchLTE, N: 24 + r.IntN(100), RV: r.IntN(4)}}
		}
		want := bruteForce(t, d)
		terms := 2 + r.IntN(4)
		got, err := dmin.Exact(context.Background(), d, dmin.Options{Terms: terms, Workers: 1 + i%2})
		if err != nil {
			t.Fatalf("%+v: %v", d, err)
		}
		if got.Lower != want[0].Weight || got.Upper != want[0].Weight {
			t.Fatalf("%+v: distance %d to %d, want %d", d, got.Lower, got.Upper, want[0].Weight)
		}
		if got.Upper == 0 {
			lossy++
			continue
		}
		if want = want[:min(terms, len(want))]; !slices.Equal(got.Spectrum, want) || !got.CountsExact {
			t.Fatalf("%+v:\nspectrum %v\nwant     %v", d, got.Spectrum, want)
		}
		if want[len(want)-1].Weight >= 2*want[0].Weight {
			withSums++
		}
	}
	if lossy < 5 || withSums < 5 {
		t.Errorf("the sample has %d lossy codes and %d spectra with sums; it should test both", lossy, withSums)
	}
}
