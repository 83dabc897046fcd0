package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/root"
	"github.com/arpsearch/arpsearch/internal/tooltest"
)

// The sh blocks of each page run from top to bottom, in an empty folder of the
// page's own. A comment on the line above a block changes how:
//
//	<!-- test: --k 48 -->        adds flags to each command that has them
//	<!-- test: needs sbatch -->  runs the block only where that program is
var shellBlock = regexp.MustCompile("(?ms)^(?:<!-- test: ([^\n]*?) -->\n+)?```(?:sh|bash|shell)\n(.*?)^```")

// smallBudget is added to every command that has these flags.
const smallBudget = "--time 1s --frames 32 --budget 1"

// prelude turns the lines that fetch, build, install or submit into no-ops.
const prelude = `set -e
trap 'echo "failed: $BASH_COMMAND" >&2' ERR
for program in git go make cd sudo apt-get sbatch; do eval "$program() { :; }"; done
arpsearch() { arpsearch-small "$@"; }
./arpsearch() { arpsearch-small "$@"; }
`

// mainOnSmallBudget is main with the flags of $TEST_FLAGS that the command has.
func mainOnSmallBudget() {
	cmd, _, err := root.New(silent()).Find(os.Args[1:])
	if err == nil && !slices.Contains(os.Args, "--") {
		known := false
		for word := range strings.FieldsSeq(os.Getenv("TEST_FLAGS")) {
			if name, isFlag := strings.CutPrefix(word, "--"); isFlag {
				name, _, _ = strings.Cut(name, "=")
				known = cmd.Flag(name) != nil
			}
			if known {
				os.Args = append(os.Args, word)
			}
		}
	}
	main()
}

func pages(t *testing.T) map[string]string {
	paths, _ := filepath.Glob("../../docs/*.md")
	readme, _ := filepath.Glob("../../README.md")
	texts := map[string]string{}
	for _, path := range append(paths, readme...) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(text)
	}
	return texts
}

func TestDocsCommands(t *testing.T) {
	tooltest.Need(t, "bash")
	for path, text := range pages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			script := prelude
			for _, block := range shellBlock.FindAllStringSubmatch(text, -1) {
				flags := block[1]
				if program, needs := strings.CutPrefix(flags, "needs "); needs {
					if flags = ""; !installed(program) {
						t.Run(program, func(t *testing.T) { t.Skipf("skipped a block: %s is not installed", program) })
						continue
					}
				}
				script += fmt.Sprintf("export TEST_FLAGS=%s\n%s", app.CommandLine([]string{smallBudget + " " + flags}), block[2])
			}
			shell := exec.CommandContext(t.Context(), "bash", "-c", script)
			shell.Dir = t.TempDir()
			shell.Env = append(os.Environ(), "ARPSEARCH_DB=", "HOME="+shell.Dir)
			if out, err := shell.CombinedOutput(); err != nil {
				t.Errorf("%v; the output ends:\n%s", err, out[max(0, len(out)-1500):])
			}
		})
	}
}

func installed(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

var link = regexp.MustCompile(`\]\(([^):#]+)(?:#[^)]*)?\)`)

func TestDocsLinks(t *testing.T) {
	for path, text := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(regexp.MustCompile("(?s)```.*?```|`[^`\n]*`").ReplaceAllString(text, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), match[1])); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}
