package main

import (
	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/db"
)

func init() { register(newList) }

func newList(a *app) *cobra.Command {
	var (
		query  db.Query
		format term.Format
	)
	cmd := &cobra.Command{
		Use:     "list",
		Short:   "List stored designs, best first",
		GroupID: groupDesign,
		Example: `  arpsearch list --k 1504 --rate 4/5`,
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			store, err := a.readDB()
			if err != nil {
				return err
			}
			records, err := store.List(query)
			if err != nil {
				return err
			}
			return a.printRecords(records, format)
		},
	}
	cmd.Flags().IntVar(&query.K, "k", 0, "only designs of `K` information bits")
	a.rateVar(cmd, &query.Rate, "rate", "only designs of this `RATE`, true or nominal")
	cmd.Flags().IntVar(&query.MinDmin, "min-dmin", 0, "only designs with no known codeword lighter than `D`")
	cmd.Flags().BoolVar(&query.Proven, "proven", false, "only designs whose distance is proven")
	cmd.Flags().IntVar(&query.Limit, "limit", 20, "print at most `N` designs; 0 for all")
	formatVar(cmd, &format)
	return cmd
}
