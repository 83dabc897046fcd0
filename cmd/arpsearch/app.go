package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/metrics"
)

const maxWorkers = 4096

// app is what the commands share: the streams, the common flags, the database.
type app struct {
	args []string
	// command is the command line to which results are credited.
	command        string
	stdin          io.Reader
	stdout, stderr io.Writer
	// status shows progress and warnings on standard error.
	status *term.Status
	// interrupt ends with the first signal.
	interrupt context.Context

	json    bool
	dbFlag  string
	seed    uint64
	workers int // at least 1 once a command has started
	started bool
	writing atomic.Bool // an output file has been begun

	opening        sync.Mutex
	reader, writer *db.DB
}

func newApp(args []string, stdin io.Reader, stdout, stderr io.Writer) *app {
	status := term.NewStatus(stderr)
	return &app{args: append([]string{}, args...), command: commandLine(append([]string{"arpsearch"}, args...)),
		stdin: stdin, stdout: status.Beside(stdout), stderr: status.Beside(stderr), status: status, interrupt: context.Background()}
}

func (a *app) close() (err error) {
	a.status.Clear()
	for _, store := range []*db.DB{a.reader, a.writer} {
		if store != nil {
			err = errors.Join(err, store.Close())
		}
	}
	return err
}

func (a *app) dbPath() string { return cmp.Or(a.dbFlag, os.Getenv("ARPSEARCH_DB"), "arpsearch.db") }

// hasDB reports whether there may be a database. Work that can do without one
// then also runs in a build without SQLite.
func (a *app) hasDB() bool {
	_, err := os.Stat(a.dbPath())
	return !errors.Is(err, os.ErrNotExist)
}

func (a *app) openDB(path string, readOnly bool) (*db.DB, error) {
	return db.OpenContext(a.interrupt, path, db.Options{ReadOnly: readOnly, Verify: true, Warn: a.status.Printf})
}

// writeDB returns the database, and creates it if need be. The app closes it.
func (a *app) writeDB() (store *db.DB, err error) {
	a.opening.Lock()
	defer a.opening.Unlock()
	if a.writer == nil {
		a.writer, err = a.openDB(a.dbPath(), false)
	}
	return a.writer, err
}

// readDB returns the database without creating it. The app closes it.
func (a *app) readDB() (store *db.DB, err error) {
	a.opening.Lock()
	defer a.opening.Unlock()
	if a.writer != nil {
		return a.writer, nil
	}
	if a.reader == nil {
		a.reader, err = a.openDB(a.dbPath(), true)
	}
	return a.reader, err
}

// origin describes this run for the designs that it finds.
func (a *app) origin(settings json.RawMessage) metrics.Origin {
	return metrics.Origin{Command: a.command, Seed: a.seed, Settings: settings, Version: version()}
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// commandLine quotes words so that a shell reads them back as they are.
func commandLine(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// numberList matches an indented array of numbers. It cannot match inside a
// JSON string, which holds no line break.
var numberList = regexp.MustCompile(`\[\n[\s\d,.e+-]+\]`)

// printJSON writes indentJSON(v) to standard output.
func (a *app) printJSON(v any) error {
	text, err := indentJSON(v)
	if err == nil {
		_, err = a.stdout.Write(text)
	}
	return err
}

// indentJSON returns v indented, with each list of numbers on one line.
func indentJSON[T any](v T) ([]byte, error) {
	text, err := json.MarshalIndent(v, "", "  ")
	if err != nil {
		return nil, err
	}
	text = numberList.ReplaceAllFunc(text, func(list []byte) []byte {
		return []byte("[" + string(bytes.Join(bytes.Fields(list[1:len(list)-1]), []byte(" "))) + "]")
	})
	return append(text, '\n'), nil
}
