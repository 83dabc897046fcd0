package study_test

import (
	"context"
	"testing"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// An older database does not say which checks were whole, so sound rows are unchecked in it too.
func TestBestChecksTheDesignsThatMightWin(t *testing.T) {
	const strong, weak = "r1-167413:6:96:8/9", "lte:96:8/9"
	for _, c := range []struct {
		name, checked, unchecked string
		flattered, getsCheck     bool
	}{
		{"a sound row stays the best", weak, strong, false, true},
		{"a flattered row does not win", strong, weak, true, true},
		{"a row that cannot win is left", strong, weak, false, false},
	} {
		s, path, _ := open(t)
		measure := func(name string) metrics.Record {
			r, err := s.Design(name)
			check(t, err)
			r, err = s.Checked(t.Context(), r)
			check(t, err)
			return r
		}
		rival := measure(c.unchecked)
		rival.Unchecked = true
		if c.flattered {
			ended, cancel := context.WithCancel(t.Context())
			cancel()
			rival, _ = metrics.Estimate(ended, rival.Design, dmin.Options{})
		}
		store, err := db.Open(path)
		check(t, err)
		_, err = store.Put(measure(c.checked), rival)
		check(t, err)

		best, err := s.Design("best:96:8/9")
		check(t, err)
		left, err := store.List(db.Query{Unchecked: true})
		check(t, err)
		if best.Name != strong || !best.Checked() || (len(left) == 0) != c.getsCheck {
			t.Errorf("%s: the best is %s, and %d are unchecked", c.name, best.Name, len(left))
		}
		check(t, store.Close())
	}
}
