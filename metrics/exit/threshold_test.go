package exit_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/exit"
	"github.com/arpsearch/arpsearch/published"
)

func turbo(t testing.TB, name string) design.Turbo {
	t.Helper()
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return code.Design.(design.Turbo)
}

func threshold(t testing.TB, d design.Turbo, o exit.ThresholdOptions) exit.Convergence {
	t.Helper()
	c, err := exit.Threshold(t.Context(), d, o)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// The points were simulated by a floating-point decoder that shares no code
// with this module, with 1,000 block errors each.
func TestWaterfallIsNearSimulation(t *testing.T) {
	for _, c := range []struct {
		name              string
		ebn0, bler, delta float64
	}{
		{"6:100:1/5", 1, 5.115e-2, 0.25}, {"6:48:2/3", 3, 7.617e-2, 0.25}, {"6:48:2/3", 4.5, 2.048e-3, 0.25},
		{"7.2:96:1/2", 3, 3.021e-3, 0.25}, {"6:96:8/9", 5, 1.929e-2, 0.25}, {"6:100:1/5", 2, 8.033e-4, 0.25},
		{"6:1504:2/3", 2, 1.810e-1, 0.05}, {"6:1504:2/3", 2.3, 1.141e-2, 0.05},
		{"6:1504:4/5", 3, 4.673e-2, 0.05}, {"6:1504:4/5", 3.3, 1.644e-3, 0.05},
		{"6:1504:8/9", 4, 8.744e-2, 0.05}, {"6:1504:8/9", 4.4, 2.645e-3, 0.1},
		{"7.1:6000:1/3", 0.4, 1.167e-1, 0.05}, {"7.1:8000:1/5", 0, 1.136e-1, 0.05},
	} {
		conv := threshold(t, turbo(t, "r1-167413:"+c.name), exit.ThresholdOptions{Batches: 2})
		got := conv.Waterfall(c.bler)
		t.Logf("%s: %+.3f dB", c.name, got-c.ebn0)
		if math.Abs(got-c.ebn0) > c.delta || math.Abs(conv.BLER(got)/c.bler-1) > 1e-3 {
			t.Errorf("%s: BLER %v at %.3f dB, want %v at %v", c.name, conv.BLER(got), got, c.bler, c.ebn0)
		}
	}
}

func TestThresholdHasTheSameBitsEverywhere(t *testing.T) {
	c := threshold(t, turbo(t, "r1-167413:6:1504:4/5"), exit.ThresholdOptions{})
	if c.EbN0 != 2.643026351928711 || c.Waterfall(0.01) != 3.1515731811523438 {
		t.Errorf("got %v and %v", c.EbN0, c.Waterfall(0.01))
	}
}

func TestThresholdFollowsTheStructure(t *testing.T) {
	d := turbo(t, "r1-167413:6:1504:2/3")
	base := threshold(t, d, exit.ThresholdOptions{})
	if other := threshold(t, d, exit.ThresholdOptions{Seed: 7}); other.EbN0 == base.EbN0 || math.Abs(other.EbN0-base.EbN0) > 4*math.Hypot(base.Error, other.Error) {
		t.Errorf("two seeds give %+v and %+v", base, other)
	}
	if longer := threshold(t, d, exit.ThresholdOptions{Iterations: 20}); longer.EbN0 > base.EbN0-0.05 || longer.EbN0 < base.Limit {
		t.Errorf("20 iterations give %v, and 8 give %v", longer.EbN0, base.EbN0)
	}
	table := d
	table.Interleaver = design.Interleaver{Table: d.Permutation()}
	if got := threshold(t, table, exit.ThresholdOptions{}); math.Abs(got.EbN0-base.EbN0) > 0.06 {
		t.Errorf("the table gives %v, and the ARP %v", got.EbN0, base.EbN0)
	}
}

func TestThresholdUnderRepetition(t *testing.T) {
	// Sending everything twice changes nothing for each unit of energy.
	once := threshold(t, turbo(t, "lte:1504"), exit.ThresholdOptions{})
	if twice := threshold(t, turbo(t, "lte:1504:1/6"), exit.ThresholdOptions{}); math.Abs(once.EbN0-twice.EbN0) > 0.04 {
		t.Errorf("got %v and %v", once.EbN0, twice.EbN0)
	}
}

func TestCodesWithoutAThreshold(t *testing.T) {
	d := turbo(t, "r1-167413:6:48:2/3")
	d.Masks = design.Masks{X: "0", Parity: []design.Mask{"1"}}
	if c := threshold(t, d, exit.ThresholdOptions{}); !math.IsInf(c.EbN0, 1) || c.BLER(5) != 1 || !math.IsInf(c.Waterfall(0.1), 1) {
		t.Errorf("decoders that cannot start give %+v", c)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := exit.Threshold(cancelled, d, exit.ThresholdOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	d.Masks.Parity[0] = "10"
	if _, err := exit.Threshold(t.Context(), d, exit.ThresholdOptions{}); !errors.Is(err, design.ErrInvalid) {
		t.Errorf("rate 1 gives %v", err)
	}
}

func BenchmarkThreshold(b *testing.B) {
	d := turbo(b, "r1-167413:6:1504:4/5")
	for b.Loop() {
		threshold(b, d, exit.ThresholdOptions{})
	}
}

func TestRepeatingEveryBitKeepsTheThreshold(t *testing.T) {
	var thresholds []float64
	for _, name := range []string{"lte:40", "lte:40:40/10164"} {
		c, err := exit.Threshold(t.Context(), turbo(t, name), exit.ThresholdOptions{})
		if err != nil {
			t.Fatal(err)
		}
		thresholds = append(thresholds, c.EbN0)
	}
	if math.Abs(thresholds[0]-thresholds[1]) > 0.1 {
		t.Errorf("once and 77 times over: %v dB", thresholds)
	}
}
