// Package selection chooses among stored and catalogue designs, by the flags of list.
package selection

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
)

// Flags is the flags that choose among stored and catalogue designs.
type Flags struct {
	*app.App
	Query                      db.Query
	where, sort                []string
	onlyCatalogue, noCatalogue bool
}

// Add adds the flags to cmd, with a default for --limit.
func Add(a *app.App, cmd *cobra.Command, limit int) *Flags {
	s, flags := &Flags{App: a}, cmd.Flags()
	option.Var(cmd, &s.Query.K, option.Count, "k", "only designs of `K` information bits")
	option.RateVar(a, cmd, &s.Query.Rate, "rate", "only designs of this `RATE`, true or nominal")
	flags.StringVar((*string)(&s.Query.System), "system", "", "only designs of this `SYSTEM`, such as turbo")
	flags.IntVar(&s.Query.MinDmin, "min-dmin", 0, "only designs with no known codeword lighter than `D`")
	flags.BoolVar(&s.Query.Proven, "proven", false, "only designs whose distance is proven")
	for name, condition := range map[string]string{"min-span": "span>=",
		"min-girth": "girth>=", "max-multiplicity": "multiplicity<="} {
		flags.Func(name, "only designs with "+condition+"`N`", func(n string) error {
			s.where = append(s.where, condition+n)
			return nil
		})
	}
	option.Var(cmd, &s.Query.TargetBLER, option.Positive, "target-bler",
		"only designs found for this `BLER`, the least Eb/N0 first")
	flags.StringArrayVar(&s.where, "where", nil,
		"only designs that meet a `CONDITION` such as 'span>=30'; may be repeated")
	flags.StringVar(&s.Query.Match, "match", "", "only designs with `TEXT` in their name or note")
	flags.StringVar(&s.Query.Run, "run", "", "only designs that the run of this `ID` found")
	flags.BoolVar(&s.Query.Pareto, "pareto", false,
		"only designs that none of the same K and rate beats in distance, span and girth at once")
	flags.BoolVar(&s.onlyCatalogue, "catalogue", false, "only the built-in catalogue")
	flags.BoolVar(&s.noCatalogue, "no-catalogue", false, "only the database")
	flags.StringSliceVar(&s.sort, "sort", nil, "sort by `METRICS`, best first unless :asc or :desc follows")
	flags.IntVar(&s.Query.Limit, "limit", limit, "at most `N` designs; 0 for all")
	cmd.MarkFlagsMutuallyExclusive("catalogue", "no-catalogue")
	option.Complete(cmd, "sort", db.Metrics()...)
	option.Group(cmd, option.Selection, "k rate system min-dmin proven min-span min-girth max-multiplicity where")
	option.Group(cmd, option.Selection, "target-bler match run pareto catalogue no-catalogue sort limit")
	return s
}

func (s *Flags) parse() (db.Query, error) {
	q := s.Query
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
	keys := s.sort
	if q.TargetBLER > 0 && keys == nil {
		keys = []string{"needed"}
	}
	for _, text := range keys {
		order, err := db.ParseOrder(text)
		if err != nil {
			return q, err
		}
		q.Sort = append(q.Sort, order)
	}
	q.Run = strings.ToLower(q.Run)
	return q, nil
}

// Records returns the chosen designs.
func (s *Flags) Records() ([]metrics.Record, error) {
	q, err := s.parse()
	if err != nil {
		return nil, err
	}
	if s.onlyCatalogue {
		return q.Apply(published.Catalogue()), nil
	}
	store, err := s.Study().Reader()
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
				i := slices.IndexFunc(catalogue, func(c metrics.Record) bool {
					return metrics.Compare(c, r) == 0 && c.Design.ID() == id
				})
				catalogue[i], again = merged, true
			}
		}
	}
	return q.Apply(records), nil
}
