package db

import (
	"context"
	"embed"
	"io/fs"
	"slices"

	"github.com/pressly/goose/v3"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// A released migration is never edited: a change of the schema is a new file.
//
//go:embed migrations/*.sql
var migrations embed.FS

const versionTable = "arpsearch_migrations"

// migrate applies the migrations that the file lacks. It writes nothing to a
// file that is up to date, newer than this release, or another program's.
func (d *DB) migrate() error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectSQLite3, d.sql, files,
		goose.WithTableName(versionTable), goose.WithAllowOutofOrder(true),
		// The registry holds the migrations of whatever program imports this package.
		goose.WithDisableGlobalRegistry(true))
	if err != nil {
		return err
	}
	var known []int64
	for _, source := range provider.ListSources() {
		known = append(known, source.Version)
	}
	// Goose takes no lock on SQLite, so a process that opens the file at the
	// same moment may apply a step first. Ours then fails and is rolled back:
	// try again for as long as the file makes progress.
	var failure error
	for before := -1; ; {
		applied, err := d.versions()
		if err != nil {
			return err
		}
		for _, version := range applied {
			if version != 0 && !slices.Contains(known, version) {
				return bad.Inputf("database %s was written by a newer arpsearch (it has schema version %d, "+
					"and this release knows up to %d); it was left as it is: upgrade, or choose another file",
					d.path, version, slices.Max(known))
			}
		}
		if len(applied) > len(known) { // goose's own version 0, and all of ours
			return nil
		}
		if len(applied) == before {
			return failure
		}
		before = len(applied)
		failure = d.patiently(func() error {
			_, err := provider.Up(context.Background())
			return err
		})
	}
}

func (d *DB) versions() ([]int64, error) {
	tables, err := read(d, scanOne[string], "SELECT name FROM sqlite_schema WHERE type = 'table'")
	if err != nil || len(tables) == 0 {
		return nil, err
	}
	if !slices.Contains(tables, versionTable) {
		return nil, bad.Inputf("%s is a SQLite database of another program; it was left as it is: choose another file",
			d.path)
	}
	return read(d, scanOne[int64], "SELECT DISTINCT version_id FROM "+versionTable)
}
