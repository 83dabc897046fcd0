package app

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
)

// Designs returns the valid designs that args name, changed by flags, which may
// be nil. With no args the flags alone give one. A record has its name, and
// metrics only if it came unchanged from the database.
func (a *App) Designs(flags *resolve.Flags, args []string) ([]metrics.Record, error) {
	resolver := resolve.Resolver{Flags: flags, Named: a.Study().Design, Warn: a.Status.Printf}
	if !flags.Given() && !slices.ContainsFunc(args, resolve.IsFile) {
		return resolver.Designs(args) // no read can block
	}
	return await(a.Interrupt, func() ([]metrics.Record, error) { return resolver.Designs(args) })
}

// Design is Designs for a command that takes one.
func (a *App) Design(flags *resolve.Flags, args []string) (metrics.Record, error) {
	records, err := a.Designs(flags, args)
	if err != nil {
		return metrics.Record{}, err
	}
	if len(records) != 1 {
		return metrics.Record{}, bad.Inputf("this command takes one design, and %s gives %d; "+
			"import them and choose one by its id", strings.Join(args, " "), len(records))
	}
	return records[0], nil
}

// CompleteDesign offers the shell stored and published names, and else files.
func (a *App) CompleteDesign(_ *cobra.Command, _ []string, prefix string) ([]string, cobra.ShellCompDirective) {
	var names []string
	if store, err := a.Study().Reader(); err == nil {
		records, _ := store.List(db.Query{Limit: 200})
		for _, r := range records {
			names = append(names, r.Design.ID(), r.Name)
		}
	}
	for _, source := range published.Sources() {
		if !strings.HasPrefix(prefix, source) {
			names = append(names, source)
			continue
		}
		codes, _ := published.Table(source)
		for _, code := range codes {
			names = append(names, code.Name)
		}
	}
	if strings.HasPrefix(prefix, "catalogue") {
		// Its table leaves out the entries for a block error rate.
		for _, r := range published.Catalogue() {
			names = append(names, r.Name)
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool {
		return name == "" || !strings.HasPrefix(name, prefix)
	}), cobra.ShellCompDirectiveDefault
}

// DesignsOrPermutation is Designs, but takes a single file that holds no design
// as if it stood after --interleaver.
func (a *App) DesignsOrPermutation(cmd *cobra.Command, flags *resolve.Flags, args []string) ([]metrics.Record, error) {
	records, err := a.Designs(flags, args)
	if !errors.Is(err, formats.ErrNoDesigns) || len(args) != 1 || args[0] == "-" || cmd.Flags().Changed("interleaver") {
		return records, err
	}
	if err := cmd.Flags().Set("interleaver", args[0]); err != nil {
		return nil, err
	}
	if records, err = a.Designs(flags, nil); errors.Is(err, formats.ErrNoTable) {
		err = fmt.Errorf("%w, nor a JSON design, nor a header with the columns K, P and S, "+
			"as list and tables write it with --format csv", err)
	}
	return records, err
}
