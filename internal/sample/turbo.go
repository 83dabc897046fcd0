package sample

import (
	"math/rand/v2"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
)

// Turbo draws a valid design of length minK to maxK: any memory,
// termination and masks, and an ARP or any permutation. density is the chance
// that a mask sends a bit.
func Turbo(r *rand.Rand, minK, maxK int, density float64) design.Turbo {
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
				digits[i] = '0'
				if r.Float64() < density {
					digits[i] = '1'
				}
			}
			return design.Mask(digits)
		}
		d.Masks.X = []design.Mask{"1", "1", "0", mask(), mask()}[r.IntN(5)]
		separate := r.IntN(3) == 0
		for range 1 + r.IntN(2) {
			d.Component.Feedforward = append(d.Component.Feedforward, design.Polynomial(1+r.IntN(2<<memory-1)))
			d.Masks.Parity = append(d.Masks.Parity, mask())
			if separate {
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
