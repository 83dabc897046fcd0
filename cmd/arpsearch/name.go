package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
)

func init() { register(newName, newNote) }

func newName(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "name DESIGN NAME",
		Short: "Give a design a name that stands for it",
		Long: `Give a design a name, which then works wherever a DESIGN does. An empty NAME removes it.
A design that is not stored yet is measured and stored first.`,
		Example: `  arpsearch name best:1504:4/5 uplink
  arpsearch simulate uplink`,
		GroupID: groupKeep,
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkName(args[1]); err != nil {
				return err
			}
			return a.label(cmd, args[0], args[1], setName)
		},
	}
}

// setName names a stored design, unless the name stands for another.
func setName(store *db.DB, id, name string) error {
	if err := resolve.CheckName(store, name, id); err != nil {
		return err
	}
	return store.SetName(id, name)
}

// checkName refuses, before any work, a name that no design can be given.
func checkName(name string) error {
	if published.IsName(name) || strings.HasPrefix(name, "best:") || name == "-" {
		return bad.Inputf("%q has a meaning of its own as a DESIGN; choose another name", name)
	}
	return nil
}

func newNote(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "note DESIGN TEXT",
		Short: "Keep a note with a design",
		Long: `Replace the note of a design; an empty TEXT removes it. Eval shows the note, and list --match
finds it. A design that is not stored yet is measured and stored first.`,
		Example: `  arpsearch note best:1504:4/5 'sent to layout on 3 May'`,
		GroupID: groupKeep,
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.label(cmd, args[0], args[1], (*db.DB).SetNote)
		},
	}
}

// label sets a text of a design, and prints the design as it is then stored.
func (a *app) label(cmd *cobra.Command, arg, text string, set func(store *db.DB, id, text string) error) error {
	r, err := a.design(nil, []string{arg})
	if err != nil {
		return err
	}
	if r, err = a.measured(cmd.Context(), r); err != nil {
		return err
	}
	store, err := a.writeDB()
	if err != nil {
		return err
	}
	if _, err := store.Put(r); err != nil {
		return err
	}
	if err := set(store, r.Design.ID(), text); err != nil {
		return err
	}
	if r, err = store.Get(r.Design.ID()); err != nil {
		return err
	}
	if a.json {
		return a.printJSON(r)
	}
	return a.printRecords([]metrics.Record{r}, term.Text)
}
