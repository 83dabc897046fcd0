// Package db is the command arpsearch db.
package db

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// New returns the command.
func New(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "db",
		Short: "Check and merge databases",
		Example: `  arpsearch db check
  arpsearch db merge colleague.db`,
		GroupID: app.GroupKeep,
	}
	cmd.AddCommand(&cobra.Command{
		Use:   "check",
		Short: "Compute again what can be checked of each stored design",
		Long: `Check the structure of the file, compute each design's id, span and girth again, and encode each
witness to confirm its weight. Proofs and simulations are not repeated. The exit status is 1 if
there is a problem.`,
		Example: "  arpsearch db check --db colleague.db",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return check(cmd.Context(), a) },
	}, &cobra.Command{
		Use:   "merge FILE...",
		Short: "Add the contents of other databases",
		Long: `Add the designs, runs and error-rate points of other databases, each of which must pass 'db check'.
A design that both hold keeps the better bounds. No frame is counted twice, so merging is safe
to repeat.`,
		Example: "  arpsearch db merge alice.db bob.db --db team.db",
		Args:    cobra.MinimumNArgs(1),
		RunE:    func(cmd *cobra.Command, paths []string) error { return merge(cmd.Context(), a, paths) },
	})
	return cmd
}

// openChecked opens a database that must exist, and checks it.
func openChecked(ctx context.Context, a *app.App, path string) (*db.DB, db.Report, error) {
	if _, err := os.Stat(path); err != nil {
		return nil, db.Report{}, bad.Inputf("there is no database to read: %w", err)
	}
	store, err := db.OpenContext(a.Interrupt, path, db.Options{ReadOnly: true, Verify: true, Warn: a.Status.Printf})
	if err != nil {
		return nil, db.Report{}, err
	}
	report, err := store.Check(ctx, a.Workers, func(designs int) {
		a.Status.Progress("%s: %d designs checked", path, designs)
	})
	if err != nil {
		store.Close()
		return nil, report, err
	}
	return store, report, nil
}

func check(ctx context.Context, a *app.App) error {
	store, report, err := openChecked(ctx, a, a.DBPath())
	if err != nil {
		return err
	}
	defer store.Close()
	if a.JSON {
		err = a.PrintJSON(report)
	} else {
		for _, problem := range report.Problems {
			fmt.Fprintln(a.Stdout, term.Plain(problem))
		}
		fmt.Fprintf(a.Stdout, "%s: %d designs, %d witnesses, %d problems\n",
			a.DBPath(), report.Designs, report.Witnesses, len(report.Problems))
	}
	if len(report.Problems) > 0 {
		return fmt.Errorf("database %s fails the check", a.DBPath())
	}
	return err
}

func merge(ctx context.Context, a *app.App, paths []string) error {
	// All are checked first, so that a bad one changes nothing.
	sources := make([]*db.DB, len(paths))
	for i, path := range paths {
		source, report, err := openChecked(ctx, a, path)
		if err != nil {
			return err
		}
		defer source.Close()
		if len(report.Problems) > 0 {
			return bad.Inputf("nothing was merged, because %s fails 'db check': %s",
				path, term.Plain(report.Problems[0]))
		}
		sources[i] = source
	}
	store, err := a.Study().Writer()
	if err != nil {
		return err
	}
	type outcome struct {
		File string `json:"file"`
		db.Merged
	}
	var outcomes []outcome
	for i, source := range sources {
		merged, err := store.Merge(ctx, source)
		if err != nil {
			return fmt.Errorf("merging %s, after %d of the %d files: %w", paths[i], i, len(paths), err)
		}
		outcomes = append(outcomes, outcome{paths[i], merged})
	}
	if !a.JSON {
		for _, o := range outcomes {
			fmt.Fprintf(a.Stdout, "%s: %d designs, %d of them new; %d points new or longer\n",
				o.File, o.Designs, o.Added, o.Points)
		}
		return nil
	}
	return a.PrintJSON(struct {
		Merged []outcome `json:"merged"`
	}{outcomes})
}
