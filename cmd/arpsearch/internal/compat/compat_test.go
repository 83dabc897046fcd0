package compat

import (
	"bytes"
	"cmp"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/arpsearch/arpsearch/internal/tooltest"
)

var (
	update  = flag.Bool("update", false, "write what the recorded commands print now into testdata/recorded")
	release = flag.String("release", "", "write the baseline of the release of this `NAME`")
)

// source is the root of the module under test.
var source = cmp.Or(os.Getenv("ARPSEARCH_SOURCE"), "../../../..")

// scratch lasts as long as the tests, which share the program and its runs.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "compat"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var watchSource = sync.OnceValue(func() error { return tooltest.WatchSource(source) })

// program returns the path of the program under test.
var program = sync.OnceValues(func() (string, error) { return tooltest.Build(source, scratch) })

// command prepares a run of the program in dir, with nothing of the caller's settings.
func command(t testing.TB, dir string, args ...string) *exec.Cmd {
	t.Helper()
	path, err := program()
	check(t, err)
	cmd := exec.Command(path, args...)
	cmd.Args[0] = "arpsearch"
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "ARPSEARCH_DB=", "SLURM_CPUS_PER_TASK=2")
	return cmd
}

// outcome is what a run printed, and its exit status.
type outcome struct {
	stdout, stderr string
	status         int
}

func finish(t testing.TB, cmd *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	err := cmd.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		check(t, err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// try runs a command line that has no quotes.
func try(t testing.TB, dir, line string) outcome {
	t.Helper()
	return finish(t, command(t, dir, strings.Fields(line)...))
}

// succeed is try for a command that must not fail.
func succeed(t testing.TB, dir, line string) outcome {
	t.Helper()
	o := try(t, dir, line)
	if o.status != 0 {
		t.Fatalf("arpsearch %s: exit status %d\n%s", line, o.status, o.stderr)
	}
	return o
}

// baselines returns the path of a file or folder in each release's baseline.
// Under -release, write first makes it for that release, unless it is there.
func baselines(t *testing.T, name string, write func(path string)) []string {
	t.Helper()
	if *release != "" {
		path := filepath.Join("testdata", "releases", *release, name)
		check(t, os.MkdirAll(filepath.Dir(path), 0o777))
		if _, err := os.Stat(path); err != nil {
			write(path)
		}
	}
	releases, err := filepath.Glob(filepath.Join("testdata", "releases", "*"))
	check(t, err)
	if len(releases) == 0 {
		t.Fatal("there is no baseline")
	}
	for i := range releases {
		releases[i] = filepath.Join(releases[i], name)
	}
	return releases
}

func read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return string(data)
}

func write(t testing.TB, path, text string) {
	t.Helper()
	check(t, os.WriteFile(path, []byte(text), 0o666))
}

// facts are statements by their subject. A later program may add to them.
type facts map[string][]string

func (f facts) add(subject, fact string) {
	if !slices.Contains(f[subject], fact) {
		f[subject] = append(f[subject], fact)
	}
}

// String writes each subject with its facts indented below it.
func (f facts) String() string {
	var text strings.Builder
	for _, subject := range slices.Sorted(maps.Keys(f)) {
		fmt.Fprintf(&text, "%s\n\t%s\n", subject, strings.Join(slices.Sorted(slices.Values(f[subject])), "\n\t"))
	}
	return text.String()
}

// lost returns the facts of a text from String that no longer hold.
func (f facts) lost(text string) (lost []string) {
	var subject string
	for line := range strings.Lines(text) {
		fact, indented := strings.CutPrefix(strings.TrimSuffix(line, "\n"), "\t")
		if !indented {
			subject = fact
		} else if !slices.Contains(f[subject], fact) {
			lost = append(lost, subject+": "+fact)
		}
	}
	return lost
}

// keep fails for each fact in the baselines' file of that name that no longer holds.
func (f facts) keep(t *testing.T, name string) {
	t.Helper()
	for _, path := range baselines(t, name, func(path string) { write(t, path, f.String()) }) {
		for _, fact := range f.lost(read(t, path)) {
			t.Errorf("%s promises %s", path, fact)
		}
	}
}
