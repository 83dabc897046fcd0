package btc

import (
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// The first term of this strong code's union bound is met far below capacity.
func TestNoBoundIsQuotedBelowTheLimit(t *testing.T) {
	line := design.LineCode{N: 64, K: 45, T: 3, Extended: true}
	d := design.Product{Rows: line, Columns: line}
	k, n := d.Size()
	for _, ber := range []float64{1e-6, 1e-11} {
		limit := bound.NormalApproximation(k, n, ber*float64(k))
		nominal, counted := NominalEbN0(d, ber), EbN0(d, dmin.Result{Upper: 64, InformationWeight: 1000}, ber)
		if !(min(nominal, counted) > limit) {
			t.Errorf("BER %g at %.2f and %.2f dB, and the limit is %.2f dB", ber, nominal, counted, limit)
		}
	}
}
