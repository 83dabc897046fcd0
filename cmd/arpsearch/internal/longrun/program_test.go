//go:build unix

package longrun

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	_ "github.com/arpsearch/arpsearch/db" // for its driver
	"github.com/arpsearch/arpsearch/internal/tooltest"
)

// deadline is far beyond the 2 s that are promised, and far short of the work.
const deadline = time.Minute

// scratch lasts as long as the tests, which share the program and the old files.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "longrun"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var program = sync.OnceValues(func() (string, error) { return tooltest.Build("../../../..", scratch) })

func command(path, folder string, args ...string) *exec.Cmd {
	cmd := exec.Command(path, args...)
	cmd.Dir = folder
	cmd.Env = append(cmd.Environ(), "ARPSEARCH_DB=", "SLURM_CPUS_PER_TASK=2")
	return cmd
}

// completions returns what a shell is offered for a word after a command.
func completions(t *testing.T, folder, name, word string) string {
	path, err := program()
	check(t, err)
	offered, err := command(path, folder, append(strings.Fields("__complete "+name), word)...).Output()
	check(t, err)
	return string(offered)
}

// oldFiles returns the folder in which setUp has run.
var oldFiles = sync.OnceValues(func() (string, error) {
	folder := filepath.Join(scratch, "files")
	path, err := program()
	if err = errors.Join(err, os.Mkdir(folder, 0o777)); err != nil {
		return "", err
	}
	files := map[string]string{
		"old.txt": "old\n", "old.svg": "old\n", "old.html": "old\n",
		"bits.txt": strings.Repeat(strings.Repeat("01", 20)+"\n", 100),
		"many.csv": "K,P,S\n",
	}
	for p := 101; p < 4000; p += 2 {
		files["many.csv"] += fmt.Sprintf("8192,%d,0 40 80 16\n", p)
	}
	for name, content := range files {
		err = errors.Join(err, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666))
	}
	for _, line := range setUp {
		if output, err := command("sh", folder, "-c", `"$0" `+line, path).CombinedOutput(); err != nil {
			return "", fmt.Errorf("%s: %w\n%s", line, err, output)
		}
	}
	// Each cluster folder has a copy of the program, which no row needs.
	copies, _ := filepath.Glob(filepath.Join(folder, "*", "arpsearch"))
	for _, path := range copies {
		err = errors.Join(err, os.Remove(path))
	}
	return folder, err
})

// newFolder returns a copy of the old files.
func newFolder(t *testing.T) string {
	original, err := oldFiles()
	check(t, err)
	folder := t.TempDir()
	check(t, os.CopyFS(folder, os.DirFS(original)))
	return folder
}

// contents returns the files in a folder and below it.
func contents(t *testing.T, folder string) map[string]string {
	files := map[string]string{}
	check(t, fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(filepath.Join(folder, name))
		files[name] = string(content)
		return err
	}))
	return files
}

// changed returns the files that are new, gone or different.
func changed(before, after map[string]string) (names []string) {
	all := maps.Clone(before)
	maps.Copy(all, after)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		_, was := before[name]
		_, is := after[name]
		if was != is || before[name] != after[name] {
			names = append(names, name)
		}
	}
	return names
}

// process is a run of the program.
type process struct {
	*exec.Cmd
	stderr bytes.Buffer
	unlock func()
}

// prepare gives a command line an input that stays silent. If the line names
// locked.db, that is locked until the command ends.
func prepare(t *testing.T, folder, line string) *process {
	path, err := program()
	check(t, err)
	p := &process{Cmd: command(path, folder, strings.Fields(line)...), unlock: func() {}}
	p.Stderr = &p.stderr
	p.Stdin, _ = pipe(t)
	if strings.Contains(line, "locked.db") {
		store, err := sql.Open("sqlite3", filepath.Join(folder, "locked.db"))
		check(t, err)
		p.unlock = func() { store.Close() }
		_, err = store.Exec("BEGIN EXCLUSIVE")
		check(t, err)
	}
	return p
}

// limitFileSize lets no file grow beyond one block.
func (p *process) limitFileSize() {
	p.Path, p.Args = "/bin/sh", append([]string{"sh", "-c", `ulimit -f 1 && exec "$@"`, "sh"}, p.Args...)
}

func (p *process) start(t *testing.T) { check(t, p.Start()) }

// killed stands for the exit status of a process that a signal has ended.
const killed = -1

// wait returns the exit status.
func (p *process) wait(t *testing.T) int {
	defer p.unlock()
	timer := time.AfterFunc(deadline, func() { p.Process.Kill() })
	err := p.Wait()
	if !timer.Stop() {
		t.Fatalf("it still runs after %v\n%s", deadline, &p.stderr)
	}
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		check(t, err)
	}
	return p.ProcessState.ExitCode()
}

func pipe(t *testing.T) (from, to *os.File) {
	from, to, err := os.Pipe()
	check(t, err)
	t.Cleanup(func() {
		from.Close()
		to.Close()
	})
	return from, to
}

// fullPipe returns a pipe that takes no further byte.
func fullPipe(t *testing.T) *os.File {
	_, to := pipe(t)
	for {
		check(t, to.SetWriteDeadline(time.Now().Add(50*time.Millisecond)))
		if n, _ := to.Write(make([]byte, 1<<20)); n == 0 {
			return to
		}
	}
}
