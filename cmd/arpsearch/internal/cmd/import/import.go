// Package importcmd is the command arpsearch import.
package importcmd

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
)

type options struct {
	*app.App
	name, note string
	format     term.Format
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	o := &options{App: a}
	cmd := &cobra.Command{
		Use:   "import [FILE|DESIGN...]",
		Short: "Measure designs from files and store them",
		Long: `Store designs from design files, from the JSON of search and list, or from a CSV table with a
design in each row (columns k, p, s, x, y, and others). One file may instead hold a permutation,
counted from 0 or 1, in almost any layout; flags then give the rest of the design.

Every file is checked before anything is stored. Metrics in a file are never believed: each
design gets the standard check. After Ctrl-C, the same command goes on with those that are left.`,
		Example: `  arpsearch import designs.csv
  arpsearch import table.txt --y 1000 --name mine
  arpsearch import deinterleaver.npy --inverse --termination tails`,
		GroupID: app.GroupFiles,
	}
	flags := option.Design(cmd)
	cmd.Flags().StringVar(&o.name, "name", "", "give the one design this `NAME`")
	cmd.Flags().StringVar(&o.note, "note", "", "keep this `TEXT` with each design")
	option.FormatVar(cmd, &o.format)
	option.Group(cmd, "Labels", "name note")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		records, err := a.DesignsOrPermutation(cmd, flags, args)
		if err != nil {
			return err
		}
		if o.name != "" && len(records) > 1 {
			return bad.Inputf("--name names one design, and there are %d; a table gives names in a column called name",
				len(records))
		}
		if o.name != "" {
			if err := resolve.CheckName(o.name); err != nil {
				return err
			}
			records[0].Name = o.name
		}
		records, err = o.store(cmd.Context(), records)
		if len(records) == 0 {
			return err
		}
		return errors.Join(err, show.Records(a, records, o.format))
	}
	return cmd
}

// store measures designs and stores each as soon as it is done. It returns them
// as they are stored, each once; with an error, those before it.
func (o *options) store(ctx context.Context, records []metrics.Record) (stored []metrics.Record, err error) {
	database, err := o.Study().Writer()
	if err != nil {
		return nil, err
	}
	added, seen := 0, map[string]bool{}
	defer func() { o.Status.Printf("%d of %d designs are new in %s", added, len(records), o.DBPath()) }()
	for i, r := range records {
		id, name := r.Design.ID(), r.Name
		o.Status.Progress("design %d of %d", i+1, len(records))
		if old, err := database.Get(id); err == nil {
			r.Dmin, r.Unchecked = old.Dmin, old.Unchecked
		}
		// A name is set apart, so that no second design can take it.
		r.Name, r.Origin = "", metrics.Origin{Command: o.Command, Seed: o.Seed, Version: o.Version}
		if r, err = o.Study().Checked(ctx, r); err != nil {
			return stored, err
		}
		isNew, err := database.Put(r)
		added += isNew
		if err == nil && o.note != "" {
			err = database.SetNote(id, o.note)
		}
		if err == nil {
			r, err = o.adopt(database, id, name, o.name != "")
		}
		if err != nil {
			return stored, err
		}
		if !seen[id] {
			stored, seen[id] = append(stored, r), true
		}
	}
	return stored, nil
}

// adopt gives a stored design the name that it came with, and returns its record.
// Unless the user insists, a name that is taken, or one that it has, stays.
func (o *options) adopt(database *db.DB, id, name string, insist bool) (metrics.Record, error) {
	r, err := database.Get(id)
	if err != nil || name == "" || name == r.Name {
		return r, err
	}
	if r.Name != "" && !insist {
		o.Status.Printf("design %s keeps its name %q, not %q", id, r.Name, name)
		return r, nil
	}
	switch err := o.Study().SetName(id, name); {
	case err == nil:
		r.Name = name
	case insist || !errors.Is(err, bad.ErrInput):
		return r, err
	default:
		o.Status.Printf("design %s is stored without a name: %v", id, err)
	}
	return r, nil
}
