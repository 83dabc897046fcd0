package tooltest

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"testing"
)

// Reference returns the header and the rows of a CSV file of other people's data,
// which lies beside the module and is never committed. Without it the test is skipped.
func Reference(t testing.TB, name string) [][]string {
	t.Helper()
	file, err := os.Open(filepath.Join(moduleRoot(t), "..", "shared", "reference", name))
	if err != nil {
		t.Skip(err)
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comment = '#'
	rows, err := reader.ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s: %d rows, %v", name, len(rows), err)
	}
	return rows
}

// moduleRoot returns the nearest folder above the test's that holds a go.mod.
func moduleRoot(t testing.TB) string {
	folder, err := os.Getwd()
	for err == nil && folder != filepath.Dir(folder) {
		if _, missing := os.Stat(filepath.Join(folder, "go.mod")); missing == nil {
			return folder
		}
		folder = filepath.Dir(folder)
	}
	t.Fatalf("no module above the test's folder: %v", err)
	return ""
}
