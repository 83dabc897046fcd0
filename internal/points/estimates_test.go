package points

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rare"
	"github.com/arpsearch/arpsearch/sim"
)

func TestACountThatRefutesAnEstimateIsKept(t *testing.T) {
	count := sim.NewPoint(4, 4, 40, sim.Count{Frames: 12e6, BlockErrors: 4}) // 9e-8 to 8.5e-7
	for bler, wantCount := range map[float64]bool{3.7e-8: true, 3e-7: false, 5e-6: true} {
		estimate := sim.Point{EbN0: 4, BLER: bler, Low: bler / 1.1, High: bler * 1.1, Floor: &sim.Floor{}}
		for _, kept := range [][]sim.Point{With([]sim.Point{count}, estimate), With([]sim.Point{estimate}, count)} {
			if len(kept) != 1 || kept[0].Estimated() == wantCount {
				t.Errorf("beside an estimate of %g: %+v", bler, kept)
			}
		}
	}
}

func TestARareJobOfAnotherRevisionKeepsItsOwnKey(t *testing.T) {
	store, err := db.Open(filepath.Join(t.TempDir(), "points.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	r := recordOf(t, "lte:40")
	planned, err := sim.Settings{Options: codec.Options{OSD: 1, CRC: "8"}}.For(r.Design)
	planned.Revision--
	work := rare.Point{Version: rare.Version, Routes: []rare.Route{rare.Waterfall}, Repeats: []rare.Repeat{{Route: rare.Waterfall}}}
	work.Repeats[0].Classes[0].BLER = 1e-7
	state, _ := json.Marshal(work)
	job := RareJob{Seed: 1, Points: []RarePoint{
		{Record: r, Settings: planned, EbN0: 1, Before: rareState{Count: sim.Count{Frames: 100, BlockErrors: 25}}},
		{Record: r, Settings: planned, EbN0: 6, Before: rareState{Estimate: string(state)}},
	}}
	if err := job.Run(t.Context(), 1, Task{End: 1}, func([]byte) {}); !errors.Is(err, design.ErrInvalid) {
		t.Errorf("running it gives %v", err)
	}
	collected, collecting := job.Collect(store, []Task{{End: 2}})
	stored, reading := Curves(store, r)
	if err := errors.Join(err, collecting, reading); err != nil {
		t.Fatal(err)
	}
	for _, curve := range append(stored, collected[0].Curve) {
		if p := curve.Points; curve.Settings != planned || len(p) != 2 || p[0].BLER != 0.25 || p[1].BLER != 1e-7 {
			t.Errorf("%+v", curve)
		}
	}

	key, _ := json.Marshal(planned)
	err = store.PutEstimates(r, db.Estimate{Settings: key, EbN0: 7, Version: rare.Version, State: "{"})
	if _, damage := Curves(store, r); err != nil || damage == nil || !strings.Contains(damage.Error(), "at 7 dB") {
		t.Errorf("a damaged estimate gives %v, %v", damage, err)
	}
}
