package points

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
)

func TestAMarkPrecedesEachErrorClosely(t *testing.T) {
	var m marks
	var count sim.Count
	var errorTimes []float64
	for second := range 1000 {
		count.Frames, count.Seconds = count.Frames+100, float64(second+1)
		if second%97 < 9 {
			count.BlockErrors, errorTimes = count.BlockErrors+1, append(errorTimes, count.Seconds)
		}
		m = m.with(count)
	}
	for before, at := range errorTimes {
		from := 0.0
		for _, mark := range m {
			if mark.BlockErrors <= int64(before) {
				from = mark.Seconds
			}
		}
		if at-from > markSeconds+1 {
			t.Errorf("the error at %v s is redone from %v s", at, from)
		}
	}
	if data, _ := json.Marshal(m); m.last() != count || len(m) > 40 {
		t.Errorf("marks %s", data)
	}
}

func recordOf(t *testing.T, name string) metrics.Record {
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return metrics.Describe(code.Design)
}

// The keys are those that the first release wrote.
func TestOnlyCorrectedDecodersLeaveTheirReleasedPoints(t *testing.T) {
	const link = `{"modulation":"bpsk","channel":"awgn",`
	const fixed, floats = link + `"decoder":"fixed","iterations":8,"stop":"none"`, link + `"decoder":"maxlog","iterations":8,"stop":"none"`
	for _, c := range []struct {
		name    string
		options codec.Options
		key     string
		pooled  bool
	}{
		{"lte:40", codec.Options{}, fixed + `,"llr_bits":10,"extrinsic_bits":11,"llr_step":0.0625}`, true},
		{"lte:40", codec.Options{CRC: "8"}, fixed + `,"crc":"8","llr_bits":10,"extrinsic_bits":11,"llr_step":0.0625}`, true},
		{"lte:40", codec.Options{OSD: 1}, floats + `,"osd":1}`, true},
		{"btc:7/8x7/8", codec.Options{List: 4}, link + `"iterations":6,"stop":"agreement","list":4}`, true},
		{"lte:40", codec.Options{OSD: 1, CRC: "8"}, floats + `,"crc":"8","osd":1}`, false},
		{"lte:40", codec.Options{List: 4}, floats + `,"crc":"24a","list":4}`, false},
		{"qctc:96:4/5:start120", codec.Options{Algorithm: codec.MaxLog, CRC: "cdma16"}, floats + `,"crc":"cdma16"}`, true},
		{"qctc:96:4/5:start120", codec.Options{Algorithm: codec.MaxLog, CRC: "16"}, floats + `,"crc":"16"}`, false},
	} {
		store, err := db.Open(filepath.Join(t.TempDir(), "points.db"))
		if err != nil {
			t.Fatal(err)
		}
		r := recordOf(t, c.name)
		s, err := sim.New(r.Design, sim.Settings{Options: c.options})
		if err != nil {
			t.Fatal(err)
		}
		released := db.Point{Settings: []byte(c.key), EbN0: 1, Frames: 100, BlockErrors: 1, BitErrors: 1}
		failure := errors.Join(store.PutPoints(r, released), Keep(s, store, r))
		point, err := s.Extend(t.Context(), 1, sim.Limit{Frames: 5})
		curves, reading := Curves(store, r)
		if err := errors.Join(failure, err, reading, store.Close()); err != nil {
			t.Fatal(err)
		}
		var stored int64
		for _, curve := range curves {
			stored += curve.Points[0].Frames
		}
		if (point.Frames == 105) != c.pooled || (len(curves) == 1) != c.pooled || stored != 105 {
			t.Errorf("%s %s: %d frames, and %d in %d curves", c.name, c.key, point.Frames, stored, len(curves))
		}
	}
}

func TestAJobOfAnotherRevisionIsNotContinued(t *testing.T) {
	settings := sim.Settings{Options: codec.Options{OSD: 1, CRC: "8"}}
	job := Job{Curves: []plannedCurve{{Record: recordOf(t, "lte:40"), Settings: settings}}}
	if err := job.Run(t.Context(), 1, Task{End: 1}, func([]byte) {}); !errors.Is(err, design.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}

func TestAJobOfAnotherRevisionIsCollectedUnderItsOwnKey(t *testing.T) {
	const released = `{"modulation":"bpsk","channel":"awgn","decoder":"maxlog","iterations":8,"stop":"none",` +
		`"crc":"8","osd":1}`
	limit := sim.Limit{Errors: 10, Frames: 3 * shardFrames}
	curve := plannedCurve{Record: recordOf(t, "lte:40"), Points: []plannedPoint{
		{EbN0: 1, Limit: limit},
		{EbN0: 2, Limit: limit, Before: sim.Count{Frames: 1000, BlockErrors: 1}},
	}}
	store, err := db.Open(filepath.Join(t.TempDir(), "points.db"))
	if err = errors.Join(err, json.Unmarshal([]byte(released), &curve.Settings)); err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	// The first point reaches its errors in the second task. The other has a gap there.
	var tasks []Task
	for i, state := range []taskState{
		{{{{Frames: 256, BlockErrors: 6}}, {{Frames: 256, BlockErrors: 2}}}},
		{{{{Frames: 64, BlockErrors: 5}, {Frames: 200, BlockErrors: 10}}, {{Frames: 16}}}},
		{{{{Frames: 256, BlockErrors: 7}}, {{Frames: 256, BlockErrors: 3}}}},
	} {
		data, _ := json.Marshal(state)
		tasks = append(tasks, Task{First: i, End: i + 1, State: data})
	}
	job := Job{Seed: 1, Curves: []plannedCurve{curve}}
	for range 2 {
		curves, err := job.Collect(t.Context(), store, tasks, nil)
		stored, reading := store.Points(curve.Record.Design.ID())
		if err = errors.Join(err, reading); err != nil || len(stored) != 2 || len(curves[0].Points) != 2 {
			t.Fatalf("collected %+v and stored %+v: %v", curves, stored, err)
		}
		for i, want := range [][2]int64{{320, 11}, {1272, 3}} {
			p := stored[i]
			if string(p.Settings) != released || [2]int64{p.Frames, p.BlockErrors} != want ||
				curves[0].Points[i].Frames != p.Frames {
				t.Errorf("%s has %d errors in %d frames, want %v", p.Settings, p.BlockErrors, p.Frames, want)
			}
		}
	}
}
