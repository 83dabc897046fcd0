// Package tooltest runs other people's programs in tests.
package tooltest

import (
	"bytes"
	"os"
	"os/exec"
	"testing"
)

// Need skips the test if a program is not installed. With ARPSEARCH_NEED_TOOLS
// set, as in CI, it fails the test instead.
func Need(t testing.TB, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		Missing(t, program)
	}
}

// Missing ends a test that lacks a program or a library, as Need does.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("ARPSEARCH_NEED_TOOLS") != "" {
		t.Fatalf("%s is not installed", what)
	}
	t.Skipf("skipped: %s is not installed", what)
}

// Run runs a program in a folder and returns its standard output. It skips the
// test as Need does, and fails it if the program fails.
func Run(t testing.TB, folder, program string, args ...string) string {
	t.Helper()
	Need(t, program)
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir, command.Stderr = folder, &stderr
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", command, err, out, &stderr)
	}
	return string(out)
}
