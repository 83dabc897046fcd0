package exchange

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
)

func lookup(t *testing.T, name string) design.Design {
	t.Helper()
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return code.Design
}

func written(t *testing.T, format string, r metrics.Record) io.Reader {
	t.Helper()
	var file bytes.Buffer
	if _, err := WriteDesign(&file, format, r); err != nil || file.Len() == 0 {
		t.Fatalf("%s: %d bytes, %v", format, file.Len(), err)
	}
	return &file
}

func TestDesignsOfEverySystemAreReadBack(t *testing.T) {
	for _, name := range []string{"r1-167413:6:48:2/3", "lte:96:1/2", "qctc:96:4/5", "btc:424:1/2", "precoded:1504:4/5",
		"dvb-rcs2:304:1/2", "wimax:48:1/2", "umts:40", "ccsds:1784:1/2"} {
		want := metrics.Record{Design: lookup(t, name), Name: "=1+1", Note: "a, \"b\""}
		for _, format := range []string{"json", "design-csv"} {
			got, _, err := ReadDesigns(written(t, format, want))
			if err != nil || got[0].Design.ID() != want.Design.ID() || got[0].Name != want.Name || got[0].Note != want.Note {
				t.Errorf("%s as %s: got %+v, %v", name, format, got, err)
			}
		}
	}
}

func TestEveryFormatIsWrittenAndTablesAreReadBack(t *testing.T) {
	turbo := lookup(t, "r1-167413:6:48:2/3").(design.Turbo)
	for _, format := range Formats() {
		file := written(t, format, metrics.Record{Design: &turbo})
		if format == "json" || format == "design-csv" {
			continue
		}
		if got, err := ReadPermutation(file, false); err != nil || !slices.Equal(got, turbo.Permutation()) {
			t.Errorf("%s: got %v, %v", format, got, err)
		}
	}
	got, err := ReadPermutation(written(t, "table", metrics.Record{Design: turbo}), true)
	if err != nil || !slices.Equal(got, design.Inverse(turbo.Permutation())) {
		t.Errorf("the inverse: got %v, %v", got, err)
	}
}

func TestCurvesKeepTextAsTextAndNumbersAsNumbers(t *testing.T) {
	point := sim.NewPoint(-1.5, -4.5, 40, sim.Count{Frames: 200, BlockErrors: 50})
	var file bytes.Buffer
	if err := WriteCurves(&file, sim.Curve{Name: "=1+1", Points: []sim.Point{point}}); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(&file).ReadAll()
	if err != nil || len(rows) != 2 {
		t.Fatalf("got %q, %v", rows, err)
	}
	for column, want := range map[string]string{"name": "'=1+1", "ebn0_db": "-1.5", "frames": "200", "bler": "0.25"} {
		if got := rows[1][slices.Index(rows[0], column)]; got != want {
			t.Errorf("%s is %q, want %q", column, got, want)
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	write := func(format string, d design.Design) error {
		_, err := WriteDesign(io.Discard, format, metrics.Record{Design: d})
		return err
	}
	_, tooLong := ReadPermutation(strings.NewReader(strings.Repeat("0,", 9<<20)), false)
	for what, err := range map[string]error{
		"an unknown format":     write("xlsx", lookup(t, "lte:40")),
		"no design":             write("json", nil),
		"an invalid design":     write("table", design.Turbo{}),
		"no interleaver":        write("table", lookup(t, "btc:424:1/2")),
		"no design for a table": WriteTable(io.Discard, metrics.Record{}),
		"a file of 18 MiB":      tooLong,
	} {
		if !errors.Is(err, bad.ErrInput) {
			t.Errorf("%s: got %v", what, err)
		}
	}
}
