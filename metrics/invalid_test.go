package metrics_test

import (
	"errors"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

func TestAnInvalidDesignIsRefused(t *testing.T) {
	for _, d := range []design.Design{
		design.Turbo{}, design.QCTC{}, design.Precoded{}, design.Product{}, (*design.Turbo)(nil), nil,
	} {
		_, estimating := metrics.Estimate(t.Context(), d, dmin.Options{})
		_, proving := metrics.Prove(t.Context(), d, dmin.Options{})
		_, predicting := bound.Predict(t.Context(), d, dmin.Result{})
		for _, err := range []error{estimating, proving, predicting} {
			if !errors.Is(err, design.ErrInvalid) {
				t.Errorf("%T gives %v", d, err)
			}
		}
	}
}
