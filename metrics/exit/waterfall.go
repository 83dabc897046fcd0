package exit

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/biawgn"
	"github.com/arpsearch/arpsearch/internal/portable"
)

// spread is how much wider a turbo code's waterfall is than that of the best
// code of its size. It is fitted to simulations of the codes of R1-167413.
const spread = 1.12

// BLER predicts the block error rate of the waterfall at an Eb/N0 in dB. Add
// the floor of package bound for the whole curve.
//
// It is the normal approximation of Polyanskiy, Poor and Verdú (2010) for the
// code's size, moved by the gap between threshold and Shannon limit and widened
// a little. Down to BLER 1e-3 it comes within about 0.1 dB of simulation for K
// of 1500 or more, and 0.25 dB for K up to 100. Its last bits differ between
// CPUs; those of Waterfall do not.
func (c Convergence) BLER(ebn0 float64) float64 {
	if math.IsInf(c.EbN0, 1) {
		return 1
	}
	return math.Erfc(c.margin(ebn0-(c.EbN0-c.Limit))/math.Sqrt2) / 2
}

// Waterfall returns the Eb/N0 in dB at which BLER falls to a target between 0
// and 1.
func (c Convergence) Waterfall(bler float64) float64 {
	// Rounding takes away the bits of the quantile that depend on the CPU.
	deviations := math.Round(1e4*math.Sqrt2*math.Erfcinv(2*max(bler, 1e-16))) / 1e4
	return biawgn.Solve(func(ebn0 float64) bool { return c.margin(ebn0) >= deviations }) + (c.EbN0 - c.Limit)
}

// margin returns by how many standard deviations the information that a block
// carries exceeds K.
func (c Convergence) margin(ebn0 float64) float64 {
	k, n := float64(c.K), float64(c.N)
	capacity, dispersion := biawgn.Capacity(k / n * portable.FromDB(ebn0))
	return (float64(n*capacity) - k + portable.Log(n)/(2*math.Ln2)) / (spread * math.Sqrt(n*dispersion))
}
