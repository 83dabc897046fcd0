package main

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/search/finder"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
)

// usualRowTime is what tables --search spends on an interleaver by default.
const usualRowTime = 20 * time.Second

// rederive searches for each row from its K and rate alone. Rows that share an
// interleaver and nested masks are searched as one family, to keep it fair.
func (t tabulation) rederive(ctx context.Context, rows []tableRow) (err error) {
	f := t.newFinder(t.budget, t.limit)
	if f.Time == 0 && f.Budget == 0 {
		f.Time = usualRowTime
	}
	for len(rows) > 0 {
		d, ok := rows[0].code.Design.(design.Turbo)
		if !ok {
			return bad.Inputf("--search derives turbo codes, and %s is none", rows[0].code.Name)
		}
		n := 1
		for n < len(rows) && nested(rows[0], rows[n]) {
			n++
		}
		group := rows[:n]
		byRate := func(a, b tableRow) int { return cmp.Compare(a.code.Rate.Float(), b.code.Rate.Float()) }
		wanted := search.Settings{K: d.K, Termination: d.Termination, Keep: 1, Seed: t.seed}
		wanted.Rate = slices.MaxFunc(group, byRate).code.Rate
		if n > 1 {
			wanted.Lowest = slices.MinFunc(group, byRate).code.Rate
		}
		if f.Store, err = t.writeDB(); err != nil {
			return err
		}
		found, err := f.Find(ctx, finder.Request{Settings: wanted})
		for i := range group {
			if at := slices.IndexFunc(found, func(r metrics.Record) bool { return r.NominalRate() == group[i].code.Rate }); at >= 0 {
				group[i].found = &found[at]
			}
		}
		if errors.Is(err, bad.ErrInput) || errors.Is(err, search.ErrNothingFound) {
			t.status.Printf("%s: %v", group[0].code.Name, err)
		} else if err != nil {
			return err
		}
		rows = rows[n:]
	}
	return nil
}

// nested reports whether two rows are punctured members of one published family.
func nested(a, b tableRow) bool {
	x, _ := a.code.Design.(design.Turbo)
	y, _ := b.code.Design.(design.Turbo)
	return x.K == y.K && reflect.DeepEqual(x.Interleaver, y.Interleaver) && min(a.code.Rate.Float(), b.code.Rate.Float()) > 1.0/3
}

// verdictOn says how the design found compares with the published one.
func (row tableRow) verdictOn(found metrics.Record) string {
	ours, theirs := found.Dmin, row.record.Dmin
	switch {
	case !row.record.Checked():
		return "-"
	case ours.Upper != theirs.Upper && ours.Lower <= theirs.Upper && theirs.Lower <= ours.Upper:
		return map[bool]string{true: "higher estimate", false: "lower estimate"}[ours.Upper > theirs.Upper]
	case ours.Upper != theirs.Upper:
		return map[bool]string{true: "higher distance", false: "lower distance"}[ours.Upper > theirs.Upper]
	case !ours.CountsExact || !theirs.CountsExact:
		return "the same bound"
	case ours.Multiplicity != theirs.Multiplicity:
		return map[bool]string{true: "fewer codewords", false: "more codewords"}[ours.Multiplicity < theirs.Multiplicity]
	}
	return "equal"
}

func rederivedTable(rows []tableRow) term.Table {
	table := term.Table{
		Title:  "Published codes, and those found from K and the rate alone",
		Header: []string{"published", "dmin", "mult", "span", "found", "dmin", "mult", "span", "found has"},
		Notes:  []string{"The sources print no distances: both sides are measured here, by the same check.", boundsNote},
	}
	for _, row := range rows {
		cells := []string{row.code.Name, distanceCell(row.record), multiplicityCell(row.record), orGap(row.record.Span), "-", "-", "-", "-", "-"}
		if r := row.found; r != nil {
			copy(cells[4:], []string{r.Design.ID()[:8], distanceCell(*r), multiplicityCell(*r), orGap(r.Span), row.verdictOn(*r)})
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}
