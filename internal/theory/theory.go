// Package theory says what bounds predict for a design on a link, and where they do not apply.
package theory

import (
	"context"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/sim"
)

// Predictable says whether the union bound and the normal approximation apply.
func Predictable(s sim.Settings) (floor, limit bool) {
	binary := s.Modulation == "bpsk" || s.Modulation == "qpsk"
	// With a CRC these decoders work on a subcode. Its spectrum is not known, and it can beat the limit for K bits.
	subcode := s.CRC != "" && (s.OSD > 0 || s.List > 0)
	// Nor is the spectrum of random interleavers known.
	return binary && !subcode && !s.Uniform, binary && !subcode && s.Channel == "awgn"
}

// Predict returns what theory says of a checked design on the channel of s.
func Predict(ctx context.Context, r metrics.Record, s sim.Settings) (bound.Prediction, error) {
	prediction, err := bound.Predict(ctx, r.Design, r.Dmin)
	prediction.Union = Floor(r.Design, r.Dmin, s)
	return prediction, err
}

// Floor returns the union bound of a design's known codewords on the channel of s.
func Floor(d design.Design, found dmin.Result, s sim.Settings) bound.Union {
	union := bound.Of(d, found)
	union.Rayleigh = s.Channel == "rayleigh"
	return union
}
