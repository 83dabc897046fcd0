package db

import (
	"database/sql"
	"fmt"
	"time"
)

const (
	// attemptTime is how long SQLite itself waits for a lock. It cannot be
	// interrupted meanwhile.
	attemptTime = 200 * time.Millisecond
	// patience is how long a wait stays silent, and how long it lasts after an
	// interrupt: enough for another writer's transaction, so that work is saved.
	patience = time.Second
)

// patiently repeats an attempt for as long as it finds the file locked.
func (d *DB) patiently(attempt func() error) error {
	start, announced := time.Now(), false
	for {
		err := attempt()
		if !isLocked(err) {
			return err
		}
		if time.Since(start) < patience && !d.gaveUp.Load() {
			continue
		}
		if d.interrupt.Err() != nil {
			d.gaveUp.Store(true)
			return &lockedError{d.path, d.interrupt.Err()}
		}
		if d.timeout > 0 && time.Since(start) > d.timeout {
			// No context's error, which callers take to mean that the time was used well.
			return &lockedError{path: d.path}
		}
		if !announced {
			d.warn("waiting for database %s: another program has locked it, or its file system has no locks; "+
				"close that program, or interrupt and choose a file on a local disk", d.path)
			announced = true
		}
		// SQLite refuses some attempts at once.
		time.Sleep(attemptTime / 10)
	}
}

// lockedError ends a wait that was interrupted or took too long.
type lockedError struct {
	path  string
	cause error
}

func (e *lockedError) Error() string { return fmt.Sprintf("database %s stayed locked", e.path) }
func (e *lockedError) Unwrap() error { return e.cause }

// read is collect, outside a transaction.
func read[T any](d *DB, scan func(*sql.Rows) (T, error), query string, args ...any) (values []T, err error) {
	err = d.patiently(func() error {
		values, err = collect(d.sql, scan, query, args...)
		return err
	})
	return values, err
}

// exec runs a statement that stores nothing.
func (d *DB) exec(statement string, args ...any) error {
	return d.patiently(func() error {
		_, err := d.sql.Exec(statement, args...)
		return err
	})
}
