package db

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

func point(seed uint64, frames, failed int64) Point {
	return Point{Settings: json.RawMessage("{}"), EbN0: 1.5, Seed: seed, Frames: frames, BlockErrors: failed, BitErrors: 3 * failed}
}

func TestCheckFindsEachKindOfFault(t *testing.T) {
	r := must(metrics.Estimate(t.Context(), numbered(48, 5), dmin.Options{}))
	for want, tamper := range map[string]string{
		"":                     "SELECT 1",
		"span and girth are":   "UPDATE designs SET span = span + 1",
		"girth are":            "UPDATE designs SET girth = 9",
		"encodes to weight":    "UPDATE designs SET dmin = json_set(dmin, '$.witness', json('[3]'))",
		"outside 0..47":        "UPDATE designs SET dmin = json_set(dmin, '$.witness', json('[48]'))",
		"is above the witness": "UPDATE designs SET dmin = json_set(dmin, '$.lower', 99), dmin_lower = 99",
		"columns differ":       "UPDATE designs SET dmin_upper = 99",
		"are those of design":  "UPDATE designs SET file = json_set(file, '$.interleaver.p', 11)",
		"not valid JSON":       "UPDATE designs SET file = '{'",
		"more bit errors":      "UPDATE points SET bit_errors = 1000",
		"hold its 7 repeats":   "UPDATE estimates SET repeats = 7",
		"hold its 1 repeats":   "UPDATE estimates SET state = '{'",
		"missing row":          "PRAGMA foreign_keys = OFF; DELETE FROM designs",
	} {
		d := fresh(t)
		check(t, d.PutPoints(r, point(1, 100, 5)))
		check(t, d.PutEstimates(r, Estimate{Settings: []byte("{}"), Repeats: 1, State: `{"repeats":[{}]}`}))
		must(d.sql.Exec(tamper))
		problems := strings.Join(must(d.Check(t.Context(), 0, nil)).Problems, "\n")
		if !strings.Contains(problems, want) || want == "" && problems != "" {
			t.Errorf("after %s: problems %q, want %q", tamper, problems, want)
		}
	}
}

func TestMergeIsTheSameFromEitherSideAndRepeated(t *testing.T) {
	a, b := fresh(t), fresh(t)
	var many []metrics.Record
	for i := range pageSize + 10 {
		many = append(many, claimed(1+i, 1, 2))
	}
	many[0].Origin.Command = "theirs"
	must(b.Put(many...))
	check(t, a.PutPoints(claimed(0, 5, 9), point(1, 300, 12), point(2, 100, 4)))
	check(t, b.PutPoints(claimed(0, 3, 8), point(1, 200, 9), point(2, 150, 6), point(3, 50, 1)))
	check(t, b.SaveCheckpoint("proof", []byte("half")))
	for i, want := range []Merged{{len(many) + 1, len(many), 2}, {len(many) + 1, 0, 0}} {
		if got := must(a.Merge(t.Context(), b)); got != want {
			t.Errorf("merge %d did %+v, want %+v", i, got, want)
		}
	}
	must(b.Merge(t.Context(), a))
	if !reflect.DeepEqual(must(a.List(Query{})), must(b.List(Query{}))) {
		t.Error("the two sides differ")
	}
	id := numbered(48, 0).ID()
	for _, d := range []*DB{a, b} {
		if got := must(d.Points(id)); !reflect.DeepEqual(got, []Point{point(1, 300, 12), point(2, 150, 6), point(3, 50, 1)}) {
			t.Errorf("points %+v", got)
		}
		if got := must(d.Get(id)).Dmin; got.Lower != 5 || got.Upper != 8 || string(must(d.Checkpoint("proof"))) != "half" {
			t.Errorf("bounds %+v, or the checkpoint is missing", got)
		}
	}
}
