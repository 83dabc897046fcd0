package tables

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
	"github.com/arpsearch/arpsearch/study"
)

// usualRowTime is what tables --search spends on an interleaver by default.
const usualRowTime = 20 * time.Second

// rederive searches for each row from its K and rate alone. Rows that share an
// interleaver and nested masks are searched as one family, to keep it fair.
func (t options) rederive(ctx context.Context, rows []tableRow) error {
	o := study.SearchOptions{Budget: t.budget, Time: t.limit}
	if o.Time == 0 && o.Budget == 0 {
		o.Time = usualRowTime
	}
	for len(rows) > 0 {
		d, ok := system.Turbo(rows[0].code.Design, system.Plain)
		if o.Product = rows[0].product() != nil; !ok && !o.Product {
			return bad.Inputf("--search derives turbo and product codes, and %s is neither", rows[0].code.Name)
		}
		k, _ := rows[0].code.Design.Size()
		n := 1
		for ok && n < len(rows) && nested(rows[0], rows[n]) {
			n++
		}
		group := rows[:n]
		byRate := func(a, b tableRow) int { return cmp.Compare(a.code.Rate.Float(), b.code.Rate.Float()) }
		o.Settings = search.Settings{K: k, Termination: d.Termination, Keep: 1}
		o.Settings.Rate = slices.MaxFunc(group, byRate).code.Rate
		if n > 1 {
			o.Settings.Lowest = slices.MinFunc(group, byRate).code.Rate
		}
		// A fault of the database ends the table; that of one search does not.
		if _, err := t.Study().Writer(); err != nil {
			return err
		}
		result, err := t.Study().Search(ctx, o)
		found := result.Designs
		for i := range group {
			if at := slices.IndexFunc(found, func(r metrics.Record) bool {
				return o.Product || r.NominalRate() == group[i].code.Rate
			}); at >= 0 {
				group[i].found = &found[at]
			}
		}
		if errors.Is(err, bad.ErrInput) || errors.Is(err, search.ErrNothingFound) {
			t.Status.Printf("%s: %v", group[0].code.Name, err)
		} else if err != nil {
			return err
		}
		rows = rows[n:]
	}
	return nil
}

// nested reports whether two rows are punctured members of one published family.
func nested(a, b tableRow) bool {
	x, _ := system.Turbo(a.code.Design, system.Plain)
	y, _ := system.Turbo(b.code.Design, system.Plain)
	return x.K == y.K && reflect.DeepEqual(x.Interleaver, y.Interleaver) &&
		min(a.code.Rate.Float(), b.code.Rate.Float()) > 1.0/3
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
		return map[bool]string{true: "fewer codewords",
			false: "more codewords"}[ours.Multiplicity < theirs.Multiplicity]
	}
	return "equal"
}

func rederivedTable(rows []tableRow) term.Table {
	table := term.Table{
		Title:  "Published codes, and those found from K and the rate alone",
		Header: []string{"published", "dmin", "mult", "span", "found", "dmin", "mult", "span", "found has"},
		Notes: []string{"The sources print no distances: both sides are measured here, by the same check.",
			show.BoundsNote},
	}
	for _, row := range rows {
		cells := []string{row.code.Name, cell.Distance(row.record),
			cell.Multiplicity(row.record), cell.OrGap(row.record.Span), "-", "-", "-", "-", "-"}
		if r := row.found; r != nil {
			copy(cells[4:], []string{r.Design.ID()[:8], cell.Distance(*r),
				cell.Multiplicity(*r), cell.OrGap(r.Span), row.verdictOn(*r)})
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}
