package term

import (
	"context"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"
	"time"
)

// readerPatience is how long a write may last after a signal. A reader that is
// reading needs far less, and the program should end within 2 s.
const readerPatience = 500 * time.Millisecond

// Impatient returns a writer to w that, once ctx has ended, gives up on a pipe
// or socket that nobody reads. That write and all later ones fail with the error of ctx.
// It returns a terminal or a file on a disk as it is.
func Impatient(ctx context.Context, w io.Writer) io.Writer {
	if file, ok := w.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) != 0 {
			return &impatient{ctx: ctx, to: w}
		}
	}
	return w
}

type impatient struct {
	ctx    context.Context
	to     io.Writer
	mu     sync.Mutex
	gaveUp bool
}

func (w *impatient) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.gaveUp {
		return 0, w.ctx.Err()
	}
	var n int
	done := make(chan error, 1)
	p = slices.Clone(p) // the write may outlive this call
	go func() {
		var err error
		n, err = w.to.Write(p)
		done <- err
	}()
	select {
	case err := <-done:
		return n, err
	case <-w.ctx.Done():
	}
	select {
	case err := <-done:
		return n, err
	case <-time.After(readerPatience):
		w.gaveUp = true
		return 0, w.ctx.Err()
	}
}
