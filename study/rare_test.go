package study_test

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

func TestAnEstimateThatStoredFramesRefuteIsPointedOut(t *testing.T) {
	var notices string
	s := study.Open(t.Context(), filepath.Join(t.TempDir(), "a.db"), study.Options{
		Notice: func(format string, args ...any) { notices += fmt.Sprintf(format, args...) },
	})
	defer s.Close()
	r, err := s.Design("lte:40")
	check(t, err)
	settings, err := sim.Settings{}.For(r.Design)
	check(t, err)
	key, err := json.Marshal(settings)
	check(t, err)
	store, err := s.Writer()
	check(t, err)
	// The true rate is near 1e-5.
	check(t, store.PutPoints(r, db.Point{Settings: key, EbN0: 5, Seed: 9, Frames: 1e12, BlockErrors: 10, BitErrors: 10}))
	o := study.SimOptions{EbN0: []float64{5}, Rare: true, Limit: sim.Limit{Errors: 1}}
	_, err = s.Simulate(t.Context(), []metrics.Record{r}, o)
	check(t, err)
	if !strings.Contains(notices, "disagrees with a stored count of 10 errors") {
		t.Errorf("the notices are %q", notices)
	}
}
