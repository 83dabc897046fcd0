package precoded

import (
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/metrics/ptc"
	"github.com/arpsearch/arpsearch/published"
)

func turbo(t *testing.T, name string) design.Turbo {
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return code.Design.(design.Turbo)
}

func TestLayersKeepTheirPromises(t *testing.T) {
	code := turbo(t, "r1-167413:6:1504:4/5")
	p := &problem{code: design.Unprecoded(code), pi2: code.Permutation(), q: 16}
	p.code.Precoder.Phi, p.code.Precoder.Grid = 0.04, 16
	for seed := range uint64(4) {
		b := p.draw(rng.New(seed), 5)
		reached, d := b.widen(), b.design()
		if g := ptc.GeometryOf(d); d.Validate() != nil || reached < 25 || min(g.Spans[0], g.Spans[2]) < reached {
			t.Errorf("the span is said to be %d, and the geometry is %+v", reached, g)
		}
		pi1, _ := d.Orders()
		if pi1[5]%16 != 15 || slices.ContainsFunc(pi1, func(i int) bool { return code.Masks.X.Sends(i) != code.Masks.X.Sends(pi1[i]) }) {
			t.Errorf("the class map %v moves the grid or the punctured bits", pi1[:16])
		}
	}
}

func TestThePapersStepThreeIgnoresDistance(t *testing.T) {
	s := New(turbo(t, "r1-167413:6:48:2/3"), design.Precoder{Rho: 1, Phi: 0.125, Grid: 1}, 1, 1)
	s.AsInPaper()
	found, err := driver.Search(t.Context(), s, driver.Options{Budget: 12})
	if err != nil || len(found) != 1 || len(s.Best) != paperFinalists {
		t.Fatalf("%d designs from %d finalists: %v", len(found), len(s.Best), err)
	}
	for i, c := range s.Best {
		r, err := metrics.Estimate(t.Context(), s.with(c.Interleaver), dmin.Options{})
		if err != nil || r.Dmin.Upper > found[0].Dmin.Upper {
			t.Errorf("a finalist has distance %d, and the winner %d: %v", r.Dmin.Upper, found[0].Dmin.Upper, err)
		}
		if before := s.Best[max(i-1, 0)]; slices.Compare([]int{before.Span, before.Girths[1]}, []int{c.Span, c.Girths[1]}) < 0 {
			t.Errorf("%+v stands before %+v", before, c)
		}
	}
}

// With its grid where this Pi1 puts it, the code has a floor of 3e-3 in spite
// of a distance near 10; two places on, it has none down to 1e-4.
func TestTrapsAreRecognised(t *testing.T) {
	d := design.Precoded{Turbo: turbo(t, "precoded:1504:4/5:plain"), Precoder: design.Precoder{Rho: 0.11, Phi: 1, Grid: 8}}
	for shift, want := range map[int]bool{0: true, 1: true, 2: false} {
		d.Precoder.Interleaver = design.Interleaver{P: 829}
		for _, s := range []int{132, 1128, 461, 1017, 554, 898, 812, 294} {
			d.Precoder.Interleaver.S = append(d.Precoder.Interleaver.S, s+shift)
		}
		if isTrap(d) != want {
			t.Errorf("shift %d: got %v", shift, !want)
		}
	}
}
