// Package exit measures the information that the decoders of a turbo code
// exchange: the threshold from which they converge, the waterfall that follows
// from it, and EXIT charts.
//
// Everything here is an estimate for BPSK (or Gray-labelled QPSK) on AWGN. It
// is seeded, and repeats bit for bit on any CPU.
package exit

import (
	"cmp"
	"context"
	"math"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/biawgn"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/rng"
)

const (
	maxIterations = 1000
	maxBatches    = 1 << 16
)

// ThresholdOptions tunes Threshold. The zero value asks for the defaults.
type ThresholdOptions struct {
	// Iterations is by default the 8 of the simulator.
	Iterations int
	// Batches of 16 blocks are measured; by default 1. A batch takes about
	// 30 ms, and gives a standard error of 0.01 to 0.03 dB.
	Batches int
	Seed    uint64
}

// Convergence is the measured threshold of a code.
type Convergence struct {
	// EbN0 is the threshold in dB, or +Inf if decoding fails even 10 dB above Limit.
	EbN0 float64
	// Error is the standard error of EbN0, in dB.
	Error float64
	// Limit is the Shannon limit of BPSK at the code's rate, as Eb/N0 in dB.
	Limit float64
	// K and N are the size of the code, at which BLER predicts the waterfall.
	K, N int
}

// Threshold measures the Eb/N0 from which the simulator's default decoder
// converges on long codes with the structure of t.
//
// The code is lifted: copies of it are joined at random into blocks of 8192
// bits or more, in which every bit keeps its masks in both encoders. So the
// result depends on the class map of an ARP, but not on the rest of P and S.
// Each block has its own noise, and bisection finds the least Eb/N0 at which
// the LLRs that one decoder hands the other reach 1 - 0.012*(1-R) bits of
// information, for the rate R.
func Threshold(ctx context.Context, t design.Turbo, o ThresholdOptions) (Convergence, error) {
	if err := t.Validate(); err != nil {
		return Convergence{}, err
	}
	iterations, batches := cmp.Or(o.Iterations, 8), cmp.Or(o.Batches, 1)
	if iterations < 1 || iterations > maxIterations {
		return Convergence{}, bad.Inputf("%d iterations are out of range; use 1 to %d", iterations, maxIterations)
	}
	if batches < 1 || batches > maxBatches {
		return Convergence{}, bad.Inputf("%d batches are out of range; use 1 to %d", batches, maxBatches)
	}
	k, n := t.Size()
	if k >= n {
		return Convergence{}, bad.Inputf("the code sends %d bits for %d, so it has no threshold; "+
			"its rate must lie below 1", n, k)
	}
	rate := float64(k) / float64(n)
	c := Convergence{Limit: biawgn.Limit(rate), K: k, N: n}
	var sum, squares float64
	for batch := range batches {
		code := lift(t, rng.Key(o.Seed, uint64(batch)))
		gaps, err := bisect(ctx, func(gaps *perLane) uint16 {
			var snr perLane
			for l, gap := range gaps {
				snr[l] = float64(rate * portable.FromDB(c.Limit+gap))
			}
			return code.converged(&snr, iterations, 0.012*(1-rate))
		})
		if err != nil {
			return Convergence{}, err
		}
		for _, gap := range gaps {
			sum += gap
			squares += float64(gap * gap)
		}
	}
	blocks := float64(batches * kernel.Lanes)
	c.EbN0 = c.Limit + sum/blocks
	if !math.IsInf(sum, 1) {
		c.Error = math.Sqrt(max(squares-sum*sum/blocks, 0) / (blocks * (blocks - 1)))
	}
	return c, nil
}

// perLane holds a number for each of the blocks that are decoded together.
type perLane = [kernel.Lanes]float64

// bisect returns, for each lane, the gap to the Shannon limit from which
// converged has its bit set.
func bisect(ctx context.Context, converged func(gaps *perLane) uint16) (perLane, error) {
	const stride, resolution, hopeless = 1.25, 0.05, 10
	var low, high, gaps perLane
	for l := range high {
		high[l] = math.Inf(1)
	}
	for {
		done := true
		for l := range gaps {
			gaps[l] = min((low[l]+high[l])/2, low[l]+stride)
			done = done && (high[l]-low[l] < resolution || low[l] >= hopeless)
		}
		if done {
			for l := range gaps {
				gaps[l] = (low[l] + high[l]) / 2
			}
			return gaps, nil
		}
		if err := ctx.Err(); err != nil {
			return gaps, err
		}
		lanes := converged(&gaps)
		for l, gap := range gaps {
			if lanes>>l&1 == 1 {
				high[l] = gap
			} else {
				low[l] = gap
			}
		}
	}
}
