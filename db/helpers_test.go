package db

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func fresh(t testing.TB) *DB {
	t.Helper()
	d, err := Open(filepath.Join(t.TempDir(), "test.db"))
	check(t, err)
	t.Cleanup(func() { d.Close() })
	return d
}

func contents(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return string(data)
}

// numbered returns a different code for each i below (k/4)^4.
func numbered(k, i int) design.Turbo {
	s := make([]int, 4)
	for layer := range s {
		s[layer], i = i%(k/4)*4, i/(k/4)
	}
	return design.Turbo{K: k, Component: design.StandardComponent(1), Termination: design.TailBiting,
		Interleaver: design.Interleaver{P: 7, S: s}, Masks: design.Masks{X: "1", Parity: []design.Mask{"1"}}}
}

// claimed returns a record with made-up bounds, for tests that do not verify.
func claimed(i, lower, upper int) metrics.Record {
	return metrics.Record{Design: numbered(48, i), Span: 4, Girth: 4,
		Dmin: dmin.Result{Lower: lower, Upper: upper, Witness: []int{upper}, Multiplicity: 12, LowerMethod: dmin.Exhaustive, UpperMethod: dmin.Capped}}
}

func ids(records []metrics.Record) string {
	var all []string
	for _, r := range records {
		all = append(all, r.Design.ID())
	}
	return fmt.Sprint(all)
}
