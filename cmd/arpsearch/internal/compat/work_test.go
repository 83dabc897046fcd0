package compat

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/diff"
)

// longRuns are the kinds of work that can be left unfinished. The baselines hold
// their state, so a line here must keep its meaning.
var longRuns = []struct {
	kind, command string
	// begin and end follow the command: a release did the first, and we ask for the second.
	begin, end string
}{
	{"proof", "eval r1-167414:400:4/5 --terms 4 --exact", "--time 0.01s", ""},
	{"search", "search --k 20 --x 1 --y 10 --seed 3", "--budget 2", "--budget 3"},
	{"simulate", "simulate lte:40 r1-167413:6:48:2/3 --ebn0 1,4 --errors 60 --seed 5",
		"--frames 300", "--frames 30000"},
}

var (
	// history is the JSON that tells how a result was come by.
	history = regexp.MustCompile(`(?m)^ *"(seconds|command|run|version)": .*\n`)
	// startsOver is how the program says that it found no checkpoint that it can use.
	startsOver = regexp.MustCompile(`afresh|starting one`)
)

func essence(text string) []byte { return []byte(rounded(history.ReplaceAllString(text, ""))) }

func TestUnfinishedWorkEndsAsOneRunDoes(t *testing.T) {
	databases := baselines(t, "work.sqlite", func(path string) { beginInDatabase(t, path) })
	for _, run := range longRuns {
		t.Run(run.kind, func(t *testing.T) {
			whole := run.command + " " + run.end
			want := succeed(t, t.TempDir(), whole+" --json").stdout
			compare := func(path, got string) {
				t.Helper()
				if changes := diff.Diff("one run", essence(want), path, essence(got)); changes != nil {
					t.Errorf("%s", changes)
				}
			}
			for _, path := range databases {
				compare(path, resume(t, path, run.kind, run.command, run.end))
			}
			for _, path := range baselines(t, "jobs/"+run.kind, func(path string) { beginOnCluster(t, path, whole) }) {
				compare(path, finishJob(t, path))
			}
		})
	}
}

// resume continues a run in a copy of a database, and returns its JSON. An equal
// result would also come of starting over, so it looks for signs of that.
func resume(t *testing.T, database, kind, command, end string) string {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "arpsearch.db"), read(t, database))
	if kind != "proof" {
		command += " --resume"
	}
	if kind == "simulate" {
		if got := succeed(t, dir, command+" --frames 1 --json").stdout; !strings.Contains(got, `"frames": 300,`) {
			t.Errorf("the points of %s are not found:\n%s", database, got)
		}
	}
	o := succeed(t, dir, command+" --json "+end)
	if startsOver.MatchString(o.stderr) || kind == "proof" && !strings.Contains(o.stderr, "continuing") {
		t.Errorf("the checkpoint in %s is not used:\n%s", database, o.stderr)
	}
	succeed(t, dir, "db check")
	return o.stdout
}

// finishJob runs what remains of a copy of a cluster folder, and returns the collection's JSON.
func finishJob(t *testing.T, folder string) string {
	dir := t.TempDir()
	check(t, os.CopyFS(filepath.Join(dir, "job"), os.DirFS(folder)))
	const collect = "cluster collect job --json --db arpsearch.db"
	if o := try(t, dir, collect); o.status != 1 || !strings.Contains(o.stderr, "1 of 2 tasks are unfinished") {
		t.Errorf("collecting %s as it is: exit status %d\n%s", folder, o.status, o.stderr)
	}
	if o := succeed(t, dir, "cluster task job 0"); !strings.Contains(o.stderr, "continues") {
		t.Errorf("task 0 of %s does not continue:\n%s", folder, o.stderr)
	}
	collected := succeed(t, dir, collect).stdout
	succeed(t, dir, "db check")
	return collected
}

func beginInDatabase(t *testing.T, path string) {
	dir := t.TempDir()
	for _, run := range longRuns {
		// A proof has no checkpoint until its standard check is over.
		for limit := 200 * time.Millisecond; run.kind == "proof"; limit += limit / 4 {
			if !strings.Contains(succeed(t, dir, run.command+" --time "+limit.String()).stderr, "time ran out") {
				t.Fatal("the proof ended too soon to be stopped")
			}
			if strings.Contains(succeed(t, dir, run.command+" "+run.begin).stderr, "continuing") {
				break
			}
		}
		succeed(t, dir, run.command+" "+run.begin)
	}
	write(t, path, read(t, filepath.Join(dir, "arpsearch.db")))
}

// beginOnCluster writes a folder in which task 0 was stopped midway and task 1 is done.
func beginOnCluster(t *testing.T, path, line string) {
	dir := t.TempDir()
	succeed(t, dir, line+" --slurm 2 --dry-run --slurm-dir job --db /arpsearch.db")
	succeed(t, dir, "cluster task job 1")
	// Each try goes on from the last, and the first that has done something is kept.
	for wait := 20 * time.Millisecond; !hasProgress(t, dir); wait += wait / 2 {
		task := command(t, dir, "cluster", "task", "job", "0", "--workers", "1")
		log, err := task.StderrPipe()
		check(t, err)
		check(t, task.Start())
		bufio.NewScanner(log).Scan()
		time.Sleep(wait)
		check(t, task.Process.Signal(syscall.SIGTERM))
		if task.Wait() == nil {
			t.Fatalf("task 0 of %q ended too soon to be stopped", line)
		}
	}
	check(t, os.Remove(filepath.Join(dir, "job", "arpsearch"))) // too large to keep
	check(t, os.CopyFS(path, os.DirFS(filepath.Join(dir, "job"))))
}

// hasProgress reports whether task 0 has saved more than the plan gave it.
func hasProgress(t *testing.T, dir string) bool {
	var plan struct{ Work struct{ Plan any } }
	var result struct{ State any }
	check(t, json.Unmarshal([]byte(read(t, filepath.Join(dir, "job", "plan.json"))), &plan))
	data, err := os.ReadFile(filepath.Join(dir, "job", "results", "0.json"))
	return err == nil && json.Unmarshal(data, &result) == nil && fmt.Sprint(result.State) != fmt.Sprint(plan.Work.Plan)
}
