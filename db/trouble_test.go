package db

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/arpsearch/arpsearch/metrics"
)

const (
	writers     = 8
	eachWrites  = 25
	writerIndex = "ARPSEARCH_TEST_WRITER"
)

// TestEightWriters starts this test eight times as processes that create one
// file together, and store designs of their own and bounds of a common one.
func TestEightWriters(t *testing.T) {
	if index, err := strconv.Atoi(os.Getenv(writerIndex)); err == nil {
		d := must(Open("shared.db"))
		for i := range eachWrites {
			must(d.Put(claimed(1+index*eachWrites+i, 1, 1), claimed(0, index*eachWrites+i, 1000-i)))
			must(d.List(Query{Limit: 5}))
		}
		return
	}
	folder := t.TempDir()
	var group errgroup.Group
	for index := range writers {
		group.Go(func() error {
			cmd := exec.Command(must(os.Executable()), "-test.run=^TestEightWriters$")
			cmd.Dir, cmd.Env = folder, append(os.Environ(), fmt.Sprint(writerIndex, "=", index))
			if output, err := cmd.CombinedOutput(); err != nil {
				return fmt.Errorf("writer %d: %w\n%s", index, err, output)
			}
			return nil
		})
	}
	check(t, group.Wait())
	d := must(OpenReadOnly(filepath.Join(folder, "shared.db")))
	defer d.Close()
	records := must(d.List(Query{}))
	if common := records[0].Dmin; len(records) != 1+writers*eachWrites || common.Lower != writers*eachWrites-1 || common.Upper != 1001-eachWrites {
		t.Errorf("%d designs, and the common one has bounds %d and %d", len(records), common.Lower, common.Upper)
	}
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("error %v, want one with %q", err, words)
	}
}

func TestFullDiskKeepsWhatWasStored(t *testing.T) {
	d := fresh(t)
	must(d.Put(claimed(0, 1, 1)))
	before := contents(t, d.path)
	must(d.sql.Exec("PRAGMA max_page_count = 1")) // the file may not grow
	var many []metrics.Record
	for i := range 200 {
		many = append(many, claimed(i, 1, 1))
	}
	_, err := d.Put(many...)
	wantError(t, err, "full")
	if contents(t, d.path) != before || len(must(d.List(Query{}))) != 1 {
		t.Error("the failed write changed the file")
	}
}

func TestFilesThatAreNotOursAreLeftAlone(t *testing.T) {
	altered := func(statement string) string {
		d := fresh(t)
		must(d.sql.Exec(statement))
		return contents(t, d.path)
	}
	d := fresh(t)
	must(d.Put(claimed(0, 1, 1)))
	whole := contents(t, d.path)
	for words, data := range map[string]string{
		"newer arpsearch": altered("INSERT INTO " + versionTable + " (version_id, is_applied) VALUES (9999, 1)"),
		"another program": altered("DROP TABLE " + versionTable),
		"not a database":  strings.Repeat("k,p,s\n", 100),
		"is damaged":      whole[:4096] + strings.Repeat("?", len(whole)-4096),
		"damaged;":        whole[:len(whole)/2],
	} {
		path := filepath.Join(t.TempDir(), "other.db")
		check(t, os.WriteFile(path, []byte(data), 0o666))
		for _, open := range []func(string) (*DB, error){Open, OpenReadOnly} {
			_, err := open(path)
			wantError(t, err, words)
		}
		if contents(t, path) != data {
			t.Errorf("%s: the file was changed", words)
		}
	}
}

func TestBadPaths(t *testing.T) {
	folder := t.TempDir()
	_, err := Open(folder)
	wantError(t, err, "is a folder")
	_, err = Open(filepath.Join(folder, "absent", "a.db"))
	wantError(t, err, "does not exist")

	d := must(OpenReadOnly(filepath.Join(folder, "a.db")))
	if _, err = d.Put(claimed(0, 1, 1)); err == nil {
		t.Error("a read-only database took a design")
	}
	check(t, d.Close())
	if _, err := os.Stat(d.path); !errors.Is(err, os.ErrNotExist) {
		t.Error("reading created the file")
	}
}
