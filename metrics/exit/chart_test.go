package exit_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/exit"
)

type measure func(context.Context, design.Precoded, exit.ChartOptions) (exit.Chart, error)

func chart(t *testing.T, m measure, d design.Precoded, o exit.ChartOptions) exit.Chart {
	t.Helper()
	c, err := m(t.Context(), d, o)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func paper(t *testing.T, rho, phi float64) design.Precoded {
	d := design.Unprecoded(turbo(t, "r1-167413:6:1504:4/5"))
	d.Turbo.Masks = design.Masks{X: "1", Parity: []design.Mask{"10000000"}}
	d.Precoder.Rho, d.Precoder.Phi = rho, phi
	return d
}

// The turbo code of rate 1/3 with these polynomials converges from about
// -0.1 dB under Log-MAP, which is 0.4 dB from the Shannon limit.
func TestTunnelOpensAtTheThreshold(t *testing.T) {
	d := design.Unprecoded(turbo(t, "r1-167413:7.1:6000:1/3"))
	for name, m := range map[string]measure{"ordinary": exit.Ordinary, "modified": exit.Modified} {
		for ebn0, open := range map[float64]bool{-0.4: false, 0.3: true} {
			c := chart(t, m, d, exit.ChartOptions{EbN0: ebn0, Frames: 16, LogMAP: true, Iterations: 12})
			if open && c.Shortfall() > 0.02 || !open && c.Shortfall() < 0.5 {
				t.Errorf("%s at %v dB ends at %v", name, ebn0, c.End)
			}
		}
	}
}

func TestChartsAgreeWithoutPriors(t *testing.T) {
	o := exit.ChartOptions{EbN0: 2.5, Frames: 32, Iterations: 1}
	ordinary, modified := chart(t, exit.Ordinary, paper(t, 1, 0), o), chart(t, exit.Modified, paper(t, 1, 0), o)
	if ordinary.First[0] != modified.First[0] || ordinary.First[len(ordinary.First)-1].Extrinsic < 0.99 {
		t.Errorf("got %v and %v", ordinary.First, modified.First)
	}
}

func TestPriorsAreGaussianOnlyWithoutAPrecoder(t *testing.T) {
	// The channel's LLR has the mean 4 R Eb/N0 and twice that variance.
	mean := 4 * 0.8 * math.Pow(10, 0.2)
	for rho, nearZero := range map[float64]float64{0: 0, 0.11: 0.11} {
		c := chart(t, exit.Modified, paper(t, rho, 1), exit.ChartOptions{EbN0: 2, Frames: 64, Iterations: 1, LogMAP: true})
		excess := 0.0
		for _, p := range c.Priors {
			gaussian := math.Exp(-(p.LLR-mean)*(p.LLR-mean)/(4*mean)) / math.Sqrt(4*math.Pi*mean)
			excess += max(p.Density-gaussian, 0) / 2
		}
		if math.Abs(excess-nearZero) > 0.025 {
			t.Errorf("rho=%v: a share of %.3f lies above the Gaussian", rho, excess)
		}
	}
}

// An independent decoder has BLER 0.24, 0.35, 0.55 and 0.78 for these at 2.55 dB.
func TestModifiedChartRanksAsSimulationDoes(t *testing.T) {
	before := 0.0
	for _, p := range [][2]float64{{0.11, 1}, {1, 0}, {1, 0.04}, {1, 0.1}} {
		c := chart(t, exit.Modified, paper(t, p[0], p[1]), exit.ChartOptions{EbN0: 2.7, Frames: 320, Uniform: true})
		if c.Shortfall() <= before {
			t.Errorf("%v falls %.3f short, and the one before %.3f", p, c.Shortfall(), before)
		}
		before = c.Shortfall()
	}
}

func TestChartsRepeatForAnyWorkers(t *testing.T) {
	for _, m := range []measure{exit.Ordinary, exit.Modified} {
		o := exit.ChartOptions{EbN0: 2.5, Frames: 48, Iterations: 3, Uniform: true, Workers: 1}
		one := chart(t, m, paper(t, 1, 0.04), o)
		if o.Workers = 2; !reflect.DeepEqual(one, chart(t, m, paper(t, 1, 0.04), o)) {
			t.Error("two workers give another chart")
		}
		for _, o := range []exit.ChartOptions{{EbN0: math.NaN()}, {Frames: -1}, {Iterations: 1001}} {
			if _, err := m(t.Context(), paper(t, 1, 0), o); !errors.Is(err, design.ErrInvalid) {
				t.Errorf("%+v: got %v", o, err)
			}
		}
	}
}
