// Package note is the command arpsearch note.
package note

import (
	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/name"
	"github.com/arpsearch/arpsearch/db"
)

// New returns the command.
func New(a *app.App) *cobra.Command {
	return &cobra.Command{
		Use:   "note DESIGN TEXT",
		Short: "Keep a note with a design",
		Long: `Replace the note of a design; an empty TEXT removes it. Eval shows the note, and list --match
finds it. A design that is not stored yet is measured and stored first.`,
		Example: `  arpsearch note best:1504:4/5 'sent to layout on 3 May'`,
		GroupID: app.GroupKeep,
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return name.Label(cmd.Context(), a, args[0], func(store *db.DB, id string) error {
				return store.SetNote(id, args[1])
			})
		},
	}
}
