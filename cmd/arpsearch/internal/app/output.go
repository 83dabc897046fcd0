package app

import (
	"io"
	"os"
	"path/filepath"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/safefile"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/export"
)

// CheckOutput refuses a path that cannot or must not be written, before any work
// is done. "-" is standard output.
func (a *App) CheckOutput(path string) error {
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return bad.Inputf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	old, err := os.Stat(path)
	if err != nil || path == "-" {
		return nil
	}
	if old.IsDir() {
		return bad.Inputf("cannot write %s: it is a folder", path)
	}
	if database, err := os.Stat(a.DBPath()); err == nil && os.SameFile(old, database) {
		return bad.Inputf("cannot write %s: it is the database", path)
	}
	return nil
}

// Written is the JSON of a command whose result is files.
type Written struct {
	Files []string `json:"files"`
	Notes []string `json:"notes,omitempty"`
}

// Deliver writes content to a file, or to standard output for "-", and the
// notes to standard error.
func (a *App) Deliver(path string, content []byte, notes ...string) error {
	if path != "-" {
		if err := a.WriteFiles(safefile.File{Path: path, Content: content}); err != nil {
			return err
		}
		return a.Announce(Written{[]string{path}, notes})
	}
	for _, note := range notes {
		a.Status.Printf("%s", note)
	}
	_, err := a.Stdout.Write(content)
	return err
}

func (a *App) Announce(w Written) error {
	for _, note := range w.Notes {
		a.Status.Printf("%s", note)
	}
	if a.JSON {
		return a.PrintJSON(w)
	}
	for _, path := range w.Files {
		a.Status.Printf("wrote %s", path)
	}
	return nil
}

// StickyWriter remembers the first failure, so that commands need not check
// each line that they print.
type StickyWriter struct {
	To  io.Writer
	Err error
}

func (w *StickyWriter) Write(p []byte) (n int, err error) {
	if w.Err == nil {
		n, w.Err = w.To.Write(p)
	}
	return n, w.Err
}

// PrintJSON writes v to standard output, indented.
func (a *App) PrintJSON(v any) error {
	text, err := export.JSON(v)
	if err == nil {
		_, err = a.Stdout.Write(text)
	}
	return err
}
