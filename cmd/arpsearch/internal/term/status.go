package term

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mattn/go-runewidth"
	xterm "golang.org/x/term"
)

// Status shows progress and messages. On a terminal, progress is one line that
// is redrawn; in a log it is a new line now and then. It is safe for
// concurrent use.
type Status struct {
	mu       sync.Mutex
	to       io.Writer
	terminal *os.File // nil for a log
	interval time.Duration
	last     time.Time
	drawn    atomic.Bool
}

// NewStatus returns a Status that writes to w.
func NewStatus(w io.Writer) *Status {
	s := &Status{to: w, interval: 5 * time.Second, last: time.Now()}
	if file, ok := w.(*os.File); ok && xterm.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		s.terminal, s.interval = file, 100*time.Millisecond
	}
	return s
}

// Progress shows how far the work is. Call it freely: calls that come too soon
// after the last are dropped.
func (s *Status) Progress(format string, args ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if time.Since(s.last) < s.interval {
		return
	}
	s.last = time.Now()
	line := Plain(fmt.Sprintf(format, args...))
	if s.terminal == nil {
		fmt.Fprintln(s.to, line)
		return
	}
	// A line that wrapped could not be erased.
	if width, _, err := xterm.GetSize(int(s.terminal.Fd())); err == nil && width > 1 {
		line = runewidth.Truncate(line, width-1, "")
	}
	fmt.Fprint(s.to, "\r", line, "\x1b[K")
	s.drawn.Store(true)
}

// Printf writes a line that stays.
func (s *Status) Printf(format string, args ...any) {
	fmt.Fprintln(s.Beside(s.to), Plain(fmt.Sprintf(format, args...)))
}

// Clear erases the progress line.
func (s *Status) Clear() {
	if !s.drawn.Load() {
		return // without the lock, which a write to a full pipe may hold
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.clear()
}

func (s *Status) clear() {
	if s.drawn.Swap(false) {
		fmt.Fprint(s.to, "\r\x1b[K")
	}
}

// Beside returns a writer to w that first erases the progress line, for a
// stream that may share the terminal.
func (s *Status) Beside(w io.Writer) io.Writer { return beside{s, w} }

type beside struct {
	status *Status
	to     io.Writer
}

func (b beside) Write(p []byte) (int, error) {
	b.status.mu.Lock()
	defer b.status.mu.Unlock()
	b.status.clear()
	return b.to.Write(p)
}
