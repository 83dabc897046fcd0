//go:build cgo

package db

import (
	"errors"
	"fmt"
	"syscall"

	"github.com/mattn/go-sqlite3"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// isLocked reports whether err is that of a lock that could not be taken.
func isLocked(err error) bool {
	cause, ok := errors.AsType[sqlite3.Error](err)
	return ok && cause.Code == sqlite3.ErrBusy
}

// isReadOnly reports whether err is that of a file or folder that cannot be written.
func isReadOnly(err error) bool {
	cause, ok := errors.AsType[sqlite3.Error](err)
	return ok && cause.Code == sqlite3.ErrReadonly
}

// explain words SQLite's errors for someone who has to act on them.
func (d *DB) explain(err error) error {
	cause, ok := errors.AsType[sqlite3.Error](err)
	if !ok {
		return err
	}
	switch {
	case cause.Code == sqlite3.ErrFull, cause.SystemErrno == syscall.ENOSPC,
		cause.SystemErrno == syscall.EDQUOT, cause.SystemErrno == syscall.EFBIG:
		return fmt.Errorf("database %s cannot grow: the disk or your quota is full; "+
			"what was stored before is intact (%v)", d.path, cause)
	case cause.Code == sqlite3.ErrReadonly, cause.Code == sqlite3.ErrCantOpen, cause.Code == sqlite3.ErrPerm:
		return fmt.Errorf("database %s cannot be used: the file or its folder is read-only, or closed to you; "+
			"choose another file (%v)", d.path, cause)
	case cause.ExtendedCode == sqlite3.ErrIoErrLock, cause.ExtendedCode == sqlite3.ErrIoErrRDlock:
		return fmt.Errorf("database %s cannot be locked: choose a file on a file system that has locks (%v)",
			d.path, cause)
	case cause.Code == sqlite3.ErrNotADB:
		return bad.Inputf("%s is not a database, or its start is damaged; it was left as it is", d.path)
	case cause.Code == sqlite3.ErrCorrupt:
		return fmt.Errorf("database %s is damaged; it was left as it is: "+
			"go back to a copy, or save what remains with sqlite3's .recover (%v)", d.path, cause)
	}
	return fmt.Errorf("database %s: %v", d.path, cause)
}
