package db

import (
	"context"
	"database/sql"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/pressly/goose/v3"

	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// schema4 was written by release 6466c91, with
//
//	simulate lte:1504:4/5 --ebn0 3 --frames 16
//	eval lte:1504:4/5 --time 0.01s
//	eval r1-167413:6:1504:4/5 --save
//	search --k 16 --rate 1/2 --feedback 23 --feedforward 35 --target-bler 1e-4 --budget 1
//
//go:embed testdata/schema4.sqlite
var schema4 []byte

// schema6 was written with
//
//	search --k 16 --y 10 --q 4 --target-bler 1e-2 --budget 1 --limit 1
//	simulate best:16:1/2@1e-2 --rare --ebn0 3,9 --errors 5
//
//go:embed testdata/schema6.sqlite
var schema6 []byte

func oldFile(t *testing.T) string { return fileOf(t, schema4) }

func fileOf(t *testing.T, fixture []byte) string {
	path := filepath.Join(t.TempDir(), "old.db")
	check(t, os.WriteFile(path, fixture, 0o666))
	return path
}

func TestAFileWithEstimatesOpensWhole(t *testing.T) {
	d := must(Open(fileOf(t, schema6)))
	defer d.Close()
	listed := must(d.List(Query{TargetBLER: 1e-2}))
	if len(listed) != 1 || fmt.Sprintf("%.2f", listed[0].Needed.EbN0) != "4.28" {
		t.Fatalf("listed %+v", listed)
	}
	points, estimates := must(d.Points(listed[0].Design.ID())), must(d.Estimates(listed[0].Design.ID()))
	if len(points) != 1 || len(estimates) != 1 || fmt.Sprintf("%.2e", estimates[0].BLER) != "7.41e-10" {
		t.Errorf("points %+v and %d estimates", points, len(estimates))
	}
	if report := must(d.Check(t.Context(), 1, nil)); len(report.Problems) > 0 {
		t.Error(report.Problems)
	}
}

func TestAnOldHalfCheckedDesignRanksOnlyAfterItsCheck(t *testing.T) {
	d := must(Open(oldFile(t)))
	defer d.Close()
	listed := must(d.List(Query{K: 1504}))
	if len(listed) != 2 || !listed[0].Checked() || listed[1].Name != "lte:1504:4/5" || !listed[1].Unchecked {
		t.Fatalf("listed %+v", listed)
	}
	for _, q := range []Query{{K: 1504, Pareto: true}, {K: 1504, MinDmin: 1}} {
		if got, applied := ids(must(d.List(q))), ids(q.Apply(listed)); got != ids(listed[:1]) || applied != got {
			t.Errorf("%+v lists %s and applies to %s", q, got, applied)
		}
	}
	const inView = "SELECT coalesce(dmin_upper, 'none') FROM design_summary WHERE name = 'lte:1504:4/5'"
	merged := fresh(t)
	must(merged.Merge(t.Context(), d))
	for _, store := range []*DB{d, merged} {
		if got := must(read(store, scanOne[string], inView)); got[0] != "none" {
			t.Errorf("the view has the distance %s", got)
		}
		if report := must(store.Check(t.Context(), 1, nil)); len(report.Problems) > 0 {
			t.Error(report.Problems)
		}
	}
	must(d.Put(must(metrics.Estimate(t.Context(), listed[1].Design, dmin.Options{}))))
	if got := must(read(d, scanOne[string], inView)); got[0] != "4" {
		t.Errorf("after the check the view has the distance %s", got)
	}
}

func TestAnOldPredictionGetsItsTarget(t *testing.T) {
	d := must(Open(oldFile(t)))
	defer d.Close()
	if details := must(d.List(Query{K: 16}))[0].Details; details["predicted_bler"] != 1e-4 {
		t.Errorf("details %v", details)
	}
}

func TestTheSummaryShowsTheComponentCode(t *testing.T) {
	d := must(Open(oldFile(t)))
	defer d.Close()
	got := must(read(d, scanOne[string],
		"SELECT DISTINCT format('%d %s %s', states, feedback, feedforward) FROM design_summary ORDER BY k"))
	if want := `[16 23 ["35"] 8 13 ["15"]]`; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestMigrationsOfTheImportingProgramAreNotApplied(t *testing.T) {
	defer goose.ResetGlobalMigrations()
	goose.AddNamedMigrationContext("00900_theirs.go", func(context.Context, *sql.Tx) error {
		return errors.New("another program's migration ran")
	}, nil)
	fresh(t)
}
