package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
)

// designFlags adds the flags that give or change a DESIGN to cmd.
func designFlags(cmd *cobra.Command) *resolve.Flags {
	flags := resolve.NewFlags(cmd.Flags())
	completeFlag(cmd, "termination", "tailbiting", "tails")
	return flags
}

// designs returns the valid designs that args name, changed by flags, which may
// be nil. With no args the flags alone give one. A record has its name, and
// metrics only if it came unchanged from the database.
func (a *app) designs(flags *resolve.Flags, args []string) ([]metrics.Record, error) {
	resolver := resolve.Resolver{Flags: flags, DB: a.readDB, Warn: a.status.Printf}
	return await(a.interrupt, func() ([]metrics.Record, error) { return resolver.Designs(args) })
}

// design is designs for a command that takes one.
func (a *app) design(flags *resolve.Flags, args []string) (metrics.Record, error) {
	records, err := a.designs(flags, args)
	if err != nil {
		return metrics.Record{}, err
	}
	if len(records) != 1 {
		return metrics.Record{}, bad.Inputf("this command takes one design, and %s gives %d; import them and choose one by its id", strings.Join(args, " "), len(records))
	}
	return records[0], nil
}

// completeDesign offers the shell stored and published names, and else files.
func (a *app) completeDesign(_ *cobra.Command, _ []string, prefix string) ([]string, cobra.ShellCompDirective) {
	var names []string
	if store, err := a.readDB(); err == nil {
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
	return slices.DeleteFunc(names, func(name string) bool { return name == "" || !strings.HasPrefix(name, prefix) }), cobra.ShellCompDirectiveDefault
}
