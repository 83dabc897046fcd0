package selection

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/published"
)

func TestListJoinsTheCatalogueAndTheDatabase(t *testing.T) {
	claim := func(name string, upper, span, girth int) metrics.Record {
		code, err := published.Lookup(name)
		check(t, err)
		return metrics.Record{Design: code.Design, Name: name, Span: span, Girth: girth,
			Dmin: dmin.Result{Upper: upper, Witness: []int{0}, Multiplicity: 1}}
	}
	// Three designs of one size and rate.
	const a, b, c = "r1-167413:6:96:8/9", "r1-167413:7.2:96:8/9", "lte:96:8/9"
	byGirth, err := db.ParseOrder("girth:asc")
	check(t, err)
	for name, test := range map[string]struct {
		query             db.Query
		stored, catalogue []metrics.Record
		want              []string
	}{
		"a lighter stored codeword fails the filter": {db.Query{MinDmin: 9},
			[]metrics.Record{claim(a, 8, 5, 5)}, []metrics.Record{claim(a, 10, 5, 5), claim(b, 9, 5, 5)}, []string{b}},
		"the next of the catalogue moves up": {db.Query{Limit: 1},
			[]metrics.Record{claim(a, 7, 5, 5), claim(c, 8, 5, 5)},
			[]metrics.Record{claim(a, 10, 5, 5), claim(b, 9, 5, 5)}, []string{b}},
		"a design stands once": {db.Query{},
			[]metrics.Record{claim(a, 8, 5, 5)},
			[]metrics.Record{claim(a, 10, 5, 5), claim(b, 9, 5, 5)}, []string{b, a}},
		"a design beyond the limit still beats another": {db.Query{Pareto: true, Limit: 1, Sort: []db.Order{byGirth}},
			[]metrics.Record{claim(a, 10, 3, 5), claim(c, 9, 8, 6)}, []metrics.Record{claim(b, 8, 7, 4)}, []string{a}},
	} {
		store, err := db.Open(filepath.Join(t.TempDir(), "a.db"))
		check(t, err)
		defer store.Close()
		_, err = store.Put(test.stored...)
		check(t, err)
		records, err := listBoth(test.query, store, test.catalogue)
		check(t, err)
		var got []string
		for _, r := range records {
			got = append(got, r.Name)
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
