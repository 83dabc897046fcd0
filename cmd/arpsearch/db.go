package main

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/bad"
)

func init() { register(newDB) }

func newDB(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "db",
		Short: "Check and merge databases",
		Example: `  arpsearch db check
  arpsearch db merge colleague.db`,
		GroupID: groupKeep,
	}
	cmd.AddCommand(&cobra.Command{
		Use:   "check",
		Short: "Compute again what can be checked of each stored design",
		Long: `Check the structure of the file, compute each design's id, span and girth again, and encode each
witness to confirm its weight. Proofs and simulations are not repeated. The exit status is 1 if
there is a problem.`,
		Example: "  arpsearch db check --db colleague.db",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return a.dbCheck(cmd.Context()) },
	}, &cobra.Command{
		Use:   "merge FILE...",
		Short: "Add the contents of other databases",
		Long: `Add the designs, runs and error-rate points of other databases, each of which must pass 'db check'.
A design that both hold keeps the better bounds. No frame is counted twice, so merging is safe
to repeat.`,
		Example: "  arpsearch db merge alice.db bob.db --db team.db",
		Args:    cobra.MinimumNArgs(1),
		RunE:    func(cmd *cobra.Command, paths []string) error { return a.dbMerge(cmd.Context(), paths) },
	})
	return cmd
}

// openChecked opens a database that must exist, and checks it.
func (a *app) openChecked(ctx context.Context, path string) (*db.DB, db.Report, error) {
	if _, err := os.Stat(path); err != nil {
		return nil, db.Report{}, bad.Inputf("there is no database to read: %w", err)
	}
	store, err := a.openDB(path, true)
	if err != nil {
		return nil, db.Report{}, err
	}
	report, err := store.Check(ctx, a.workers, func(designs int) { a.status.Progress("%s: %d designs checked", path, designs) })
	if err != nil {
		store.Close()
		return nil, report, err
	}
	return store, report, nil
}

func (a *app) dbCheck(ctx context.Context) error {
	store, report, err := a.openChecked(ctx, a.dbPath())
	if err != nil {
		return err
	}
	defer store.Close()
	if a.json {
		err = a.printJSON(report)
	} else {
		for _, problem := range report.Problems {
			fmt.Fprintln(a.stdout, term.Plain(problem))
		}
		fmt.Fprintf(a.stdout, "%s: %d designs, %d witnesses, %d problems\n", a.dbPath(), report.Designs, report.Witnesses, len(report.Problems))
	}
	if len(report.Problems) > 0 {
		return fmt.Errorf("database %s fails the check", a.dbPath())
	}
	return err
}

func (a *app) dbMerge(ctx context.Context, paths []string) error {
	// All are checked first, so that a bad one changes nothing.
	sources := make([]*db.DB, len(paths))
	for i, path := range paths {
		source, report, err := a.openChecked(ctx, path)
		if err != nil {
			return err
		}
		defer source.Close()
		if len(report.Problems) > 0 {
			return bad.Inputf("nothing was merged, because %s fails 'db check': %s", path, term.Plain(report.Problems[0]))
		}
		sources[i] = source
	}
	store, err := a.writeDB()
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
	if !a.json {
		for _, o := range outcomes {
			fmt.Fprintf(a.stdout, "%s: %d designs, %d of them new; %d points new or longer\n",
				o.File, o.Designs, o.Added, o.Points)
		}
		return nil
	}
	return a.printJSON(struct {
		Merged []outcome `json:"merged"`
	}{outcomes})
}
