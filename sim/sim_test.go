package sim

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
)

func counted(t *testing.T, s *Simulator, shard Shard) Count {
	t.Helper()
	c, err := s.Count(t.Context(), shard)
	if err != nil {
		t.Fatal(err)
	}
	c.Seconds = 0
	return c
}

// Stored points are extended by later releases and on other CPUs, so a seed's
// frames must never change. These counts are the package's own, kept as a pin.
func TestCountsNeverChange(t *testing.T) {
	for _, c := range []struct {
		settings Settings
		ebn0     float64
		want     Count
	}{
		{Settings{}, 1.5, Count{1007, 40, 659, 0, 8056, 0}},
		{Settings{Modulation: "64qam", Channel: "rayleigh", Options: codec.Options{Stop: codec.StopCRC, CRC: "8"}}, 7, Count{292, 40, 807, 4, 855, 0}},
		{Settings{Modulation: "8psk", Options: codec.Options{Algorithm: codec.LogMAP}}, 2, Count{275, 40, 511, 0, 2200, 0}},
	} {
		for _, workers := range []int{1, 7} {
			s := simulator(t, "r1-167414:96:1/3", c.settings)
			s.Workers = workers
			if got := counted(t, s, Shard{EbN0: c.ebn0, Limit: Limit{Errors: 40}}); got != c.want {
				t.Errorf("%v on %d workers: %#v", s.settings, workers, got)
			}
		}
	}
}

func TestShardsAddUp(t *testing.T) {
	s := simulator(t, "lte:40", Settings{Options: codec.Options{Stop: codec.StopAgreement}})
	var sum Count
	for _, limit := range []Limit{{Frames: 1}, {Errors: 7}, {Frames: 1001}, {Errors: 50, Frames: 1e6}} {
		sum = sum.Plus(counted(t, s, Shard{2, sum.Frames, limit}))
	}
	if whole := counted(t, s, Shard{2, 0, Limit{Frames: sum.Frames}}); sum != whole {
		t.Errorf("shards give %+v, the whole %+v", sum, whole)
	}
}

func TestAnInterruptedPointResumes(t *testing.T) {
	s := simulator(t, "lte:40", Settings{Options: codec.Options{Stop: codec.StopAgreement}})
	ctx, cancel := context.WithCancel(t.Context())
	var saved Update
	s.Workers, s.Progress = 3, func(u Update) error { cancel(); saved = u; return nil }
	if _, err := s.Extend(ctx, 2, Limit{}); !errors.Is(err, context.Canceled) || !saved.Final || saved.Frames == 0 {
		t.Fatal(err, saved)
	}
	resumed := simulator(t, "lte:40", s.settings)
	resumed.Restore(2, 1, saved.Own)
	p, err := resumed.Reach(t.Context(), 2, Limit{Frames: saved.Frames + 500})
	p.Seconds = 0
	if whole := counted(t, s, Shard{2, 0, Limit{Frames: saved.Frames + 500}}); err != nil || p.Count != whole {
		t.Errorf("resumed %+v (%v), whole %+v", p.Count, err, whole)
	}
}

func TestInterval(t *testing.T) {
	for _, c := range []struct {
		errors, frames int64
		low, high      float64
	}{
		{0, 1000, 0, 0.003682}, {5, 5, 0.47818, 1}, {10, 100, 0.049005, 0.176223}, {2e5, 4e5, 0.49845, 0.50155},
		// For so many frames these are the Poisson limits.
		{100, 1e12, 81.364e-12, 121.627e-12}, {1, 1e11, 0.025318e-11, 5.57164e-11}, {0, 1e13, 0, 3.68888e-13},
	} {
		if low, high := Interval(c.errors, c.frames); math.Abs(low-c.low) > 1e-3*c.low || math.Abs(high-c.high) > 1e-3*c.high {
			t.Errorf("%d of %d: %g to %g, want %g to %g", c.errors, c.frames, low, high, c.low, c.high)
		}
	}
}

// An independent decoder has BLER 7.617e-2 at 3 dB, which is 3 dB to within 0.03.
func TestNeededCoversTheTruth(t *testing.T) {
	const runs = 30
	missed, sum := 0, 0.0
	for seed := range uint64(runs) {
		s := simulator(t, "r1-167413:6:48:2/3", Settings{})
		s.Seed = seed
		e, err := s.Needed(t.Context(), 7.617e-2, Limit{Errors: 100})
		if err != nil || !(e.High-e.Low < 0.45) {
			t.Fatal(e, err)
		}
		if sum += e.DB; e.Low > 3 || e.High < 3 {
			missed++
		}
	}
	if missed > 3 || math.Abs(sum/runs-3) > 0.05 {
		t.Errorf("%d of %d intervals miss 3 dB; the mean is %.3f", missed, runs, sum/runs)
	}
}

func TestNeededAdmitsTooFewFrames(t *testing.T) {
	e, err := simulator(t, "lte:40", Settings{}).Needed(t.Context(), 1e-6, Limit{Errors: 10, Frames: 500})
	if err != nil || e.Reached() || !math.IsInf(e.High, 1) || !(e.Low > 1) {
		t.Error(e, err)
	}
}
