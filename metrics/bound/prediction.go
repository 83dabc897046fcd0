package bound

import (
	"context"
	"math"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/biawgn"
	"github.com/arpsearch/arpsearch/internal/byvalue"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/metrics/exit"
)

// Prediction estimates the whole BLER curve of a code, as the sum of its
// waterfall and its union bound. An Eb/N0 that is shown to a user comes from
// here: the union bound alone reaches low error rates at an Eb/N0 where the
// decoder does not converge, and even where no code could work.
type Prediction struct {
	Union Union
	// Threshold is the Eb/N0 in dB from which decoding converges on AWGN, as in
	// exit.Convergence. It is +Inf if decoding never does.
	Threshold float64
}

// Predict measures the threshold of a design under the default decoder,
// which takes about 30 ms up to K=8192. That of a precoded code is taken from
// its turbo code, which converges sooner.
func Predict(ctx context.Context, d design.Design, r dmin.Result) (Prediction, error) {
	if err := byvalue.Validate(d); err != nil {
		return Prediction{}, err
	}
	p := Prediction{Union: Of(d, r), Threshold: math.Inf(1)}
	if p.Union.K >= p.Union.N {
		return p, nil
	}
	var err error
	p.Threshold, err = system.Of(d).Threshold(ctx)
	return p, err
}

// EbN0 returns the Eb/N0 in dB at which the sum falls to a BLER between 0 and 1.
// It rises as the BLER falls, and lies below neither the waterfall nor
// NormalApproximation. It is +Inf where there is no prediction: for a code that
// loses information or never converges, and on fading unless the floor rules.
func (p Prediction) EbN0(bler float64) float64 {
	const highest = 99 // dB
	floor := p.Union.EbN0(bler)
	if !p.converges() || !(bler < 1) || floor > highest {
		return math.Inf(1)
	}
	waterfall := p.waterfall()
	if p.Union.Rayleigh {
		if math.IsInf(floor, -1) || waterfall.BLER(floor) > bler {
			return math.Inf(1)
		}
		return floor
	}
	low, high := NormalApproximation(p.Union.K, p.Union.N, bler), float64(highest)
	for high-low > 1e-6 {
		middle := (low + high) / 2
		if waterfall.BLER(middle)+p.Union.BLER(middle) > bler {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// OnFloor reports whether the union bound is the larger part of the sum at an
// Eb/N0 in dB. Elsewhere it says nothing about the error rate.
func (p Prediction) OnFloor(ebn0 float64) bool {
	return p.converges() && p.Union.BLER(ebn0) >= p.waterfall().BLER(ebn0)
}

func (p Prediction) rate() float64 { return float64(p.Union.K) / float64(p.Union.N) }

func (p Prediction) converges() bool { return p.Union.K < p.Union.N && p.Threshold < math.Inf(1) }

// waterfall returns the model of the waterfall. No threshold is measured on
// fading, so there the cutoff rate stands in, below which a union bound is
// known to diverge: R = 1 - log2(1 + 1/(1 + Es/N0)).
func (p Prediction) waterfall() exit.Convergence {
	c := exit.Convergence{Limit: biawgn.Limit(p.rate()), K: p.Union.K, N: p.Union.N}
	c.EbN0 = max(p.Threshold, c.Limit)
	if p.Union.Rayleigh {
		esn0 := 1/(math.Exp2(1-p.rate())-1) - 1
		c.EbN0 = max(c.EbN0, 10*math.Log10(esn0/p.rate()))
	}
	return c
}
