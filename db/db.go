// Package db keeps designs, their metrics, the runs that found them,
// error-rate points and checkpoints in one SQLite file.
//
// Any number of goroutines and processes may use a file at once. Each write is
// one transaction that is on the disk when it returns; writes take no context,
// so that work can still be saved after an interrupt. The file uses SQLite's
// rollback journal, not its write-ahead log: it can be copied as one file, and
// read in a folder that cannot be written.
package db

import (
	"database/sql"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	_ "github.com/mattn/go-sqlite3" // the driver

	"github.com/arpsearch/arpsearch/internal/bad"
)

// DB is an open database.
type DB struct {
	path string
	sql  *sql.DB
}

// Open opens the database at path for reading and writing. It creates the file
// if there is none, and brings that of an older release up to date.
func Open(path string) (*DB, error) { return open(path, "rwc") }

// OpenReadOnly opens the database at path for reading. A file that does not
// exist is not created, and reads as empty.
func OpenReadOnly(path string) (*DB, error) {
	// Not SQLite's own read-only mode, which could not undo the half-written
	// transaction of a killed process. "rw" falls back to it where it must.
	mode := "rw"
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && info.Mode().IsRegular() && info.Size() == 0 {
		mode = "memory"
	}
	d, err := open(path, mode)
	if err != nil {
		return nil, err
	}
	if _, err := d.sql.Exec("PRAGMA query_only = ON"); err != nil {
		return nil, errors.Join(d.explain(err), d.Close())
	}
	return d, nil
}

func open(path, mode string) (*DB, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(absolute); err == nil && info.IsDir() {
		return nil, bad.Inputf("database %s is a folder; name a file, such as %s", path, filepath.Join(path, "arpsearch.db"))
	}
	if _, err := os.Stat(filepath.Dir(absolute)); mode == "rwc" && errors.Is(err, fs.ErrNotExist) {
		return nil, bad.Inputf("database %s cannot be created: the folder %s does not exist", path, filepath.Dir(path))
	}
	// Taking the write lock at BEGIN lets writers queue instead of deadlocking.
	name := url.URL{Scheme: "file", Path: filepath.ToSlash(absolute),
		RawQuery: "mode=" + mode + "&_txlock=immediate&_busy_timeout=3600000&_foreign_keys=on&_synchronous=FULL"}
	handle, err := sql.Open("sqlite3", name.String())
	if err != nil {
		return nil, err
	}
	handle.SetMaxOpenConns(1)
	d := &DB{path, handle}
	if err := d.migrate(); err != nil {
		return nil, errors.Join(d.explain(err), d.Close())
	}
	return d, nil
}

// Close releases the file.
func (d *DB) Close() error { return d.sql.Close() }

// write runs change in a transaction: all of it is stored, or none.
func (d *DB) write(change func(*sql.Tx) error) error {
	tx, err := d.sql.Begin()
	if err != nil {
		return d.explain(err)
	}
	defer tx.Rollback()
	if err := change(tx); err != nil {
		return d.explain(err)
	}
	return d.explain(tx.Commit())
}

// querier is a database or a transaction.
type querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
}

// collect returns what scan makes of each row of a query.
func collect[T any](from querier, scan func(*sql.Rows) (T, error), query string, args ...any) ([]T, error) {
	rows, err := from.Query(query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var values []T
	for rows.Next() {
		v, err := scan(rows)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, rows.Err()
}

// scanOne reads a row of one column.
func scanOne[T any](rows *sql.Rows) (v T, err error) {
	err = rows.Scan(&v)
	return v, err
}

// orNull stores the zero value as NULL.
func orNull[T comparable](v T) sql.Null[T] {
	var zero T
	return sql.Null[T]{V: v, Valid: v != zero}
}
