package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/root"
)

// interrupted runs a command line and signals it soon after its start.
func interrupted(t *testing.T, line string, stdin io.Reader, stdout io.Writer) {
	t.Helper()
	ctx, signal := context.WithCancel(t.Context())
	time.AfterFunc(20*time.Millisecond, signal)
	status := make(chan int, 1)
	go func() { status <- run(ctx, strings.Fields(line), stdin, stdout, io.Discard) }()
	select {
	case got := <-status:
		if got != root.ExitInterrupted {
			t.Errorf("%s: exit status %d", line, got)
		}
	case <-time.After(time.Minute):
		t.Fatalf("%s does not stop", line)
	}
}

func TestASignalEndsAWaitForInput(t *testing.T) {
	t.Chdir(t.TempDir())
	silent, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	pipe := fmt.Sprint("/dev/fd/", silent.Fd())
	if _, err := os.Stat(pipe); err != nil {
		t.Skip("this system has no /dev/fd")
	}
	for _, line := range []string{
		"eval FILE", "eval --interleaver FILE", "import FILE", "simulate FILE", "compare FILE lte:40",
		"harq FILE", "exit FILE",
		"name FILE mine", "search --improve FILE", "export FILE", "export FILE --format curve-csv", "report FILE",
		"plot interleaver FILE", "plot exit FILE", "encode FILE", "encode lte:40 -i FILE -o out", "decode lte:40",
	} {
		interrupted(t, strings.Replace(line, "FILE", pipe, 1), silent, io.Discard)
	}
	if left, _ := os.ReadDir("."); len(left) > 0 {
		t.Errorf("the commands left %v", left)
	}
}

func TestASignalEndsAWaitForTheReaderOfTheOutput(t *testing.T) {
	unread, stdout := io.Pipe()
	defer unread.Close()
	interrupted(t, "export lte:40", nil, stdout)
}
