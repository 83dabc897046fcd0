package bound_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/biawgn"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/metrics/exit"
	"github.com/arpsearch/arpsearch/published"
)

func lookup(t *testing.T, name string) design.Design {
	t.Helper()
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return code.Design
}

// randomDesigns returns a design of each system, which may be invalid.
func randomDesigns(random *rand.Rand) []design.Design {
	k := 8 * (2 + random.IntN(200))
	parity := []design.Mask{"1", "10", "1000", "01000000"}[random.IntN(4)]
	turbo := design.Turbo{K: k, Component: design.StandardComponent(1), Termination: design.Tails,
		Interleaver: design.Interleaver{Table: random.Perm(k)},
		Masks:       design.Masks{X: "1", Parity: []design.Mask{parity}}}
	qctc := design.QCTC{K: k, N: k + 8 + random.IntN(4*k), Component: design.StandardComponent(2),
		Termination: design.Tails, Interleaver: turbo.Interleaver}
	circular := turbo
	circular.Termination = design.TailBiting
	precoded := design.Precoded{Turbo: circular, Precoder: design.Precoder{Rho: 1, Phi: 0.25,
		Interleaver: design.Interleaver{Table: random.Perm(k)}}}
	line := func() design.LineCode {
		n := 18 + random.IntN(15)
		return design.LineCode{N: n, K: n - 6, T: 1, Extended: true}
	}
	return []design.Design{turbo, qctc, precoded, design.Product{Rows: line(), Columns: line()}}
}

// The spectra are random too: a high distance with few codewords, which a real
// code seldom has, puts the union bound furthest below the limit.
func TestNoPredictionBeatsTheWaterfallOrTheLimit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	predictions := map[design.System]int{}
	for range 8 {
		for _, d := range randomDesigns(random) {
			if d.Validate() != nil {
				continue
			}
			distance := dmin.Result{Upper: 1 + random.IntN(60), Multiplicity: 1 << random.IntN(16)}
			p, err := bound.Predict(t.Context(), d, distance)
			if err != nil {
				t.Fatal(err)
			}
			k, n := d.Size()
			waterfall := exit.Convergence{EbN0: p.Threshold, Limit: biawgn.Limit(float64(k) / float64(n)), K: k, N: n}
			for _, p.Union.Rayleigh = range []bool{false, true} {
				previous := math.Inf(-1)
				for _, bler := range []float64{0.9, 0.3, 1e-2, 1e-3, 1e-5, 1e-7, 1e-9, 1e-12} {
					got := p.EbN0(bler)
					if math.IsInf(got, 1) {
						continue
					}
					least := max(bound.NormalApproximation(k, n, bler), waterfall.Waterfall(bler)-1e-3, previous)
					if !(got >= least) {
						t.Errorf("%s, K=%d, N=%d: BLER %g at %.3f dB, below %.3f", d.System(), k, n, bler, got, least)
					}
					previous = got
					predictions[d.System()]++
				}
			}
		}
	}
	if len(predictions) != 4 {
		t.Errorf("not every system had predictions: %v", predictions)
	}
}

// This code has BLER 6.2e-4 at 3.4 dB, and its union bound 1e-5 at 2.26 dB.
func TestTheWaterfallRulesAboveTheFloor(t *testing.T) {
	p, err := bound.Predict(t.Context(), lookup(t, "catalogue:1504:4/5"), dmin.Result{Upper: 11, Multiplicity: 188})
	if err != nil {
		t.Fatal(err)
	}
	if got := p.EbN0(6.2e-4); math.Abs(got-3.4) > 0.15 || p.OnFloor(got) || !p.OnFloor(5) {
		t.Errorf("BLER 6.2e-4 at %.2f dB; on the floor there %v, and at 5 dB %v", got, p.OnFloor(got), p.OnFloor(5))
	}
}

// The points are the simulated ones of docs/product.md.
func TestProductWaterfallsAreNearTheSimulatedOnes(t *testing.T) {
	for _, c := range []struct {
		name       string
		ebn0, bler float64
	}{
		{"btc:424:1/2", 2.61, 4e-5}, {"btc:424:3/4", 4.93, 7e-5}, {"btc:848:1/2", 2.07, 4e-5},
		{"btc:848:2/3", 3.08, 8e-5}, {"btc:1272:1/2", 1.96, 4e-5}, {"btc:1272:2/3", 3.08, 1e-4},
		{"btc:1272:3/4", 3.89, 1e-4},
	} {
		d := lookup(t, c.name)
		p, err := bound.Predict(t.Context(), d, dmin.Result{Upper: 100})
		if err != nil {
			t.Fatal(err)
		}
		if got := p.EbN0(c.bler); got > c.ebn0 || got < c.ebn0-1.2 {
			t.Errorf("%s: the waterfall has BLER %g at %.2f dB, and the decoder at %.2f", c.name, c.bler, got, c.ebn0)
		}
	}
}
