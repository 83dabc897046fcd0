package main

import (
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/safefile"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// outputVar adds -o, --output and its short form --out.
func outputVar(cmd *cobra.Command, path *string, usage string) {
	cmd.Flags().StringVarP(path, "output", "o", *path, usage)
	cmd.Flags().StringVar(path, "out", *path, "")
	cmd.Flags().Lookup("out").Hidden = true
}

// checkOutput refuses a path that cannot or must not be written, before any work
// is done. "-" is standard output.
func (a *app) checkOutput(path string) error {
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
	if database, err := os.Stat(a.dbPath()); err == nil && os.SameFile(old, database) {
		return bad.Inputf("cannot write %s: it is the database", path)
	}
	return nil
}

// written is the JSON of a command whose result is files.
type written struct {
	Files []string `json:"files"`
	Notes []string `json:"notes,omitempty"`
}

// deliver writes content to a file, or to standard output for "-", and the
// notes to standard error.
func (a *app) deliver(path string, content []byte, notes ...string) error {
	if path != "-" {
		if err := a.writeFiles(safefile.File{Path: path, Content: content}); err != nil {
			return err
		}
		return a.announce(written{[]string{path}, notes})
	}
	for _, note := range notes {
		a.status.Printf("%s", note)
	}
	_, err := a.stdout.Write(content)
	return err
}

func (a *app) announce(w written) error {
	for _, note := range w.Notes {
		a.status.Printf("%s", note)
	}
	if a.json {
		return a.printJSON(w)
	}
	for _, path := range w.Files {
		a.status.Printf("wrote %s", path)
	}
	return nil
}
