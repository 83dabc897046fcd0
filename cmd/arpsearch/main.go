// Arpsearch designs turbo codes: it searches for ARP interleavers and
// puncturing masks, proves minimum distances, and confirms designs by
// simulation. Run "arpsearch --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// Exit statuses.
const (
	exitDone        = 0
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks the command to save its work; a second one kills.
	context.AfterFunc(ctx, stop)
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// run executes one command line and returns its exit status.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	results := &stickyWriter{to: stdout}
	a := newApp(args, stdin, results, stderr)
	a.interrupt = ctx
	cmd, err := newRoot(a).ExecuteContextC(ctx)
	if err != nil && !a.started {
		err = bad.Inputf("%w\nRun '%s --help' for usage.", err, cmd.CommandPath())
	}
	if err == nil && results.err != nil {
		err = fmt.Errorf("the results could not be written: %w", results.err)
	}
	err = errors.Join(err, a.close())
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "arpsearch: interrupted")
		return exitInterrupted
	}
	fmt.Fprintln(stderr, "arpsearch:", err)
	if errors.Is(err, bad.ErrInput) {
		return exitBadInput
	}
	return exitFailed
}

// stickyWriter remembers the first failure, so that commands need not check
// each line that they print.
type stickyWriter struct {
	to  io.Writer
	err error
}

func (w *stickyWriter) Write(p []byte) (n int, err error) {
	if w.err == nil {
		n, w.err = w.to.Write(p)
	}
	return n, w.err
}
