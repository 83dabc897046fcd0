package main

import (
	"database/sql"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
)

// testdata/released holds files as a release wrote them. Never write them
// again: when a format changes, add files beside them.

// holds reports whether got has all that want has. Objects may have gained fields.
func holds(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		got, _ := got.(map[string]any)
		for name, value := range want {
			if !holds(got[name], value) {
				return false
			}
		}
		return true
	case []any:
		got, _ := got.([]any)
		for i := range min(len(got), len(want)) {
			if !holds(got[i], want[i]) {
				return false
			}
		}
		return len(got) == len(want)
	}
	return reflect.DeepEqual(got, want)
}

func decoded(t *testing.T, data []byte) (value any) {
	check(t, json.Unmarshal(data, &value))
	return value
}

func released(t testing.TB, name string) []byte {
	data, err := os.ReadFile(filepath.Join("testdata", "released", name))
	check(t, err)
	return data
}

var releasedDesigns = strings.Fields("arp lte spread table product qctc precoded")

func TestReleasedDesignFilesOpenWhole(t *testing.T) {
	for _, name := range releasedDesigns {
		file := released(t, "format1-"+name+".json")
		d, err := design.Parse(file)
		check(t, err)
		written, err := json.Marshal(d)
		check(t, err)
		// What is written now has the file's id, which stands for all of the code.
		if got, want := decoded(t, written).(map[string]any), decoded(t, file).(map[string]any); got["id"] != want["id"] || got["system"] != want["system"] || got["n"] != want["n"] {
			t.Errorf("%s reads as %s", name, written)
		}
	}
}

func TestReleasedDatabaseOpensWhole(t *testing.T) {
	old, merged := filepath.Join(t.TempDir(), "old.db"), filepath.Join(t.TempDir(), "merged.db")
	check(t, os.WriteFile(old, released(t, "format1.sqlite"), 0o666))
	output(t, "db merge", old, "--db", merged)
	for _, path := range []string{old, merged} {
		if got := output(t, "list --no-catalogue --limit 0 --json --db", path); !holds(decoded(t, []byte(got)), decoded(t, released(t, "format1.list"))) {
			t.Errorf("it lists as %s", got)
		}
		// Its points are found again under today's settings, so none is simulated.
		if got := output(t, "simulate r1-167413:6:48:2/3 --ebn0 2 --frames 1 --resume --json --db", path); !strings.Contains(got, `"frames": 400,`) {
			t.Errorf("its points are %s", got)
		}
		file, err := sql.Open("sqlite3", path)
		check(t, err)
		defer file.Close()
		for query, want := range map[string]int{
			`SELECT id, name, note, system, k, n, rate, rate_value, q, p, s, x, parity, termination, span, girth, dmin_lower, dmin_upper, proven,
				multiplicity, information_weight, counts_exact, witness, run, command, seed, settings, version, stored, design_file FROM design_summary`: 9,
			`SELECT 1 FROM design_summary WHERE (rate, q, p, s, x, parity, proven, counts_exact) = ('2/3', 8, 17, '[7,5,43,9,15,13,35,1]', '11111111', '["10001000"]', 1, 1) AND system = 'turbo'`: 1,
			`SELECT design, weight, multiplicity, information_weight, exact FROM spectrum_terms`:                                                                                                   3,
			`SELECT design, settings, ebn0_db, esn0_db, frames, block_errors, bit_errors, bler, ber, seconds FROM error_rates`:                                                                     3,
			`SELECT 1 FROM checkpoints`: 1,
		} {
			var rows int
			if check(t, file.QueryRow("SELECT count(*) FROM ("+query+")").Scan(&rows)); rows != want {
				t.Errorf("%d rows, want %d, from %s", rows, want, query)
			}
		}
	}
}

// FuzzDesignFiles starts from a file of each system.
func FuzzDesignFiles(f *testing.F) {
	for _, name := range releasedDesigns {
		f.Add(released(f, "format1-"+name+".json"))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := design.Parse(data)
		if err != nil {
			return
		}
		written, err := json.Marshal(d)
		check(t, err)
		if again, err := design.Parse(written); err != nil || again.ID() != d.ID() {
			t.Fatalf("%s does not read back: %v", written, err)
		}
	})
}
