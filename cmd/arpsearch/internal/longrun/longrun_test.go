//go:build unix

// Package longrun has only tests. They walk every command of the built program:
// each keeps --time, stops on the first signal, and leaves old files whole when a
// write fails.
//
// They do not measure speed. The work would take hours, so that a command which
// ends at all has heeded its limit or the signal.
package longrun

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

const interrupted = 130

// walk runs try on the lines that pick takes from each row, with their command before them.
func walk(t *testing.T, pick func(row) []string, try func(t *testing.T, line string)) {
	for _, name := range slices.Sorted(maps.Keys(rows)) {
		for _, arguments := range pick(rows[name]) {
			line := name + " " + arguments
			t.Run(strings.ReplaceAll(line, "/", "|"), func(t *testing.T) {
				t.Parallel()
				try(t, line)
			})
		}
	}
}

var (
	commandLine = regexp.MustCompile(`(?m)^([a-z][a-z-]*)\t`)
	timeFlag    = regexp.MustCompile(`(?m)^--time\t`)
)

func TestEveryCommandIsInARow(t *testing.T) {
	folder := t.TempDir()
	visited := map[string]bool{}
	var visit func(parent string)
	visit = func(parent string) {
		for _, match := range commandLine.FindAllStringSubmatch(completions(t, folder, parent, ""), -1) {
			name := strings.TrimSpace(parent + " " + match[1])
			if len(rows[name].endless) == 0 && short[name] == "" {
				t.Errorf("%s is in no row", name)
			}
			if timeFlag.MatchString(completions(t, folder, name, "--time")) && len(rows[name].timed) == 0 {
				t.Errorf("%s has --time, but no timed line", name)
			}
			visited[name] = true
			if name != "help" && name != "completion" {
				visit(name)
			}
		}
	}
	visit("")
	for name := range rows {
		if !visited[name] {
			t.Errorf("the program does not list %s", name)
		}
	}
}

func TestTimeIsKept(t *testing.T) {
	walk(t, func(r row) []string { return r.timed }, func(t *testing.T, line string) {
		p := prepare(t, newFolder(t), line+" --time 0.2s")
		p.start(t)
		p.endsInTime(t, "the time ran out before")
	})
}

func TestTimeEndsAWaitForALock(t *testing.T) {
	walk(t, func(r row) []string { return r.timed[:min(len(r.timed), 1)] }, func(t *testing.T, line string) {
		p := prepare(t, newFolder(t), line+" --time 0.2s --db locked.db")
		p.start(t)
		p.endsInTime(t, "stayed locked")
	})
}

// endsInTime wants success, or a failure that gives the one cause that is allowed.
func (p *process) endsInTime(t *testing.T, cause string) {
	status := p.wait(t)
	if status != 0 && (status != 1 || !strings.Contains(p.stderr.String(), cause)) {
		t.Errorf("exit status %d\n%s", status, &p.stderr)
	}
}

func TestTheFirstSignalStops(t *testing.T) {
	walk(t, func(r row) []string { return r.endless }, func(t *testing.T, line string) {
		interrupt(t, line, syscall.SIGINT, func(*process) {})
	})
}

// A pager that waits for a key leaves its pipe full, as in "arpsearch ... 2>&1 | less".
func TestTheFirstSignalStopsAWaitForTheReader(t *testing.T) {
	walk(t, func(r row) []string { return r.endless[:1] }, func(t *testing.T, line string) {
		interrupt(t, line, syscall.SIGTERM, func(p *process) {
			p.Stdout = fullPipe(t)
			p.Stderr = p.Stdout
		})
	})
}

// interrupt signals a command once. It must end, and leave the old files as they were.
func interrupt(t *testing.T, line string, signal syscall.Signal, arrange func(*process)) {
	folder := newFolder(t)
	before := contents(t, folder)
	// On a busy machine the signal can come before the program has started. It
	// then kills, and the next attempt waits longer.
	for delay := 400 * time.Millisecond; delay < deadline; delay *= 2 {
		p := prepare(t, folder, line)
		arrange(p)
		p.start(t)
		time.Sleep(delay)
		check(t, p.Process.Signal(signal))
		status := p.wait(t)
		if status == killed {
			continue
		}
		if status != interrupted {
			t.Errorf("exit status %d\n%s", status, &p.stderr)
		}
		for _, name := range changed(before, contents(t, folder)) {
			if strings.HasPrefix(name, "old") {
				t.Errorf("%s has changed", name)
			}
		}
		return
	}
	t.Error("the signal always kills")
}

func TestAFailedWriteLeavesOldFilesWhole(t *testing.T) {
	walk(t, func(r row) []string { return r.writing }, func(t *testing.T, line string) {
		folder := newFolder(t)
		before := contents(t, folder)
		p := prepare(t, folder, line)
		p.limitFileSize()
		p.start(t)
		if status := p.wait(t); status != 1 || !writeFailure.Match(p.stderr.Bytes()) {
			t.Errorf("exit status %d\n%s", status, &p.stderr)
		}
		if names := changed(before, contents(t, folder)); names != nil {
			t.Errorf("these files have changed: %q", names)
		}
	})
}

// writeFailure matches the system's words for the limit, and SQLite's.
var writeFailure = regexp.MustCompile(`(?i)file too large|disk`)
