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
// page's own, on a small budget. A comment on the line above a block changes how:
//
//	<!-- test: --k 48 -->        adds flags to each command that has them
//	<!-- test: needs sbatch -->  runs the block only where that program is
//	<!-- test: file main.go -->  saves a block of any language under that name
//
// A block that is followed at once by an "output" block runs just as it is
// written, and must print the lines shown there, in that order, among others.
var pageBlock = regexp.MustCompile(
	"(?ms)^(?:<!-- test: ([^\n]*?) -->\n+)?```(\\w+)\n(.*?)^```\n(?:\n```output\n(.*?)^```)?")

// smallBudget is added to every command that has these flags.
const smallBudget = "--time 1s --frames 32 --budget 1"

// prelude turns the lines that fetch, build, install or submit into no-ops.
// Only a block that runs as it is written has the real go, with the user's caches.
const prelude = `set -e
trap 'echo "failed: $BASH_COMMAND" >&2' ERR
for program in git make cd sudo apt-get sbatch; do eval "$program() { :; }"; done
go() { [ -n "$TEST_FLAGS" ] || HOME=$REAL_HOME command go "$@"; }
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
			runPage(t, text)
		})
	}
}

func runPage(t *testing.T, text string) {
	folder, script := t.TempDir(), prelude
	shown := map[string]string{} // by the file that takes the block's output
	for i, block := range pageBlock.FindAllStringSubmatch(text, -1) {
		flags, language, code, output := block[1], block[2], block[3], block[4]
		if name, isFile := strings.CutPrefix(flags, "file "); isFile {
			if err := os.WriteFile(filepath.Join(folder, name), []byte(code), 0o644); err != nil {
				t.Fatal(err)
			}
			continue
		}
		if language == "output" || language != "sh" && output != "" {
			t.Errorf("no sh block stands right before this output:\n%s", block[0])
		}
		if language != "sh" {
			continue
		}
		if program, needs := strings.CutPrefix(flags, "needs "); needs {
			if flags = ""; !installed(program) {
				t.Run(program, func(t *testing.T) { tooltest.Missing(t, program) })
				continue
			}
		}
		if output == "" {
			script += fmt.Sprintf("export TEST_FLAGS=%s\n%s", app.CommandLine([]string{smallBudget + " " + flags}), code)
			continue
		}
		file := fmt.Sprintf("block%d.out", i)
		shown[file] = output
		script += fmt.Sprintf("export TEST_FLAGS=\n{\n%s} > %s\n", code, file)
	}

	clone, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	shell := exec.CommandContext(t.Context(), "bash", "-c", script)
	shell.Dir = folder
	shell.Env = append(os.Environ(), "ARPSEARCH_DB=", "HOME="+folder, "REAL_HOME="+os.Getenv("HOME"), "CLONE="+clone)
	if out, err := shell.CombinedOutput(); err != nil {
		t.Fatalf("%v; the output ends:\n%s", err, out[max(0, len(out)-1500):])
	}
	for file, output := range shown {
		printed, err := os.ReadFile(filepath.Join(folder, file))
		if err != nil {
			t.Fatal(err)
		}
		if line := firstMissing(output, string(printed)); line != "" {
			t.Errorf("the page shows\n%s\nbut its commands print\n%s", line, printed)
		}
	}
}

// firstMissing returns the first line of shown that printed lacks, or has out
// of order. Only the words count, since columns widen with the lines left out.
func firstMissing(shown, printed string) string {
	rest := strings.Split(printed, "\n")
	for line := range strings.Lines(shown) {
		words := strings.Fields(line)
		if len(words) == 0 {
			continue
		}
		at := slices.IndexFunc(rest, func(other string) bool { return slices.Equal(strings.Fields(other), words) })
		if at < 0 {
			return strings.TrimSpace(line)
		}
		rest = rest[at+1:]
	}
	return ""
}

func TestDocsOutputMustBePrinted(t *testing.T) {
	const printed = "span      4\ngirth     4\ndistance  11, proven\n"
	for shown, missing := range map[string]string{
		"span 4\n\ndistance 11, proven\n": "",
		"span 4\ndistance 12, proven\n":   "distance 12, proven",
		"distance 1\n":                    "distance 1",
		"girth 4\nspan 4\n":               "span 4",
		"span 4\nspan 4\n":                "span 4",
	} {
		if got := firstMissing(shown, printed); got != missing {
			t.Errorf("of %q, %q is missing; want %q", shown, got, missing)
		}
	}
}

func installed(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

var (
	link        = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	quotedCode  = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
	heading     = regexp.MustCompile(`(?m)^#+ (.*)`)
	punctuation = regexp.MustCompile(`[^\w -]`)
)

// anchors returns the names under which GitHub links to a page's headings.
func anchors(text string) (names []string) {
	for _, match := range heading.FindAllStringSubmatch(text, -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(match[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}

func TestDocsLinks(t *testing.T) {
	texts := pages(t)
	for path, text := range texts {
		for _, match := range link.FindAllStringSubmatch(quotedCode.ReplaceAllString(text, ""), -1) {
			target, anchor := path, match[2]
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(path), match[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", path, err)
			} else if anchor != "" && !slices.Contains(anchors(texts[target]), anchor) {
				t.Errorf("%s: %s has no heading #%s", path, target, anchor)
			}
		}
	}
}
