// Package list is the command arpsearch list.
package list

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/selection"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
)

type options struct {
	*app.App
	chosen *selection.Flags
	format term.Format
	ids    bool
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	const usualLimit = 20
	cmd := &cobra.Command{
		Use:   "list",
		Short: "List stored designs and the catalogue, best first",
		Long: `List the designs of the database and of the built-in catalogue. The best come first: by distance,
then the lower multiplicity, then span, then girth. 'arpsearch eval ID' shows one in full.

--where and --sort take these metrics:
  dmin          the weight of the lightest known codeword
  lower         the proven lower bound of the distance
  needed        the Eb/N0 in dB that search --target-bler measured, and needed_bler its BLER
  multiplicity, information_weight, span, girth, k, n, rate`,
		Example: `  arpsearch list --k 1504 --rate 4/5
  arpsearch list --min-dmin 10 --where 'span>=35' --sort girth,span
  arpsearch list --k 96 --target-bler 1e-6 --where 'needed<5'
  arpsearch list --k 96 --pareto --format latex`,
		GroupID: app.GroupDesign,
		Args:    cobra.NoArgs,
	}
	o := &options{App: a, chosen: selection.Add(a, cmd, usualLimit)}
	option.FormatVar(cmd, &o.format)
	app.MarkSavesNothing(cmd)
	cmd.Flags().BoolVar(&o.ids, "ids", false, "print only the ids, one a line")
	option.Group(cmd, option.Output, "ids")
	cmd.RunE = o.run
	return cmd
}

func (o *options) run(cmd *cobra.Command, _ []string) error {
	records, err := o.chosen.Records()
	if err != nil {
		return err
	}
	if len(records) == 0 {
		o.Status.Printf("no design fits; 'arpsearch search' adds designs to %s", o.DBPath())
	} else if len(records) == o.chosen.Query.Limit && !cmd.Flags().Changed("limit") {
		defer o.Status.Printf("these are the first %d; --limit 0 shows all", len(records))
	}
	if !o.ids || o.JSON {
		return show.Records(o.App, records, o.format)
	}
	for _, r := range records {
		fmt.Fprintln(o.Stdout, r.Design.ID())
	}
	return nil
}
