package compat

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/txtar"
)

// breaks returns apidiff's incompatible changes between two texts from flatten.
func breaks(t *testing.T, before, after string) string {
	t.Helper()
	var text strings.Builder
	check(t, apidiff.Changes(typeCheck(t, before), typeCheck(t, after)).TextIncompatible(&text, false))
	return text.String()
}

func typeCheck(t *testing.T, text string) *types.Package {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "api.txt", text, 0)
	check(t, err)
	config := types.Config{IgnoreFuncBodies: true}
	p, err := config.Check("api", files, []*ast.File{file}, nil)
	check(t, err)
	return p
}

func TestAPI(t *testing.T) {
	check(t, watchSource())
	today := flatten(t, source)
	for _, path := range baselines(t, "api.txt", func(path string) { write(t, path, today) }) {
		if broken := breaks(t, read(t, path), today); broken != "" {
			t.Errorf("since %s:\n%s", path, broken)
		}
		without := regexp.MustCompile(`(?m)^(func|var) Design_Parse\b.*\n`).ReplaceAllString(today, "")
		if !strings.Contains(breaks(t, read(t, path), without), "Design_Parse: removed") {
			t.Errorf("%s does not miss design.Parse when it is removed", path)
		}
	}
}

func TestAPICheckTellsMovesFromBreaks(t *testing.T) {
	const (
		count  = "type Count struct{ Frames int }\nfunc (Count) Rate() float64 { return 0 }\n"
		run    = "func Run() Count { return Count{} }\n"
		moved  = "import \"m/internal/c\"\ntype Count = c.Tally\n"
		tally  = "type Tally struct{ Frames, More int }\n"
		nested = "type N struct{ Frames int }\ntype Tally struct{ N }\n"
		sliced = "type Tally struct{ Frames int; s []int }\n"
		method = "func (Tally) Rate() float64 { return 0 }\n"
	)
	// Package b shows a's type in its own API.
	api := func(a, c string) string {
		files, err := txtar.FS(txtar.Parse([]byte("-- go.mod --\nmodule m\ngo 1.26\n" +
			"-- a/a.go --\npackage a\n" + a +
			"-- b/b.go --\npackage b\nimport \"m/a\"\nvar Last a.Count\n" +
			"-- internal/c/c.go --\npackage c\n" + c)))
		check(t, err)
		dir := t.TempDir()
		check(t, os.CopyFS(dir, files))
		return flatten(t, dir)
	}
	before := api(count+run, "")
	for name, change := range map[string]struct{ a, c, want string }{
		"type moved behind an alias": {moved + run, tally + method, ""},
		"function removed":           {count, "", "A_Run: removed"},
		"parameter added":            {count + "func Run(int) Count { return Count{} }\n", "", "A_Run: changed"},
		"method lost in a move":      {moved + run, tally, "Rate: removed"},
		"field only promoted":        {moved + run, nested + method, "Frames"},
		"no longer comparable":       {moved + run, sliced + method, "comparable"},
	} {
		got := breaks(t, before, api(change.a, change.c))
		if (got == "") != (change.want == "") || !strings.Contains(got, change.want) {
			t.Errorf("%s: the check says %q, want %q", name, got, change.want)
		}
	}
}
