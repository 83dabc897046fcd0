package db

import (
	"encoding/json"
	"errors"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
)

func TestRecordComesBackWhole(t *testing.T) {
	d := fresh(t)
	want := claimed(1, 5, 7)
	want.Name, want.Note, want.Details = "'); DROP TABLE designs; --", "two\nlines", map[string]float64{"threshold_db": 1.25}
	want.Origin = metrics.Origin{Command: "arpsearch search", Seed: math.MaxUint64, Settings: json.RawMessage(`{"q":4}`), Version: "v1"}
	must(d.Put(want))
	for _, key := range []string{want.Design.ID(), strings.ToUpper(want.Design.ID()[:5]), want.Name} {
		got := must(d.Get(key))
		if want.Origin.Run = got.Origin.Run; got.Origin.Run == "" || !reflect.DeepEqual(got, want) {
			t.Errorf("Get(%q) = %+v, want %+v", key, got, want)
		}
	}
}

func TestOneCodeIsStoredOnceAndOnlyImproves(t *testing.T) {
	d := fresh(t)
	first, again := claimed(1, 5, 9), claimed(1, 3, 8)
	code := again.Design.(design.Turbo)
	code.Interleaver, code.Masks.X = design.Interleaver{Table: code.Permutation()}, "1111"
	again.Design = code
	first.Origin.Command, again.Origin.Command = "first", "second"
	if added := must(d.Put(first, again, metrics.Record{Design: code})); added != 1 {
		t.Errorf("%d designs added", added)
	}
	got := must(d.List(Query{}))[0]
	if got.Dmin.Lower != 5 || got.Dmin.Upper != 8 || got.Dmin.Witness[0] != 8 || got.Span != 4 || got.Origin.Command != "first" {
		t.Errorf("stored %+v", got)
	}
	if _, err := d.Put(claimed(2, 1, 1), claimed(1, 4, 4)); err == nil || !strings.Contains(err.Error(), "contradict") {
		t.Errorf("a codeword below the proven bound gives %v", err)
	}
	if n := len(must(d.List(Query{}))); n != 1 {
		t.Errorf("a failed Put left %d designs", n)
	}
}

func TestGetRefusesWhatIsMissingOrAmbiguous(t *testing.T) {
	d := fresh(t)
	byDigit, shared := map[byte]bool{}, ""
	for i := 0; shared == ""; i++ {
		must(d.Put(claimed(i, 1, 1)))
		id := numbered(48, i).ID()
		if byDigit[id[0]] {
			shared = id[:1]
		}
		byDigit[id[0]] = true
	}
	if _, err := d.Get(shared); !errors.Is(err, design.ErrInvalid) || errors.Is(err, ErrNotFound) {
		t.Errorf("a shared prefix gives %v", err)
	}
	for _, key := range []string{"", "%", "*", "zz"} {
		if _, err := d.Get(key); !errors.Is(err, ErrNotFound) {
			t.Errorf("Get(%q): %v", key, err)
		}
	}
}

func TestPointsNeverCountAFrameTwice(t *testing.T) {
	d, r := fresh(t), claimed(1, 1, 1)
	check(t, d.PutPoints(r, point(1, 100, 5), point(1, 300, 12), point(1, 300, 12), point(1, 200, 9), point(2, 100, 4)))
	if got, want := must(d.Points(r.Design.ID())), []Point{point(1, 300, 12), point(2, 100, 4)}; !reflect.DeepEqual(got, want) {
		t.Errorf("points %+v, want %+v", got, want)
	}
	if got := must(collect(d.sql, scanOne[float64], "SELECT bler FROM error_rates")); len(got) != 1 || got[0] != 0.04 {
		t.Errorf("the view gives BLER %v, want 16/400", got)
	}
}

func TestPointsOfAnotherDecoderRevisionAreNotPooled(t *testing.T) {
	d, r := fresh(t), claimed(1, 1, 1)
	old, revised := point(1, 300, 12), point(1, 100, 1)
	old.Settings, revised.Settings = json.RawMessage(`{"osd":1}`), json.RawMessage(`{"osd":1,"revision":1}`)
	check(t, d.PutPoints(r, old, revised))
	merged := fresh(t)
	must(merged.Merge(t.Context(), d))
	got := must(read(merged, scanOne[float64], "SELECT bler FROM error_rates ORDER BY bler"))
	if !reflect.DeepEqual(got, []float64{0.01, 0.04}) {
		t.Errorf("the view gives the BLERs %v", got)
	}
}

func TestCheckpoints(t *testing.T) {
	d := fresh(t)
	check(t, d.SaveCheckpoint("a", []byte("old")))
	check(t, d.SaveCheckpoint("a", []byte("new\x00"), claimed(1, 1, 1)))
	if got := must(d.Checkpoint("a")); string(got) != "new\x00" || len(must(d.List(Query{}))) != 1 {
		t.Errorf("checkpoint %q, or its record is missing", got)
	}
	check(t, d.DeleteCheckpoint("a"))
	if got := must(d.Checkpoint("a")); got != nil {
		t.Errorf("deleted checkpoint is %q", got)
	}
}

func TestAnyFileNameWorks(t *testing.T) {
	for _, name := range []string{"a b?mode=ro#c%41é.db", ":memory:"} {
		path := filepath.Join(t.TempDir(), name)
		d := must(Open(path))
		must(d.Put(claimed(1, 1, 1)))
		check(t, d.Close())
		if !strings.HasPrefix(contents(t, path), "SQLite") {
			t.Errorf("%s holds no database", name)
		}
	}
}

func TestARecordWithoutADesignIsRefused(t *testing.T) {
	if _, err := fresh(t).Put(metrics.Record{}); !errors.Is(err, design.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}
