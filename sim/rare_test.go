package sim_test

import (
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
)

func rareSimulator(t *testing.T, name string, settings sim.Settings) *sim.Simulator {
	t.Helper()
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	s, err := sim.New(code.Design, settings)
	if err != nil {
		t.Fatal(err)
	}
	s.Seed = 1
	return s
}

// The intervals are those of plain counts.
func TestRareAgreesWithCounts(t *testing.T) {
	for _, c := range []struct {
		name            string
		settings        sim.Settings
		ebn0, low, high float64
	}{
		{"r1-167413:7.2:96:4/5", sim.Settings{}, 7, 5.9e-7, 1.5e-6},
		{"lte:40", sim.Settings{Modulation: "qpsk"}, 5.4, 1.3e-6, 2.7e-6},
		{"lte:40", sim.Settings{Modulation: "16qam", Channel: "rayleigh"}, 10, 2.0e-5, 3.1e-5},
	} {
		p, err := rareSimulator(t, c.name, c.settings).Rare(t.Context(), c.ebn0, sim.Limit{})
		if err != nil || p.Method != sim.Splitting || p.High < c.low || p.Low > c.high || p.High > 1.5*p.BLER {
			t.Errorf("%v: %.3g (%.3g to %.3g) by %s, %v", c, p.BLER, p.Low, p.High, p.Method, err)
		}
	}
}

// A count gave 4 errors in 1.2e7 frames. Light codewords explain only 3.7e-8 of that.
func TestRareFindsTheFailuresThatAreNoCodewords(t *testing.T) {
	p, err := rareSimulator(t, "r1-167413:6:1504:4/5", sim.Settings{}).Rare(t.Context(), 4, sim.Limit{Errors: 1})
	if err != nil || p.BLER < 1.8e-7 || p.BLER > 8.5e-7 || p.Floor.Codewords > 0.25 {
		t.Fatalf("%+v, %+v, %v", p, p.Floor, err)
	}
	// The first was met by an independent annealer, and the second by one repeat in ten of the waterfall route.
	for _, ones := range [][]int{{2, 33}, {7, 16, 31, 389, 396, 729}} {
		named := func(f sim.Failure) bool { return !f.Codeword && slices.Equal(f.Ones, ones) }
		if !slices.ContainsFunc(p.Floor.Failures[:3], named) {
			t.Errorf("the decoder is not found stuck on %v: %+v", ones, p.Floor.Failures)
		}
	}
}

func TestRareCountsWhereItCanAndSaysWhatItCannot(t *testing.T) {
	p, err := rareSimulator(t, "lte:40", sim.Settings{}).Rare(t.Context(), 2, sim.Limit{})
	if err != nil || p.Method != sim.Counted || p.BlockErrors != sim.RareErrors {
		t.Errorf("in the waterfall: %+v, %v", p, err)
	}
	p, err = rareSimulator(t, "lte:40", sim.Settings{}).Rare(t.Context(), 6, sim.Limit{Errors: 1})
	if err != nil || p.Method != sim.SplittingBound || p.High != 1 {
		t.Errorf("a first look: %+v, %v", p, err)
	}
	s := rareSimulator(t, "lte:6144", sim.Settings{})
	if _, err := s.Rare(t.Context(), 2, sim.Limit{Time: time.Millisecond}); err != nil || len(s.Curve().Points) > 0 {
		t.Errorf("without time: %+v, %v", s.Curve(), err)
	}
	genie := rareSimulator(t, "lte:40", sim.Settings{Options: codec.Options{Stop: codec.StopGenie}})
	if _, err := genie.Rare(t.Context(), 6, sim.Limit{}); !errors.Is(err, design.ErrInvalid) {
		t.Errorf("with a genie: %v", err)
	}
}

// A count gave 1.2e-6 (8.2e-7 to 1.7e-6) at 4.9 dB, where a decade takes 0.5 dB.
func TestNeededRareMeetsACount(t *testing.T) {
	e, err := rareSimulator(t, "r1-167413:7.2:96:1/2", sim.Settings{}).NeededRare(t.Context(), 1e-6, sim.Limit{})
	if err != nil || !(math.Abs(e.DB-4.93) < 0.12) || e.Low > 5 || e.High < 4.86 || e.High-e.Low > 0.4 {
		t.Errorf("%+v, %v", e, err)
	}
}
