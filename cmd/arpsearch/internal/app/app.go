// Package app is what every command has at hand: the streams, the common flags, the study, and ways
// to name designs, write files and heed signals.
package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/study"
)

// The groups under which --help lists a command: its GroupID.
const (
	GroupDesign   = "design"
	GroupSimulate = "simulate"
	GroupFiles    = "files"
	GroupKeep     = "keep"
)

// App is one run of the program.
type App struct {
	Version string
	Args    []string
	// Command is the command line to which results are credited.
	Command string

	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Status shows progress and warnings on standard error.
	Status *term.Status
	// Interrupt ends with the first signal.
	Interrupt context.Context

	// The common flags.
	JSON    bool
	DB      string
	Seed    uint64
	Workers int // at least 1 once a command has started
	// LockWait limits the wait for a locked database before any work. It is the --time, or 0.
	LockWait time.Duration

	// Study is made at the first call, from the fields as they are then.
	Study func() *study.Study

	rawStderr io.Writer
	results   *StickyWriter
	writing   atomic.Bool // an output file has been begun
}

// New returns the surroundings of one command line, which interrupt asks to stop.
func New(interrupt context.Context, version string, args []string, stdin io.Reader, stdout, stderr io.Writer) *App {
	stdout, stderr = term.Impatient(interrupt, stdout), term.Impatient(interrupt, stderr)
	status, results := term.NewStatus(stderr), &StickyWriter{To: stdout}
	a := &App{
		Version: version, Args: append([]string{}, args...),
		Command: CommandLine(append([]string{"arpsearch"}, args...)),
		Stdin:   stdin, Stdout: status.Beside(results), Stderr: status.Beside(stderr),
		Status: status, Interrupt: interrupt, rawStderr: stderr, results: results,
	}
	a.Study = sync.OnceValue(func() *study.Study {
		return study.Open(interrupt, a.DBPath(), study.Options{
			Seed: a.Seed, Workers: a.Workers, Command: a.Command, Version: version,
			Notice: status.Printf, Progress: status.Progress, OpenTimeout: a.LockWait,
		})
	})
	return a
}

// Close ends a run whose command returned err, and returns all that went wrong.
func (a *App) Close(err error) error {
	if err == nil && a.results.Err != nil {
		err = fmt.Errorf("the results could not be written: %w", a.results.Err)
	}
	a.Status.Clear()
	return errors.Join(err, a.Study().Close())
}

// Fail writes the last line of a run. Unlike Stderr, it does not wait for a blocked standard output.
func (a *App) Fail(reason string) { fmt.Fprintln(a.rawStderr, "arpsearch:", reason) }

// DBPath returns the name of the database.
func (a *App) DBPath() string { return cmp.Or(a.DB, os.Getenv("ARPSEARCH_DB"), "arpsearch.db") }

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// CommandLine quotes words so that a shell reads them back as they are.
func CommandLine(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
