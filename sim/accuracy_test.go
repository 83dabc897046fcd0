package sim

import (
	"math"
	"strconv"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/internal/tooltest"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// The tests of this file are the measurements of docs/accuracy.md when they run
// with -long, and a sample of them otherwise.

func either[T any](quick, thorough T) T {
	if *long {
		return thorough
	}
	return quick
}

func with(o codec.Options) Settings { return Settings{Options: o} }

// On the same frames the decoders err almost alike, so a few hundred errors
// show a loss of a hundredth of a dB.
func TestFixedPointLosesLittle(t *testing.T) {
	const allowed = 0.03
	cases := []struct {
		name string
		ebn0 float64
	}{
		{"r1-167413:6:100:1/5", 1}, {"r1-167413:6:96:8/9", 4.5}, {"r1-167414:96:1/12", 1}, {"r1-167413:7.1:8000:1/5", 0}, {"lte:1504", 0.6},
		{"r1-167414:992:1/2", 1.5}, {"r1-167413:6:1504:2/3", 2.2}, {"r1-167413:6:1504:4/5", 3}, {"r1-167413:6:1504:8/9", 4.2},
	}
	for _, c := range either(cases[:2], cases) {
		float := counted(t, simulator(t, c.name, with(codec.Options{Algorithm: codec.MaxLog})), Shard{EbN0: c.ebn0, Limit: Limit{Errors: either[int64](500, 1000)}})
		s, same := simulator(t, c.name, Settings{}), Limit{Frames: float.Frames}
		here, better := counted(t, s, Shard{c.ebn0, 0, same}).BlockErrors, counted(t, s, Shard{c.ebn0 + allowed, 0, same}).BlockErrors
		loss := allowed * math.Log(float64(here)/float64(float.BlockErrors)) / math.Log(float64(here)/float64(better))
		if t.Logf("%-24s %.1f dB: %d errors in floating point, %d in fixed: loss %+.4f dB", c.name, c.ebn0, float.BlockErrors, here, loss); better > float.BlockErrors {
			t.Fail()
		}
	}
}

// A point lies within 0.05 dB of AFF3CT's log-MAP curve if its BLER differs by less than that
// curve falls in 0.05 dB. The 4 more bits that AFF3CT sends cost it 0.003 dB.
func TestCCSDSLiesOnAFF3CTsCurve(t *testing.T) {
	rows := tooltest.Reference(t, "aff3ct_turbo_n5352_k1784_bcjr_i10_ccsds.csv")[1:]
	number := func(row, column int) float64 { x, _ := strconv.ParseFloat(rows[row][column], 64); return x }
	s := simulator(t, "ccsds:1784:1/3", with(codec.Options{Algorithm: codec.LogMAP, Iterations: 10}))
	for _, row := range either([]int{2}, []int{1, 2, 3, 4, 5, 6, 7}) {
		p, err := s.Extend(t.Context(), number(row, 0), Limit{Errors: either[int64](60, 100)})
		if err != nil {
			t.Fatal(err)
		}
		slope := math.Log(number(row-1, 3)/number(row+1, 3)) / (number(row+1, 0) - number(row-1, 0))
		loss := math.Log(p.BLER/number(row, 3)) / slope
		t.Logf("%.1f dB: %.2e (%d errors), AFF3CT %.2e, %+.3f dB", p.EbN0, p.BLER, p.BlockErrors, number(row, 3), loss)
		if !(math.Abs(loss) < 0.05) {
			t.Fail()
		}
	}
}

func TestLTELiesOnAFF3CTsCurve(t *testing.T) {
	rows := tooltest.Reference(t, "aff3ct_turbo_n18432_k6144_bcjr_i6_p32_lte.csv")
	// AFF3CT's factor of 0.75 spares what decoder 2 hands to the last iteration.
	s := simulator(t, "lte:6144", with(codec.Options{Iterations: 6, Scales: "0.75x9,1,0.75"}))
	constant := simulator(t, "lte:6144", with(codec.Options{Iterations: 6, Scale: 0.75}))
	for _, row := range rows[5:either(8, 9)] { // from 0.4 dB on
		number := func(column int) float64 { x, _ := strconv.ParseFloat(row[column], 64); return x }
		p, err := s.Extend(t.Context(), number(0), Limit{Errors: either[int64](100, 500)})
		if err != nil {
			t.Fatal(err)
		}
		agrees(t, "lte:6144", p, number(3), number(2))
		if shifted := counted(t, constant, Shard{p.EbN0 + 0.03, 0, Limit{Frames: p.Frames}}); shifted.BlockErrors > p.BlockErrors {
			t.Errorf("at %g dB a constant 0.75 loses more than 0.03 dB", p.EbN0)
		}
	}
}

func TestEarlyStoppingCostsLittle(t *testing.T) {
	cases := []struct {
		name   string
		ebn0   float64
		frames int64
	}{{"r1-167414:96:1/2", 3, 5e4}, {"r1-167414:96:1/2", 3.8, 4e6}, {"r1-167414:96:8/9", 6.5, 4e6}, {"lte:1504", 1, 5e5}, {"r1-167413:6:1504:4/5", 3.5, 8e5}}
	for _, c := range either(cases[:1], cases[1:]) {
		var full int64
		for _, stop := range []codec.Stop{codec.StopNone, codec.StopAgreement, codec.StopCRC} {
			// The CRC is there for every rule, so that all see the same frames.
			got := counted(t, simulator(t, c.name, with(codec.Options{Stop: stop, CRC: "24b"})), Shard{EbN0: c.ebn0, Limit: Limit{Frames: c.frames}})
			if stop == codec.StopNone {
				full = got.BlockErrors
			}
			t.Logf("%-22s %.2f dB, stop %-9s: %d errors in %d frames, %.2f iterations", c.name, c.ebn0, stop, got.BlockErrors, got.Frames, float64(got.Iterations)/float64(got.Frames))
			if float64(got.BlockErrors-full) > 2*math.Sqrt(float64(full)) {
				t.Fail()
			}
		}
	}
}

// Where a few light codewords cause the errors, the union bound of the spectrum
// predicts them. OSD is all but maximum likelihood, and meets it. An iterative
// decoder approaches it from above, more slowly at a high rate.
func TestFloorMeetsTheUnionBound(t *testing.T) {
	stopping := codec.Options{Stop: codec.StopAgreement}
	cases := []struct {
		name    string
		random  bool // a random interleaver, whose floor is high, replaces the code's
		terms   int
		options codec.Options
		points  []float64
		within  float64
	}{
		{"lte:1504", true, 8, stopping, []float64{1.5, 2}, 1.3},
		{"lte:40:2/3", false, 5, codec.Options{OSD: 2, Iterations: 1}, either([]float64{4.5}, []float64{4.5, 5.5}), 1.3},
		{"lte:40:2/3", false, 5, codec.Options{}, []float64{6, 7}, 2},
		{"lte:1504:4/5", false, 5, stopping, []float64{4, 4.5}, 2},
	}
	for _, c := range either(cases[1:2], cases) {
		s := simulator(t, c.name, with(c.options))
		d := s.design.(design.Turbo)
		if c.random {
			d.Interleaver = design.Interleaver{Table: rng.New(1).Perm(d.K)}
			s.design = d
		}
		spectrum, err := dmin.Exact(t.Context(), d, dmin.Options{Terms: c.terms})
		if err != nil {
			t.Fatal(err)
		}
		for _, ebn0 := range c.points {
			p, err := s.Extend(t.Context(), ebn0, Limit{Errors: either[int64](50, 100)})
			union := bound.Of(d, spectrum).BLER(ebn0)
			t.Logf("%-12s random %-5v OSD %d, weights %d to %d, %.1f dB: BLER %.2e (%.2e to %.2e), union bound %.2e, ratio %.2f",
				c.name, c.random, c.options.OSD, spectrum.Upper, spectrum.Spectrum[len(spectrum.Spectrum)-1].Weight, ebn0, p.BLER, p.Low, p.High, union, p.BLER/union)
			if err != nil || p.High < 0.8*union || p.Low > c.within*union {
				t.Error(err)
			}
		}
	}
}
