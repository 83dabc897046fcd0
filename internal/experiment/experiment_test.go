package experiment

import (
	"math"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
)

// With a strong weak level, the errors are those of the parity checks: each pair of a word's
// positions is a codeword at squared distance 2*(4A)^2.
func TestMultilevelMeetsTheBoundOfItsParityChecks(t *testing.T) {
	weak, err := design.ParseProduct("7/16x7/16")
	if err != nil {
		t.Fatal(err)
	}
	m, run := Multilevel{Weak: weak, Parity: 4}, Run{EbN0: 7.5, Limit: sim.Limit{Errors: 150}, Seed: 1, Workers: 2}
	if k, n := m.Size(); k != 49+192 || n != 512 {
		t.Fatalf("the size is (%d, %d)", n, k)
	}
	p, err := m.Point(t.Context(), codec.Options{}, run)
	if err != nil {
		t.Fatal(err)
	}
	amplitude := math.Sqrt(math.Pow(10, p.EsN0/10) / 5)
	bound := 64 * 6 * math.Erfc(2*amplitude) / 2
	if p.Low > bound || p.High < 0.7*bound {
		t.Errorf("BLER %.3g to %.3g, want a little under %.3g", p.Low, p.High, bound)
	}
	run.Workers = 1
	if again, _ := m.Point(t.Context(), codec.Options{}, run); again != p {
		t.Errorf("one worker gives %+v, and two %+v", again, p)
	}
}

// OSD of order 3 on 16 bits is as good as ML, and one iteration alone is far from it.
func TestOnlyAGoodDecoderIsNearML(t *testing.T) {
	code, err := published.Lookup("qctc:16:1/3")
	if err != nil {
		t.Fatal(err)
	}
	share := func(o codec.Options) float64 {
		l, err := NearML(t.Context(), code.Design, sim.Settings{Options: o}, Run{EbN0: 1, Limit: sim.Limit{Errors: 100}})
		if err != nil {
			t.Fatal(err)
		}
		return float64(l.Likelier) / float64(l.BlockErrors)
	}
	if good, poor := share(codec.Options{OSD: 3}), share(codec.Options{Iterations: 1}); good < 0.97 || poor > 0.5 {
		t.Errorf("ML makes %.2f of the errors of OSD, and %.2f of those of one iteration", good, poor)
	}
}
