package products

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/btc"
	"github.com/arpsearch/arpsearch/published"
)

func TestEveryPublishedShapeFits(t *testing.T) {
	codes, _ := published.Table("btc")
	for _, code := range codes {
		want := code.Design.(design.Product)
		k, _ := want.Size()
		fitting, err := Fitting(k, code.Rate)
		if err != nil {
			t.Fatal(err)
		}
		found := false
		for _, d := range fitting {
			if gotK, n := d.Size(); gotK != k || n*code.Rate.Num > k*code.Rate.Den {
				t.Fatalf("%v does not fit %s", d, code.Name)
			}
			found = found || d.Rows == want.Rows && d.Columns == want.Columns || d.Rows == want.Columns && d.Columns == want.Rows
		}
		if distance, _ := btc.Nominal(want); !found || likelyDistance(fitting[0]) < distance {
			t.Errorf("%s: found %t; the first of %d is %v", code.Name, found, len(fitting), fitting[0])
		}
	}
}

func TestRankPutsTheBestFirst(t *testing.T) {
	fitting, _ := Fitting(121, design.NewRate(121, 256))
	records, err := Rank(t.Context(), fitting, 2, func() {})
	if err != nil || len(records) != len(fitting) || !slices.IsSortedFunc(records, metrics.Compare) || records[0].Dmin.Lower < 16 {
		t.Errorf("got %d records of %d, the first %+v, %v", len(records), len(fitting), records[0], err)
	}
}

func TestNoFitNamesTheNearestRate(t *testing.T) {
	if _, err := Fitting(100, design.NewRate(19, 20)); !errors.Is(err, design.ErrInvalid) || !strings.Contains(err.Error(), "100/121") {
		t.Errorf("got %v", err)
	}
}
