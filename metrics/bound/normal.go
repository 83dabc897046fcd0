package bound

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/biawgn"
	"github.com/arpsearch/arpsearch/internal/portable"
)

// NormalApproximation returns the Eb/N0 in dB that the best code of k bits in n
// needs for a BLER, with BPSK or QPSK on AWGN. It solves
//
//	k = n*C - sqrt(n*V)*Qinv(bler) + log2(n)/2
//
// (Polyanskiy, Poor and Verdú, 2010), which is an estimate and not a bound. It
// is NaN unless k < n and 0 < bler < 1.
func NormalApproximation(k, n int, bler float64) float64 {
	if k >= n || !(bler > 0 && bler < 1) {
		return math.NaN()
	}
	uses, margin := float64(n), math.Sqrt2*math.Erfcinv(2*bler)
	return biawgn.Solve(func(ebn0 float64) bool {
		capacity, dispersion := biawgn.Capacity(portable.FromDB(ebn0) * float64(k) / uses)
		return uses*capacity-math.Sqrt(uses*dispersion)*margin+math.Log2(uses)/2 >= float64(k)
	})
}
