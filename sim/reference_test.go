package sim

import (
	"flag"
	"math"
	"testing"

	"github.com/arpsearch/arpsearch/published"
)

var long = flag.Bool("long", false, "measure with many more frames")

func simulator(t testing.TB, name string, settings Settings) *Simulator {
	t.Helper()
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	s, err := New(code.Design, settings)
	if err != nil {
		t.Fatal(err)
	}
	s.Seed = 1
	return s
}

// agrees fails unless p is within 3.5 standard deviations of a BLER that was
// measured with the given number of errors.
func agrees(t *testing.T, name string, p Point, bler, errors float64) {
	t.Helper()
	t.Logf("%-24s %5.2f dB: %.3e (%d errors), expected %.3e", name, p.EbN0, p.BLER, p.BlockErrors, bler)
	if sigma := math.Sqrt((1 - bler) * (1/errors + 1/float64(p.BlockErrors))); !(math.Abs(math.Log(p.BLER/bler)) < 3.5*sigma) {
		t.Errorf("%s at %g dB: BLER %.3g, want %.3g", name, p.EbN0, p.BLER, bler)
	}
}

// An independent floating-point decoder measured these, with 1000 errors each.
func TestBLEREqualsAnIndependentDecoder(t *testing.T) {
	for _, c := range []struct {
		name       string
		ebn0, bler float64
	}{
		{"6:100:1/5", 1, 5.115e-02}, {"6:100:1/5", 2, 8.033e-04}, {"6:48:2/3", 3, 7.617e-02}, {"6:48:2/3", 4.5, 2.048e-03},
		{"7.2:96:1/2", 2, 7.217e-02}, {"7.2:96:1/2", 3, 3.021e-03}, {"6:96:8/9", 5, 1.929e-02}, {"6:96:8/9", 6.5, 1.303e-04},
		{"6:1504:2/3", 2, 1.810e-01}, {"6:1504:2/3", 2.3, 1.141e-02}, {"6:1504:4/5", 3, 4.673e-02}, {"6:1504:4/5", 3.3, 1.644e-03},
		{"6:1504:8/9", 4, 8.744e-02}, {"6:1504:8/9", 4.4, 2.645e-03}, {"7.1:6000:1/3", 0.4, 1.167e-01}, {"7.1:8000:1/5", 0, 1.136e-01},
	} {
		s := simulator(t, "r1-167413:"+c.name, Settings{})
		k, _ := s.design.Size()
		limit := Limit{Errors: 1000}
		if !*long {
			if limit.Frames = 1e7 / int64(k); float64(limit.Frames)*c.bler < 50 {
				continue
			}
		}
		p, err := s.Extend(t.Context(), c.ebn0, limit)
		if err != nil {
			t.Fatal(err)
		}
		agrees(t, c.name, p, c.bler, 1000)
	}
}

func TestQPSKPointsOfTheLowRates(t *testing.T) {
	for _, c := range []struct {
		name       string
		esn0, bler float64
	}{{"96:8/9", 7.5, 1.9e-2}, {"96:1/2", 2, 7.9e-2}, {"96:1/3", 0, 1.8e-2}, {"96:1/5", -2.5, 1e-2}, {"96:1/5b", -2.5, 1.8e-2}, {"32:1/12", -5.5, 8.4e-3}, {"992:1/3", -1.2, 1.1e-1}} {
		s := simulator(t, "r1-167414:"+c.name, Settings{Modulation: "qpsk"})
		p, err := s.Extend(t.Context(), c.esn0-s.settings.Offset(s.design), Limit{Errors: 300})
		if err != nil || p.EsN0 != c.esn0 {
			t.Fatal(p.EsN0, err)
		}
		agrees(t, c.name, p, c.bler, 200)
	}
}
