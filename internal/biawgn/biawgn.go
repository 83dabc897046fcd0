// Package biawgn gives the limits of BPSK on the AWGN channel. Results repeat
// bit for bit on every CPU.
package biawgn

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/portable"
)

// Loss returns log2(1 + e^-llr), whose mean is the information that LLRs of
// the bit 0 lack.
func Loss(llr float64) float64 {
	return (max(-llr, 0) + portable.Log(1+portable.Exp(-math.Abs(llr)))) / math.Ln2
}

// Capacity returns the capacity in bits at a linear Es/N0, and the dispersion:
// the variance of the information that one use carries.
func Capacity(snr float64) (capacity, dispersion float64) {
	// The LLR is normal with mean 4*snr and twice that variance. The trapezoid
	// rule converges exponentially on such an integrand.
	const step, reach = 0.125, 56
	sigma := math.Sqrt(8 * snr)
	var total, first, second float64
	for i := -reach; i <= reach; i++ {
		x := float64(float64(i) * step)
		density, loss := portable.Exp(float64(-x*x/2)), Loss(float64(4*snr)+float64(sigma*x))
		total += density
		first += float64(density * loss)
		second += float64(density * loss * loss)
	}
	first, second = first/total, second/total
	return 1 - first, max(second-float64(first*first), 0)
}

// Limit returns the Shannon limit of a rate below 1, as Eb/N0 in dB.
func Limit(rate float64) float64 {
	return Solve(func(ebn0 float64) bool {
		capacity, _ := Capacity(rate * portable.FromDB(ebn0))
		return capacity >= rate
	})
}

// Solve returns the least Eb/N0 from -10 to 54 dB at which a condition that
// holds from some point on is met, to a millionth of a dB.
func Solve(met func(ebn0 float64) bool) float64 {
	ebn0 := 54.0
	for step := 32.0; step > 5e-7; step /= 2 {
		if met(ebn0 - step) {
			ebn0 -= step
		}
	}
	return ebn0
}
