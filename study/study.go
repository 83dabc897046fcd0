// Package study does what a user asks for, with the database behind it: it finds designs by name, evaluates and
// proves them, simulates and compares them, searches for new ones, and measures hybrid ARQ. The arpsearch program
// calls it, so the two share their databases.
//
// Long work is stored as it grows. When its context ends, a method returns what it has with the context's error, and
// the same call goes on from there. An error that the request caused matches [design.ErrInvalid]. The package prints
// nothing. Its messages name an option as the program does, such as --time.
package study

import (
	"context"
	"errors"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/metrics"
)

// Options is what all the work of a Study shares. The zero value is silent, and uses every core.
type Options struct {
	// Seed chooses all that is random. Results do not depend on Workers. The program's default seed is 1.
	Seed uint64
	// Workers is the number of threads; 0 is one for each core.
	Workers int
	// Command and Version are credited with the designs that a search finds.
	Command, Version string
	// Notice is told what the user should read. Progress is told how far the work is, in a line that replaces
	// the one before. The wording may change. Either may be nil, and both may be called from several goroutines.
	Notice, Progress func(format string, args ...any)
	// OpenTimeout, if set, limits the wait for a locked database at its first use, when no work can be lost yet.
	OpenTimeout time.Duration
}

// A Study is a database, and the options of the work that is done on it.
type Study struct {
	path    string
	options Options
	// interrupt ends the waits for a locked database.
	interrupt context.Context

	opening        sync.Mutex
	reader, writer *db.DB
	// empty is read in place of a database that does not exist yet, which another program may create.
	empty *db.DB
	used  atomic.Bool // the database has been opened or looked for
}

// Open returns a study of the database at path. The file is read when a method first needs it, and created when one
// first stores something, so it is the methods that report its faults. Once ctx has ended, work can still be stored,
// but no method waits long for a database that is locked.
func Open(ctx context.Context, path string, o Options) *Study {
	ignore := func(string, ...any) {}
	if o.Notice == nil {
		o.Notice = ignore
	}
	if o.Progress == nil {
		o.Progress = ignore
	}
	return &Study{path: path, options: o, interrupt: ctx}
}

// Close closes the database, if it was opened.
func (s *Study) Close() (err error) {
	for _, store := range []*db.DB{s.empty, s.reader, s.writer} {
		if store != nil {
			err = errors.Join(err, store.Close())
		}
	}
	return err
}

// Writer returns the database, and creates it if need be. The study closes it.
func (s *Study) Writer() (store *db.DB, err error) {
	s.opening.Lock()
	defer s.opening.Unlock()
	if s.writer == nil {
		s.writer, err = s.open(false)
	}
	return s.writer, err
}

// Reader returns the database for reading. One that does not exist reads as empty. The study closes it.
func (s *Study) Reader() (store *db.DB, err error) {
	s.opening.Lock()
	defer s.opening.Unlock()
	if s.writer != nil {
		return s.writer, nil
	}
	if s.reader != nil {
		return s.reader, nil
	}
	if !s.absent() {
		s.reader, err = s.open(true)
		return s.reader, err
	}
	if s.empty == nil {
		s.empty, err = s.open(true)
	}
	return s.empty, err
}

func (s *Study) open(readOnly bool) (*db.DB, error) {
	o := db.Options{ReadOnly: readOnly, Verify: true, Warn: s.options.Notice}
	if !s.used.Swap(true) {
		o.OpenTimeout = s.options.OpenTimeout
	}
	return db.OpenContext(s.interrupt, s.path, o)
}

// existing returns the database, or nil while there is none. Work that can do
// without one then also runs in a build without SQLite.
func (s *Study) existing() (*db.DB, error) {
	if s.absent() {
		s.used.Store(true)
		return nil, nil
	}
	return s.Reader()
}

func (s *Study) absent() bool {
	_, err := os.Stat(s.path)
	return errors.Is(err, os.ErrNotExist)
}

func (s *Study) put(r metrics.Record) error {
	store, err := s.Writer()
	if err == nil {
		_, err = store.Put(r)
	}
	return err
}
