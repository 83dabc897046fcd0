//go:build !cgo

package db

import "fmt"

func isLocked(error) bool   { return false }
func isReadOnly(error) bool { return false }

// explain names the one cause that errors have in a build without cgo.
func (d *DB) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("database %s cannot be opened: this program was built without cgo, which SQLite needs; "+
		"install a C compiler and build again with CGO_ENABLED=1", d.path)
}
