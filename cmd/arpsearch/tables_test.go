package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/root"
	"github.com/arpsearch/arpsearch/metrics"
)

func tabulated(t *testing.T, args ...string) []metrics.Record {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := run(t.Context(), append([]string{"tables", "--json"}, args...), nil, &stdout, &stderr); status != root.ExitDone {
		t.Fatalf("exit status %d: %s", status, &stderr)
	}
	var table struct{ Designs []metrics.Record }
	if err := json.Unmarshal(stdout.Bytes(), &table); err != nil {
		t.Fatal(err)
	}
	return table.Designs
}

// The expected values come from prototypes that share no code with arpsearch.
func TestTablesOfR1167413(t *testing.T) {
	data, err := os.ReadFile("testdata/r1-167413.csv")
	if err != nil {
		t.Fatal(err)
	}
	want, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	want = want[1:]
	all, short := tabulated(t, "--no-distance"), tabulated(t, "--k", "48,96,100")
	if len(all) != 57 || len(short) != 19 {
		t.Fatalf("%d codes, %d of them short; want 57 and 19", len(all), len(short))
	}
	for i, r := range all {
		if got := fmt.Sprintf("%s %d %d", r.Name, r.Span, r.Girth); got != strings.Join(want[i][:3], " ") {
			t.Errorf("row %d is %s, want %s", i, got, want[i][:3])
		}
	}
	for _, r := range short {
		row := want[slices.IndexFunc(want, func(row []string) bool { return row[0] == r.Name })]
		d := r.Dmin
		if got := fmt.Sprintf("%d %s %d %d", d.Upper, map[bool]string{true: "yes", false: "no"}[d.Proven() && d.CountsExact], d.Multiplicity, d.InformationWeight); got != strings.Join(row[3:], " ") {
			t.Errorf("%s: %s, want %s", r.Name, got, row[3:])
		}
	}
}
