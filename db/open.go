package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	_ "github.com/mattn/go-sqlite3" // the driver

	"github.com/arpsearch/arpsearch/internal/bad"
)

// Options tunes OpenContext. The zero value is that of Open.
type Options struct {
	// ReadOnly opens the file as OpenReadOnly does.
	ReadOnly bool
	// Verify encodes the witness of each record that is read or stored. If a
	// stored one does not give its weight, Get returns the design without its
	// distance, List leaves it out, and Put replaces that distance.
	Verify bool
	// Warn, if set, is told of a long wait for a lock, and of what Verify finds.
	Warn func(format string, args ...any)
	// OpenTimeout, if set, is how long OpenContext waits for a lock, though it always
	// waits a second. Later calls are not limited, since giving up would lose work.
	OpenTimeout time.Duration
}

// Open opens the database at path for reading and writing. It creates the file
// if there is none, and brings that of an older release up to date.
func Open(path string) (*DB, error) { return OpenContext(context.Background(), path, Options{}) }

// OpenReadOnly opens the database at path for reading. A file that does not
// exist is not created, and reads as empty.
func OpenReadOnly(path string) (*DB, error) {
	return OpenContext(context.Background(), path, Options{ReadOnly: true})
}

// OpenContext is Open with options. Once ctx has ended the database can still be
// used, but a call that finds it locked for a second fails.
func OpenContext(ctx context.Context, path string, o Options) (*DB, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	mode, err := modeFor(path, o.ReadOnly)
	if err != nil {
		return nil, err
	}
	d := &DB{path: path, options: &o, interrupt: ctx, distrusted: new(sync.Map), timeout: o.OpenTimeout}
	if d.sql, err = connect(absolute, mode); err != nil {
		return nil, err
	}
	err = d.migrate()
	if isReadOnly(err) && mode != "memory" && d.migrateCopy() == nil {
		err, o.ReadOnly = nil, true
	}
	if err == nil && o.ReadOnly {
		err = d.exec("PRAGMA query_only = ON")
	}
	if err != nil {
		return nil, errors.Join(d.explain(err), d.Close())
	}
	d.timeout = 0
	return d, nil
}

// modeFor returns the mode in which SQLite is to open path.
func modeFor(path string, readOnly bool) (string, error) {
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		return "", bad.Inputf("database %s is a folder; name a file, such as %s",
			path, filepath.Join(path, "arpsearch.db"))
	}
	if readOnly {
		if errors.Is(err, fs.ErrNotExist) || err == nil && info.Mode().IsRegular() && info.Size() == 0 {
			return "memory", nil
		}
		// Not SQLite's own read-only mode, which could not undo the half-written
		// transaction of a killed process. "rw" falls back to it where it must.
		return "rw", nil
	}
	if _, err := os.Stat(filepath.Dir(path)); errors.Is(err, fs.ErrNotExist) {
		return "", bad.Inputf("database %s cannot be created: the folder %s does not exist", path, filepath.Dir(path))
	}
	return "rwc", nil
}

func connect(absolute, mode string) (*sql.DB, error) {
	// Taking the write lock at BEGIN lets writers queue instead of deadlocking.
	settings := fmt.Sprintf("?mode=%s&_txlock=immediate&_busy_timeout=%d&_foreign_keys=on&_synchronous=FULL",
		mode, attemptTime.Milliseconds())
	handle, err := sql.Open("sqlite3", fileURI(filepath.ToSlash(absolute))+settings)
	if err != nil {
		return nil, err
	}
	handle.SetMaxOpenConns(1)
	return handle, nil
}

// fileURI returns the address of an absolute path with forward slashes. A drive
// letter needs a slash before it, or it would be read as a host.
func fileURI(path string) string {
	if !strings.HasPrefix(path, "/") {
		path = "/" + path
	}
	return (&url.URL{Scheme: "file", Path: path}).String()
}

// migrateCopy makes d read an up-to-date temporary copy of its file, for one of
// an older release that cannot be written.
func (d *DB) migrateCopy() (err error) {
	if d.temporary, err = os.MkdirTemp("", "arpsearch-"); err != nil {
		return err
	}
	path, err := filepath.Abs(filepath.Join(d.temporary, "copy.db"))
	if err != nil {
		return err
	}
	if err := d.exec("VACUUM INTO ?", fileURI(filepath.ToSlash(path))+"?mode=rwc"); err != nil {
		return err
	}
	copied, err := connect(path, "rw")
	if err != nil {
		return err
	}
	original := d.sql
	d.sql = copied
	return errors.Join(original.Close(), d.migrate())
}

// Close releases the file.
func (d *DB) Close() error { return errors.Join(d.sql.Close(), os.RemoveAll(d.temporary)) }
