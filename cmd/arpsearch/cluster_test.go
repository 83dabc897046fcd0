package main

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/root"
)

// longProof is a design whose proof outlasts the standard check, but not by much.
const longProof = "r1-167414:400:4/5 --terms 4"

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// invoke runs a command line in this process, and returns what it printed.
func invoke(ctx context.Context, line string, more ...string) (stdout, stderr string, status int) {
	var out, log bytes.Buffer
	status = run(ctx, append(strings.Fields(line), more...), nil, &out, &log)
	return out.String(), log.String(), status
}

// output is invoke for a command that must succeed.
func output(t *testing.T, line string, more ...string) string {
	t.Helper()
	stdout, stderr, status := invoke(t.Context(), line, more...)
	if status != root.ExitDone {
		t.Fatalf("arpsearch %s %s: exit status %d\n%s", line, more, status, stderr)
	}
	return stdout
}

var incidental = regexp.MustCompile(`(?m)^ *"(seconds|command|run)": .*\n`)

// essence drops the lines of JSON that may differ between equal results.
func essence(text string) string { return incidental.ReplaceAllString(text, "") }

// Each command is run locally and as three tasks by hand, last task first,
// each interrupted and continued; collecting is tried with tasks missing.
func TestTasksByHandEqualOneLocalRun(t *testing.T) {
	for name, command := range map[string]string{
		"errors":  "simulate r1-167413:6:48:2/3 lte:40 --ebn0 3.6,1,4.2 --frames 9000 --errors 30 --seed 5",
		"frames":  "simulate btc:424:1/2 --esn0=-1 --modulation qpsk --frames 700 --errors 1000",
		"search":  "search --k 16,20 --x 1 --y 10 --budget 2 --seed 3",
		"product": "search --product --k 121,424 --rate 1/2 --budget 7 --limit 2",
		"proof":   "eval --exact " + longProof,
	} {
		t.Run(name, func(t *testing.T) {
			in := func(file string) string { return filepath.Join(t.TempDir(), file) }
			job, local, remote := in("job"), in("local.db"), in("remote.db")
			want := output(t, command+" --json --db", local)
			output(t, command+" --slurm 3 --dry-run --slurm-dir", job, "--db", remote)
			for task := 2; task >= 0; task-- {
				if _, stderr, status := invoke(t.Context(), "cluster collect", job); status != root.ExitFailed || !strings.Contains(stderr, fmt.Sprint(task+1, " of 3 tasks are unfinished")) {
					t.Fatalf("collecting too soon: exit status %d\n%s", status, stderr)
				}
				if name == "proof" && strings.Count(output(t, "list --no-catalogue --json --db", remote), `"exact": true`) >= 4 {
					t.Fatal("the proof counts before all its shards are in")
				}
				brief, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
				invoke(brief, "cluster task --workers 1", job, fmt.Sprint(task))
				cancel()
				output(t, "cluster task --workers 3", job, fmt.Sprint(task))
			}
			for range 2 {
				if got := output(t, "cluster collect --json", job); essence(got) != essence(want) {
					t.Fatalf("collected:\n%s\nlocal:\n%s", got, want)
				}
			}
			output(t, "db check --db", remote)
		})
	}
}

func TestClusterExtendsStoredPointsAsALocalRunDoes(t *testing.T) {
	for _, again := range []string{"--frames 600", "--frames 1000 --resume"} {
		const command = "simulate lte:40 --ebn0 1.5,2 --errors 60 --json "
		job, local, remote := t.TempDir(), filepath.Join(t.TempDir(), "a.db"), filepath.Join(t.TempDir(), "a.db")
		for _, file := range []string{local, remote} {
			output(t, command+"--frames 300 --db", file)
			output(t, command+"--frames 100 --seed 2 --db", file)
		}
		output(t, command+again+" --slurm 1 --dry-run --slurm-dir", job, "--db", remote)
		output(t, "cluster task", job, "0")
		if got, want := output(t, "cluster collect --json", job), output(t, command+again+" --db", local); essence(got) != essence(want) {
			t.Errorf("%s: collected:\n%s\nlocal:\n%s", again, got, want)
		}
	}
}
