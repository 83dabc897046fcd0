// Package bound predicts error floors from distance spectra, and gives the
// spectrum of a punctured component code.
//
// The union bound adds, over the codewords, the chance that a maximum-
// likelihood decoder prefers each to the one sent. Truncated to the first
// terms it is no longer a bound but an estimate: the line that the error rate
// approaches from above as the noise falls. It says nothing of the waterfall,
// which package exit predicts; a [Prediction] joins the two.
//
// The functions of this file use math.Exp and math.Erfc, whose last bits
// differ between CPUs; round a result before it decides an order.
package bound

import (
	"fmt"
	"math"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// Union is the truncated union bound of a code of K information bits and N
// sent bits, on BPSK or Gray-labelled QPSK.
type Union struct {
	K, N  int
	Terms []dmin.Term
	// Rayleigh replaces AWGN by fast Rayleigh fading that the receiver knows,
	// independent from bit to bit. QPSK fades two bits together, so there the
	// result is low for codewords that have both bits of a symbol set.
	Rayleigh bool
}

// Of returns the bound on AWGN from all the terms that r holds. Where their
// counts are not exact, the true floor can only be higher.
func Of(d design.Design, r dmin.Result) Union {
	k, n := d.Size()
	terms := r.Spectrum
	if len(terms) == 0 {
		// The witness is one codeword, even if none were counted.
		terms = []dmin.Term{{
			Weight:            r.Upper,
			Multiplicity:      max(r.Multiplicity, 1),
			InformationWeight: max(r.InformationWeight, int64(len(r.Witness))),
			Exact:             r.CountsExact,
		}}
	}
	return Union{K: k, N: n, Terms: terms}
}

// String names the bound with its number of terms.
func (u Union) String() string {
	if len(u.Terms) == 1 {
		return "union bound, 1 term"
	}
	return fmt.Sprintf("union bound, %d terms", len(u.Terms))
}

// BLER returns the block error rate at an Eb/N0 in dB, at most 1.
func (u Union) BLER(ebn0 float64) float64 {
	return min(u.sum(ebn0, func(t dmin.Term) int64 { return t.Multiplicity }), 1)
}

// BER returns the bit error rate at an Eb/N0 in dB, at most 1/2.
func (u Union) BER(ebn0 float64) float64 {
	return min(u.sum(ebn0, func(t dmin.Term) int64 { return t.InformationWeight })/float64(u.K), 0.5)
}

// EbN0 returns the Eb/N0 in dB at which BLER falls to the target. It is +Inf
// if it never does, as for a code of distance 0, and -Inf if it is always below.
// It may lie below the waterfall: Prediction.EbN0 is the figure to quote.
func (u Union) EbN0(bler float64) float64 {
	low, high := -100.0, 400.0
	if u.BLER(low) <= bler {
		return math.Inf(-1)
	}
	if !(bler > 0) || u.BLER(high) > bler {
		return math.Inf(1)
	}
	for high-low > 1e-9 {
		if middle := (low + high) / 2; u.BLER(middle) > bler {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

func (u Union) sum(ebn0 float64, count func(dmin.Term) int64) float64 {
	snr := math.Pow(10, ebn0/10) * float64(u.K) / float64(u.N)
	total := 0.0
	for _, t := range u.Terms {
		pairwise := math.Erfc(math.Sqrt(float64(t.Weight)*snr)) / 2
		if u.Rayleigh && t.Weight > 0 {
			pairwise = diversity(t.Weight, snr)
		}
		total += float64(count(t)) * pairwise
	}
	return total
}

// diversity returns the error probability of BPSK after maximum-ratio
// combining of d Rayleigh branches: p^d * sum over j < d of C(d-1+j, j) (1-p)^j,
// where p is that of one branch.
func diversity(d int, snr float64) float64 {
	// This is (1-mu)/2 without the cancellation at high SNR.
	mu := 1 / math.Sqrt(1+1/snr)
	p := 1 / (2 * (1 + snr) * (1 + mu))
	logTerm, total := float64(d)*math.Log(p), 0.0
	for j := range d {
		total += math.Exp(logTerm)
		logTerm += math.Log(float64(d+j) / float64(j+1) * (1 - p))
	}
	return total
}
