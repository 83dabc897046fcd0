package tooltest

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

var latexFault = regexp.MustCompile(`(?m)^(Overfull|Missing character).*\n.*`)

// Typeset compiles the body of an article with pdflatex, and fails the test for
// any box that is overfull and any character that is lost.
func Typeset(t testing.TB, body string) {
	t.Helper()
	folder := t.TempDir()
	document := "\\documentclass{article}\\tracinglostchars=2\n\\begin{document}\n" + body + "\\end{document}\n"
	if err := os.WriteFile(filepath.Join(folder, "page.tex"), []byte(document), 0o644); err != nil {
		t.Fatal(err)
	}
	log := Run(t, folder, "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "page.tex")
	for _, fault := range latexFault.FindAllString(log, 10) {
		t.Error(fault)
	}
}
