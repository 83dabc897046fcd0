package precoders

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/metrics"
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

func TestSearchRaisesTheDistanceAndRepeats(t *testing.T) {
	o := Options{Turbo: turbo(t, "r1-167413:7.2:96:2/3"), Precoder: design.Precoder{Rho: 1, Phi: 0.1}, Budget: 3, Keep: 2, Workers: 1}
	records, err := Search(t.Context(), o)
	if err != nil || len(records) != 2 {
		t.Fatal(records, err)
	}
	// The turbo code alone has distance 6.
	if best := records[0]; best.Dmin.Lower < 8 || metrics.Verify(best) != nil || best.Design.(design.Precoded).Precoder.Grid != 8 {
		t.Errorf("got %+v", best)
	}
	o.Workers = 2
	if again, err := Search(t.Context(), o); err != nil || !reflect.DeepEqual(again, records) {
		t.Errorf("two workers find %+v, %v", again, err)
	}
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

func TestBadOptions(t *testing.T) {
	code := turbo(t, "r1-167413:6:48:2/3")
	table := code
	table.Interleaver = design.Interleaver{Table: code.Permutation()}
	hybrid := design.Precoder{Rho: 1, Phi: 0.1}
	for _, o := range []Options{{}, {Turbo: code}, {Turbo: table, Precoder: hybrid}, {Turbo: code, Precoder: hybrid, Budget: -1}, {Turbo: code, Precoder: hybrid, Keep: -1}} {
		if _, err := Search(t.Context(), o); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
}

func TestAnInterruptedSearchReturnsItsBest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	code := turbo(t, "lte:40")
	records, err := Search(ctx, Options{Turbo: code, Precoder: design.Precoder{Rho: 0.2, Phi: 1, Grid: 1}, Progress: func(int, int) { cancel() }})
	if !errors.Is(err, context.Canceled) || len(records) != 1 || !records[0].Dmin.Proven() {
		t.Errorf("got %+v, %v", records, err)
	}
}
