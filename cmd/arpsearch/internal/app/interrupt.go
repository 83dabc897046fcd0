package app

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/safefile"
)

// await returns what work does, or the error of ctx as soon as that ends. It is
// for work that cannot watch a context, such as reading a terminal or a pipe,
// and leaves it running: the program is about to end.
func await[T any](ctx context.Context, work func() (T, error)) (result T, err error) {
	type outcome struct {
		result T
		err    error
	}
	done := make(chan outcome, 1)
	go func() {
		result, err := work()
		done <- outcome{result, err}
	}()
	select {
	case o := <-done:
		return o.result, o.err
	case <-ctx.Done():
		return result, ctx.Err()
	}
}

// SavesNothing is the annotation of a command that has no work to save, so that
// the first signal can end it wherever it is.
const SavesNothing = "saves-nothing"

// MarkSavesNothing lets the first signal end cmd.
func MarkSavesNothing(cmd *cobra.Command) { cmd.Annotations = map[string]string{SavesNothing: "true"} }

// RunUntilSignal runs a command that saves nothing. After a signal it waits only
// for a file that is being written, so that no draft is left behind.
func (a *App) RunUntilSignal(body func() error) error {
	const grace = 1500 * time.Millisecond // within the 2 s in which a signal takes effect
	done := make(chan error, 1)
	go func() { done <- body() }()
	select {
	case err := <-done:
		return err
	case <-a.Interrupt.Done():
	}
	if a.writing.Load() {
		select {
		case err := <-done:
			return err
		case <-time.After(grace):
		}
	}
	return a.Interrupt.Err()
}

// BeginWriting tells RunUntilSignal that a file is about to be written, unless
// the signal has come already.
func (a *App) BeginWriting() error {
	a.writing.Store(true)
	return a.Interrupt.Err()
}

// WriteFiles replaces files, unless the signal has come already.
func (a *App) WriteFiles(files ...safefile.File) error {
	if err := a.BeginWriting(); err != nil {
		return err
	}
	return safefile.WriteAll(files...)
}

// Within returns ctx with a time limit, unless that is 0.
func Within(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, limit)
}
