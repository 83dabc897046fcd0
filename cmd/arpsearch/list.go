package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
)

func init() { register(newList) }

func newList(a *app) *cobra.Command {
	var (
		format term.Format
		ids    bool
	)
	cmd := &cobra.Command{
		Use:   "list",
		Short: "List stored designs and the catalogue, best first",
		Long: `List the designs of the database and of the built-in catalogue. The best come first: by distance,
then the lower multiplicity, then span, then girth. 'arpsearch eval ID' shows one in full.

--where and --sort take these metrics:
  dmin          the weight of the lightest known codeword
  lower         the proven lower bound of the distance
  multiplicity, information_weight, span, girth, k, n, rate`,
		Example: `  arpsearch list --k 1504 --rate 4/5
  arpsearch list --min-dmin 10 --where 'span>=35' --sort girth,span
  arpsearch list --k 96 --pareto --format latex`,
		GroupID: groupDesign,
		Args:    cobra.NoArgs,
	}
	selection := a.selectionFlags(cmd)
	formatVar(cmd, &format)
	markSavesNothing(cmd)
	cmd.Flags().BoolVar(&ids, "ids", false, "print only the ids, one a line")
	cmd.RunE = func(*cobra.Command, []string) error {
		records, err := selection.records()
		if err != nil {
			return err
		}
		if len(records) == 0 {
			a.status.Printf("no design fits; 'arpsearch search' adds designs to %s", a.dbPath())
		} else if len(records) == selection.query.Limit && !cmd.Flags().Changed("limit") {
			defer a.status.Printf("these are the first %d; --limit 0 shows all", len(records))
		}
		if !ids || a.json {
			return a.printRecords(records, format)
		}
		for _, r := range records {
			fmt.Fprintln(a.stdout, r.Design.ID())
		}
		return nil
	}
	return cmd
}

// selection is the flags that choose among stored and catalogue designs.
type selection struct {
	app                        *app
	query                      db.Query
	where, sort                []string
	onlyCatalogue, noCatalogue bool
}

func (a *app) selectionFlags(cmd *cobra.Command) *selection {
	s, flags := &selection{app: a}, cmd.Flags()
	parsedVar(cmd, &s.query.K, count, "k", "only designs of `K` information bits")
	a.rateVar(cmd, &s.query.Rate, "rate", "only designs of this `RATE`, true or nominal")
	flags.StringVar((*string)(&s.query.System), "system", "", "only designs of this `SYSTEM`, such as turbo")
	flags.IntVar(&s.query.MinDmin, "min-dmin", 0, "only designs with no known codeword lighter than `D`")
	flags.BoolVar(&s.query.Proven, "proven", false, "only designs whose distance is proven")
	for name, condition := range map[string]string{"min-span": "span>=", "min-girth": "girth>=", "max-multiplicity": "multiplicity<="} {
		flags.Func(name, "only designs with "+condition+"`N`", func(n string) error {
			s.where = append(s.where, condition+n)
			return nil
		})
	}
	flags.StringArrayVar(&s.where, "where", nil, "only designs that meet a `CONDITION` such as 'span>=30'; may be repeated")
	flags.StringVar(&s.query.Match, "match", "", "only designs with `TEXT` in their name or note")
	flags.StringVar(&s.query.Run, "run", "", "only designs that the run of this `ID` found")
	flags.BoolVar(&s.query.Pareto, "pareto", false, "only designs that none of the same K and rate beats in distance, span and girth at once")
	flags.BoolVar(&s.onlyCatalogue, "catalogue", false, "only the built-in catalogue")
	flags.BoolVar(&s.noCatalogue, "no-catalogue", false, "only the database")
	flags.StringSliceVar(&s.sort, "sort", nil, "sort by `METRICS`, best first unless :asc or :desc follows")
	flags.IntVar(&s.query.Limit, "limit", 20, "at most `N` designs; 0 for all")
	cmd.MarkFlagsMutuallyExclusive("catalogue", "no-catalogue")
	completeFlag(cmd, "sort", db.Metrics()...)
	return s
}

func (s *selection) parse() (db.Query, error) {
	q := s.query
	if min(q.MinDmin, q.Limit) < 0 {
		return q, bad.Inputf("--min-dmin and --limit cannot be negative")
	}
	for _, text := range s.where {
		condition, err := db.ParseCondition(text)
		if err != nil {
			return q, err
		}
		q.Where = append(q.Where, condition)
	}
	for _, text := range s.sort {
		order, err := db.ParseOrder(text)
		if err != nil {
			return q, err
		}
		q.Sort = append(q.Sort, order)
	}
	q.Run = strings.ToLower(q.Run)
	return q, nil
}

// records returns the chosen designs.
func (s *selection) records() ([]metrics.Record, error) {
	q, err := s.parse()
	if err != nil {
		return nil, err
	}
	if s.onlyCatalogue {
		return q.Apply(published.Catalogue()), nil
	}
	store, err := s.app.readDB()
	if err != nil {
		return nil, err
	}
	if s.noCatalogue {
		return store.List(q)
	}
	return listBoth(q, store, published.Catalogue())
}

// listBoth chooses among stored and catalogue designs. One that is both stands
// once, as it is stored and with all that either knows of it.
func listBoth(q db.Query, store *db.DB, catalogue []metrics.Record) ([]metrics.Record, error) {
	whole := q
	if q.Pareto {
		whole.Limit = 0 // a design beyond the limit may beat one of the catalogue
	}
	records, err := store.List(whole)
	if err != nil {
		return nil, err
	}
	// The database may know a lighter codeword of a catalogue design that it did
	// not list. That design then falls behind, and the next must be looked up.
	seen, at := map[string]bool{}, map[string]int{}
	for i, r := range records {
		at[r.Design.ID()] = i
	}
	for again := true; again; {
		again = false
		for _, r := range whole.Apply(catalogue) {
			id := r.Design.ID()
			if seen[id] {
				continue
			}
			seen[id] = true
			stored, err := store.Get(id)
			if errors.Is(err, db.ErrNotFound) {
				records = append(records, r)
				continue
			} else if err != nil {
				return nil, err
			}
			merged, err := metrics.Merge(stored, r)
			if err != nil {
				return nil, fmt.Errorf("design %s, stored and in the catalogue: %w", id, err)
			}
			if i, listed := at[id]; listed {
				records[i] = merged
			} else {
				records = append(records, merged)
			}
			if metrics.Compare(merged, r) != 0 {
				i := slices.IndexFunc(catalogue, func(c metrics.Record) bool { return metrics.Compare(c, r) == 0 && c.Design.ID() == id })
				catalogue[i], again = merged, true
			}
		}
	}
	return q.Apply(records), nil
}
