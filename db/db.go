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
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

// DB is an open database.
type DB struct {
	path    string
	sql     *sql.DB
	options *Options // a pointer, so that DB stays comparable
	// interrupt ends the waits for a lock, and gaveUp says that it has ended one.
	interrupt context.Context
	gaveUp    atomic.Bool
	// timeout, unless it is 0, ends each wait for a lock.
	timeout time.Duration
	// distrusted holds the ids of the designs that have been warned of.
	distrusted *sync.Map
	// temporary is the folder of the copy that is read instead of path, if any.
	temporary string
}

func (d *DB) warn(format string, args ...any) {
	if d.options.Warn != nil {
		d.options.Warn(format, args...)
	}
}

// write runs change in a transaction: all of it is stored, or none. It runs
// change again if the file was locked.
func (d *DB) write(change func(*sql.Tx) error) error {
	err := d.patiently(func() error {
		tx, err := d.sql.Begin()
		if err != nil {
			return err
		}
		defer tx.Rollback()
		if err := change(tx); err != nil {
			return err
		}
		return tx.Commit()
	})
	if locked, ok := errors.AsType[*lockedError](err); ok {
		// Not the context's error, which callers take to mean that the work is saved.
		return fmt.Errorf("%v, so the last results are not stored", locked)
	}
	return d.explain(err)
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
