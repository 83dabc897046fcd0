package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/metrics"
)

func init() { register(newImport) }

func newImport(a *app) *cobra.Command {
	var (
		name, note string
		format     term.Format
	)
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
		GroupID: groupFiles,
	}
	flags := designFlags(cmd)
	cmd.Flags().StringVar(&name, "name", "", "give the one design this `NAME`")
	cmd.Flags().StringVar(&note, "note", "", "keep this `TEXT` with each design")
	formatVar(cmd, &format)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		records, err := a.designsOrPermutation(cmd, flags, args)
		if err != nil {
			return err
		}
		if name != "" && len(records) > 1 {
			return bad.Inputf("--name names one design, and there are %d; a table gives names in a column called name", len(records))
		}
		if name != "" {
			if err := checkName(name); err != nil {
				return err
			}
			records[0].Name = name
		}
		if records, err = a.store(cmd.Context(), records, name != "", note); len(records) == 0 {
			return err
		}
		return errors.Join(err, a.printRecords(records, format))
	}
	return cmd
}

// designsOrPermutation is designs, but takes a single file that holds no design
// as if it stood after --interleaver.
func (a *app) designsOrPermutation(cmd *cobra.Command, flags *resolve.Flags, args []string) ([]metrics.Record, error) {
	records, err := a.designs(flags, args)
	if !errors.Is(err, formats.ErrNoDesigns) || len(args) != 1 || args[0] == "-" || cmd.Flags().Changed("interleaver") {
		return records, err
	}
	if err := cmd.Flags().Set("interleaver", args[0]); err != nil {
		return nil, err
	}
	if records, err = a.designs(flags, nil); errors.Is(err, formats.ErrNoTable) {
		err = fmt.Errorf("%w, nor a JSON design, nor a header with the columns K, P and S", err)
	}
	return records, err
}

// store measures designs and stores each as soon as it is done. It returns them
// as they are stored, each once; with an error, those before it.
func (a *app) store(ctx context.Context, records []metrics.Record, rename bool, note string) (stored []metrics.Record, err error) {
	database, err := a.writeDB()
	if err != nil {
		return nil, err
	}
	added, seen := 0, map[string]bool{}
	defer func() { a.status.Printf("%d of %d designs are new in %s", added, len(records), a.dbPath()) }()
	for i, r := range records {
		id, name := r.Design.ID(), r.Name
		a.status.Progress("design %d of %d", i+1, len(records))
		if old, err := database.Get(id); err == nil {
			r.Dmin, r.Unchecked = old.Dmin, old.Unchecked
		}
		// A name is set apart, so that no second design can take it.
		r.Name, r.Origin = "", a.origin(nil)
		if r, err = a.measured(ctx, r); err != nil {
			return stored, err
		}
		isNew, err := database.Put(r)
		if added += isNew; err == nil && note != "" {
			err = database.SetNote(id, note)
		}
		if err == nil {
			r, err = a.adopt(database, id, name, rename)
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
func (a *app) adopt(database *db.DB, id, name string, insist bool) (metrics.Record, error) {
	r, err := database.Get(id)
	if err != nil || name == "" || name == r.Name {
		return r, err
	}
	if r.Name != "" && !insist {
		a.status.Printf("design %s keeps its name %q, not %q", id, r.Name, name)
		return r, nil
	}
	switch err := setName(database, id, name); {
	case err == nil:
		r.Name = name
	case insist || !errors.Is(err, bad.ErrInput):
		return r, err
	default:
		a.status.Printf("design %s is stored without a name: %v", id, err)
	}
	return r, nil
}
