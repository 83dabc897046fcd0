//go:build unix

package safefile

import (
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// holds checks the files of the current folder, given as name, content, ...
func holds(t *testing.T, pairs ...string) {
	t.Helper()
	if entries, _ := os.ReadDir("."); len(entries) != len(pairs)/2 {
		t.Errorf("the folder holds %v", entries)
	}
	for i := 0; i < len(pairs); i += 2 {
		if got, err := os.ReadFile(pairs[i]); err != nil || string(got) != pairs[i+1] {
			t.Errorf("%s holds %.20q, want %q: %v", pairs[i], got, pairs[i+1], err)
		}
	}
}

func TestAFailedWriteLeavesAllOldFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, WriteAll(File{Path: "a", Content: []byte("old a")}, File{Path: "b", Content: []byte("old b")}))
	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: limit.Max}))
	err := WriteAll(File{Path: "a", Content: []byte("new a")}, File{Path: "b", Content: make([]byte, 2<<20)})
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
	if err == nil || !strings.HasPrefix(err.Error(), "cannot write b: ") {
		t.Error(err)
	}
	holds(t, "a", "old a", "b", "old b")
}

func TestLinksAndPermissionsStay(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Symlink("file", "link"))
	must(t, Write("link", []byte("through a dangling link")))
	must(t, os.Chmod("file", 0o662))
	must(t, Write("link", []byte("new")))
	holds(t, "file", "new", "link", "new")
	if info, err := os.Stat("file"); err != nil || info.Mode() != 0o662 {
		t.Error(info.Mode(), err)
	}
}

func TestReadOnlyFilesAndFolders(t *testing.T) {
	if os.Getuid() == 0 {
		t.Skip("root may write anything")
	}
	t.Chdir(t.TempDir())
	must(t, WriteAll(File{"locked", []byte("old"), 0o444}, File{"open", []byte("old"), 0}))
	if Write("locked", nil) == nil {
		t.Error("a read-only file was replaced")
	}
	must(t, os.Chmod(".", 0o555))
	defer os.Chmod(".", 0o755)
	must(t, Write("open", []byte("new")))
	holds(t, "locked", "old", "open", "new")
}

func TestPipesAndDescriptorsAreWrittenDirectly(t *testing.T) {
	t.Chdir(t.TempDir())
	log, err := os.Create("log")
	must(t, err)
	defer log.Close()
	fmt.Fprint(log, "first ")
	must(t, Write(fmt.Sprint("/dev/fd/", log.Fd()), []byte("second")))
	holds(t, "log", "first second")

	must(t, syscall.Mkfifo("pipe", 0o666))
	pipe, err := os.OpenFile("pipe", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	defer pipe.Close()
	must(t, Write("pipe", []byte("piped")))
	if got, err := io.ReadAll(pipe); string(got) != "piped" {
		t.Errorf("%q, %v", got, err)
	}
}

func TestSalvageReplacesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	salvage := func(content string) string {
		draft, err := Create("out")
		must(t, err)
		defer draft.Discard()
		fmt.Fprint(draft, content)
		path, err := draft.Salvage()
		must(t, err)
		return path
	}
	holds(t, salvage("first"), "first")
	holds(t, "out", "first", salvage("second"), "second")
}
