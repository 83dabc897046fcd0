// Package tables is the command arpsearch tables.
package tables

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/audit"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/flat"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/published"
)

// options is one run of tables.
type options struct {
	*app.App
	source            string
	sizes             []int
	rate              design.Rate
	format            term.Format
	exact, noDistance bool
	search            bool
	paper, computed   bool
	budget            int
	limit             time.Duration
}

// tableRow is a published code with what was found of it.
type tableRow struct {
	code   published.Code
	record metrics.Record
	checks *audit.Checks   // nil unless it is a turbo code
	found  *metrics.Record // by --search
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	t := options{App: a, source: "r1-167413"}
	cmd := &cobra.Command{
		Use:   "tables [SOURCE]",
		Short: "Regenerate a paper's tables, with the metrics that it leaves out",
		Long: `Print the codes of a paper or standard from their embedded parameters. Each row is checked, and
given its span, girth and minimum distance; the source's errata follow.

--layout paper prints a paper's own tables instead, cell for cell and under their own numbers.
--computed then adds our figures beside them, and --search fills them with the codes that we find.

SOURCE is r1-167413 unless given. The sources:
` + strings.Join(published.Sources(), " "),
		Example: `  arpsearch tables
  arpsearch tables --k 48,96 --format latex
  arpsearch tables lte --no-distance --format csv
  arpsearch tables --k 1504 --exact --time 10m
  arpsearch tables --k 48 --search --time 10s
  arpsearch tables btc --layout paper --computed
  arpsearch tables --k 48 --layout paper --search --format latex`,
		GroupID:   app.GroupDesign,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: published.Sources(),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				t.source = strings.ToLower(args[0])
			}
			if err := t.settle(); err != nil {
				return err
			}
			rows, err := t.rows()
			if err != nil {
				return err
			}
			cause := t.measure(cmd.Context(), rows)
			if cause == nil && t.search {
				cause = t.rederive(cmd.Context(), rows)
			}
			return errors.Join(t.print(rows), cause)
		},
	}
	cmd.Flags().IntSliceVar(&t.sizes, "k", nil, "only the codes of these `SIZES`")
	option.RateVar(a, cmd, &t.rate, "rate", "only the codes of this `RATE`")
	option.FormatVar(cmd, &t.format)
	cmd.Flags().BoolVar(&t.exact, "exact", false, "prove each distance; long blocks need --time")
	cmd.Flags().BoolVar(&t.noDistance, "no-distance", false,
		"leave out the distances, which take nearly all of the time")
	option.DurationVar(cmd, &t.limit, "time", "spend at most this `TIME` on each code")
	cmd.Flags().BoolVar(&t.search, "search", false,
		"search for each code from its K and rate alone (default 20s each), and print both")
	option.Var(cmd, &t.budget, option.Count, "budget", "give each search `N` shards of work")
	option.Var(cmd, &t.paper, parseLayout, "layout",
		"the `LAYOUT`: checked (the default), or paper for the source's own")
	option.Complete(cmd, "layout", "checked", "paper")
	cmd.Flags().BoolVar(&t.computed, "computed", false, "add what is computed here to the paper's layout")
	option.Group(cmd, "Choice of rows", "k rate")
	option.Group(cmd, option.Output, "layout computed")
	option.Group(cmd, option.Measuring, "exact no-distance time search budget")
	cmd.MarkFlagsMutuallyExclusive("exact", "no-distance", "search")
	return cmd
}

// rows returns the chosen codes, checked but without their distances.
func (t options) rows() ([]tableRow, error) {
	codes, err := published.Table(t.source)
	if err != nil {
		return nil, err
	}
	var rows []tableRow
	var sizes []int
	var rates []string
	for _, code := range codes {
		k, _ := code.Design.Size()
		if t.paper && t.source == "qctc" && code.Design.System() != design.SystemTurbo {
			continue // a sub-packet is in no table of the paper
		}
		sizes = append(sizes, k)
		if len(t.sizes) > 0 && !slices.Contains(t.sizes, k) {
			continue
		}
		if !slices.Contains(rates, code.Rate.String()) {
			rates = append(rates, code.Rate.String())
		}
		if t.rate != (design.Rate{}) && t.rate != code.Rate {
			continue
		}
		row := tableRow{code: code, record: metrics.Describe(code.Design)}
		row.record.Name, row.record.Note = code.Name, code.Remark
		if _, ok := system.Turbo(code.Design, system.Plain); ok {
			row.checks = new(audit.Check(code, codes))
		}
		rows = append(rows, row)
	}
	for _, k := range t.sizes {
		if !slices.Contains(sizes, k) {
			return nil, bad.Inputf("the table of %s has no K=%d; its sizes are %v",
				t.source, k, slices.Compact(slices.Sorted(slices.Values(sizes))))
		}
	}
	if len(rows) == 0 && len(codes) > 0 {
		return nil, bad.Inputf("none of those codes of %s has rate %v; their rates are %s",
			t.source, t.rate, strings.Join(rates, ", "))
	}
	return rows, nil
}

// measure fills in the distances; after an interrupt, those that it reached.
func (t options) measure(ctx context.Context, rows []tableRow) error {
	if t.noDistance || t.paper && (t.search || !t.computed) {
		return nil
	}
	// Estimates are many and short, so they run side by side; a proof takes all
	// the workers itself.
	measure, atOnce := metrics.Estimate, min(t.Workers, max(len(rows), 1))
	if t.exact {
		measure, atOnce = metrics.Prove, 1
	}
	// Under --search the time is the search's: both sides need the whole check.
	limit := t.limit
	if t.search {
		limit = 0
	}
	var done atomic.Int64
	return shard.Each(ctx, atOnce, len(rows), func(ctx context.Context, _, i int) error {
		row := &rows[i]
		ctx, cancel := app.Within(ctx, limit)
		defer cancel()
		progress := func(p dmin.Progress) {
			t.Status.Progress("%d of %d codes done; %s has distance %d to %d",
				done.Load(), len(rows), row.code.Name, p.Lower, p.Upper)
		}
		found, err := measure(ctx, row.code.Design, dmin.Options{Workers: t.Workers / atOnce, Progress: progress})
		done.Add(1)
		row.record.Dmin, row.record.Unchecked = found.Dmin, found.Unchecked
		if err == nil || errors.Is(err, context.DeadlineExceeded) {
			return nil
		}
		return fmt.Errorf("%s: %w", row.code.Name, err)
	})
}

// MarshalJSON writes the record with the row's section and checks.
func (row tableRow) MarshalJSON() ([]byte, error) {
	return flat.Marshal(row.record, struct {
		Section string          `json:"section,omitempty"`
		Rate    design.Rate     `json:"nominal_rate"`
		Checks  *audit.Checks   `json:"checks,omitempty"`
		Product *productFigures `json:"product,omitempty"`
		Found   *metrics.Record `json:"found,omitempty"`
	}{row.code.Section, row.code.Rate, row.checks, row.product(), row.found})
}

func (t options) print(rows []tableRow) error {
	if t.paper {
		return t.printPaper(rows)
	}
	errata := published.Errata(t.source)
	if t.JSON {
		return t.PrintJSON(struct {
			Designs []tableRow `json:"designs"`
			Errata  []string   `json:"errata,omitempty"`
		}{append([]tableRow{}, rows...), errata})
	}
	if t.search {
		return term.Write(t.Stdout, t.format, rederivedTable(rows))
	}
	if t.format == term.CSV {
		return term.Write(t.Stdout, t.format, flatTable(rows))
	}
	tables := layOut(t.source, rows)
	if len(errata) > 0 {
		notes := term.Table{Title: "Errata"}
		for i, erratum := range errata {
			notes.Notes = append(notes.Notes, fmt.Sprintf("(%d) %s", i+1, erratum))
		}
		tables = append(tables, notes)
	}
	return term.Write(t.Stdout, t.format, tables...)
}
