// Package name is the command arpsearch name.
package name

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/metrics"
)

// New returns the command.
func New(a *app.App) *cobra.Command {
	return &cobra.Command{
		Use:   "name DESIGN NAME",
		Short: "Give a design a name that stands for it",
		Long: `Give a design a name, which then works wherever a DESIGN does. An empty NAME removes it.
A design that is not stored yet is measured and stored first.`,
		Example: `  arpsearch name best:1504:4/5 uplink
  arpsearch simulate uplink`,
		GroupID: app.GroupKeep,
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := resolve.CheckName(args[1]); err != nil {
				return err
			}
			return Label(cmd.Context(), a, args[0], func(_ *db.DB, id string) error {
				return a.Study().SetName(id, args[1])
			})
		},
	}
}

// Label stores a design, lets set change its name or note, and prints it as it is then stored.
func Label(ctx context.Context, a *app.App, arg string, set func(store *db.DB, id string) error) error {
	r, err := a.Design(nil, []string{arg})
	if err != nil {
		return err
	}
	if r, err = a.Study().Checked(ctx, r); err != nil {
		return err
	}
	store, err := a.Study().Writer()
	if err != nil {
		return err
	}
	if _, err := store.Put(r); err != nil {
		return err
	}
	if err := set(store, r.Design.ID()); err != nil {
		return err
	}
	if r, err = store.Get(r.Design.ID()); err != nil {
		return err
	}
	if a.JSON {
		return a.PrintJSON(r)
	}
	return show.Records(a, []metrics.Record{r}, term.Text)
}
