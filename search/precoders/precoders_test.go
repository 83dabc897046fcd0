package precoders

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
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
