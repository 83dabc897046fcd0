package dmin_test

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// randomDesign draws a valid design of length minK to maxK: any memory,
// termination and masks, and an ARP or any permutation. density is the chance
// that a mask sends a bit.
func randomDesign(r *rand.Rand, minK, maxK int, density float64) design.Turbo {
	for {
		d := design.Turbo{K: minK + r.IntN(maxK-minK+1), Termination: design.TailBiting}
		if r.IntN(3) == 0 {
			d.Termination = design.Tails
		}
		memory := []int{2, 3, 3, 4}[r.IntN(4)]
		d.Component.Feedback = design.Polynomial(1<<memory | r.IntN(1<<memory) | 1)
		divisors := slices.DeleteFunc(arith.Divisors(d.K), func(q int) bool { return q > 24 })
		mask := func() design.Mask {
			digits := make([]byte, divisors[r.IntN(len(divisors))])
			for i := range digits {
				if digits[i] = '0'; r.Float64() < density {
					digits[i] = '1'
				}
			}
			return design.Mask(digits)
		}
		d.Masks.X = []design.Mask{"1", "1", "0", mask(), mask()}[r.IntN(5)]
		separate := r.IntN(3) == 0
		for range 1 + r.IntN(2) {
			d.Component.Feedforward = append(d.Component.Feedforward, design.Polynomial(1+r.IntN(2<<memory-1)))
			if d.Masks.Parity = append(d.Masks.Parity, mask()); separate {
				d.Masks.Parity2 = append(d.Masks.Parity2, mask())
			}
		}
		d.Interleaver.Table = r.Perm(d.K)
		if r.IntN(3) > 0 {
			q := divisors[r.IntN(len(divisors))]
			d.Interleaver = design.Interleaver{P: r.IntN(d.K), S: r.Perm(q)}
			for l := range q {
				d.Interleaver.S[l] += q*r.IntN(d.K/q) - d.Interleaver.P*l
			}
		}
		if d.Validate() == nil {
			return d
		}
	}
}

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
	for i := range 200 {
		d := randomDesign(r, 16, 20, 0.3+0.7*r.Float64())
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
	if lossy < 10 || withSums < 10 {
		t.Errorf("the sample has %d lossy codes and %d spectra with sums; it should test both", lossy, withSums)
	}
}
