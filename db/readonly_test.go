//go:build unix

package db

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

func TestReadOnlyFolder(t *testing.T) {
	if os.Getuid() == 0 {
		rerunAsNobody(t)
		return
	}
	d := fresh(t)
	must(d.Put(claimed(0, 1, 1)))
	before, folder := contents(t, d.path), filepath.Dir(d.path)
	check(t, os.Chmod(folder, 0o555))
	defer os.Chmod(folder, 0o755)

	_, err := Open(filepath.Join(folder, "new.db"))
	wantError(t, err, "read-only")
	_, err = d.Put(claimed(1, 1, 1))
	wantError(t, err, "read-only")
	check(t, os.Chmod(d.path, 0o444))
	reader := must(OpenReadOnly(d.path))
	defer reader.Close()
	if len(must(reader.List(Query{}))) != 1 || contents(t, d.path) != before {
		t.Error("the database cannot be read, or was changed")
	}
}

func TestAnOldFileThatCannotBeWrittenIsRead(t *testing.T) {
	if os.Getuid() == 0 {
		rerunAsNobody(t)
		return
	}
	for _, fileMode := range []os.FileMode{0o444, 0o644} {
		path := oldFile(t)
		check(t, os.Chmod(path, fileMode))
		check(t, os.Chmod(filepath.Dir(path), 0o555))
		defer os.Chmod(filepath.Dir(path), 0o755)
		for _, open := range []func(string) (*DB, error){Open, OpenReadOnly} {
			d := must(open(path))
			if listed := must(d.List(Query{K: 1504})); len(listed) != 2 || !listed[1].Unchecked {
				t.Errorf("listed %+v", listed)
			}
			_, err := d.Put(claimed(1, 1, 1))
			wantError(t, err, "read-only")
			check(t, d.Close())
			if _, err := os.Stat(d.temporary); err == nil || contents(t, path) != string(schema4) {
				t.Error("the copy is left behind, or the file was changed")
			}
		}
	}
}

// rerunAsNobody runs the test as a user whom permissions bind.
func rerunAsNobody(t *testing.T) {
	folder := must(os.MkdirTemp("", "nobody"))
	defer os.RemoveAll(folder)
	check(t, os.Chmod(folder, 0o777))
	program := filepath.Join(folder, "test")
	check(t, os.WriteFile(program, []byte(contents(t, must(os.Executable()))), 0o755))
	cmd := exec.Command(program, "-test.run=^"+t.Name()+"$")
	cmd.Dir, cmd.Env = folder, []string{"TMPDIR=" + folder}
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		t.Skipf("skipped: cannot run as another user: %v", err)
	}
	if err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}
