package metrics_test

import (
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
)

func TestSelfDecodable(t *testing.T) {
	for _, c := range []struct {
		x, y, y2 design.Mask
		rates    [2]design.Rate
		ok       bool
	}{
		{"1", "1000", "0010", [2]design.Rate{{Num: 4, Den: 5}, {Num: 4, Den: 5}}, true},
		{"10", "10", "01", [2]design.Rate{{Num: 1, Den: 1}, {Num: 1, Den: 1}}, false},
		{"1110", "1100", "1000", [2]design.Rate{{Num: 4, Den: 5}, {Num: 1, Den: 1}}, false},
		{"0", "0", "1", [2]design.Rate{{Num: 1, Den: 0}, {Num: 1, Den: 1}}, false},
	} {
		d := design.Turbo{K: 48, Component: design.StandardComponent(1), Termination: design.Tails,
			Masks: design.Masks{X: c.x, Parity: []design.Mask{c.y}, Parity2: []design.Mask{c.y2}}}
		if ok, warning := metrics.SelfDecodable(d); metrics.ComponentRates(d) != c.rates || ok != c.ok || ok != (warning == "") {
			t.Errorf("%v: rates %v, %v, %q", d.Masks, metrics.ComponentRates(d), ok, warning)
		}
	}
}
