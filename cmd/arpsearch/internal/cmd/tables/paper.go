package tables

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/system"
)

// paperLayouts has a function for each paper, which puts rows into its tables. Under --search the
// rows hold the designs that were found.
var paperLayouts = map[string]func(options, []tableRow) ([]term.Table, error){
	"r1-167413": options.tables167413,
	"r1-167414": options.tables167414,
	"btc":       options.tablesBTC,
	"qctc":      options.tablesQCTC,
}

// parseLayout reports whether --layout asks for the paper's.
func parseLayout(text string) (bool, error) {
	if text = strings.ToLower(text); text != "paper" && text != "checked" {
		return false, bad.Inputf("use checked or paper")
	}
	return text == "paper", nil
}

// settle checks the flags against the layout, and adds those that they imply.
func (t *options) settle() error {
	if !t.paper {
		return nil
	}
	t.computed = t.computed || t.exact
	switch {
	case t.source == "precoded":
		return bad.Inputf("the paper on precoding has no tables; 'arpsearch figures precoded' lists its figures")
	case paperLayouts[t.source] == nil:
		return bad.Inputf("--layout paper serves %s, not %s",
			strings.Join(slices.Sorted(maps.Keys(paperLayouts)), ", "), t.source)
	}
	return nil
}

func (t options) printPaper(rows []tableRow) error {
	var notes []string
	if t.search {
		rows, notes = foundRows(rows)
	} else if lacking := where(rows, func(row tableRow) bool { return row.code.Section == "" }); len(lacking) > 0 {
		gap := "our copy of the paper has no table for K = " + distinct(lacking, tableRow.size)
		if len(lacking) == len(rows) {
			return bad.Inputf("%s; leave out --layout paper for our codes, or add --search", gap)
		}
		notes = []string{"Left out: " + gap + "."}
	}
	tables, err := paperLayouts[t.source](t, rows)
	if err != nil {
		return err
	}
	tables = slices.DeleteFunc(tables, func(table term.Table) bool { return len(table.Rows) == 0 })
	if t.computed {
		notes = append(notes, "What is marked * is computed here, and is not in the paper.")
	}
	if t.computed && slices.ContainsFunc(recordsOf(rows), show.HasBounds) {
		notes = append(notes, show.BoundsNote)
	}
	if t.JSON {
		return t.PrintJSON(struct {
			Tables []term.Table `json:"tables"`
			Notes  []string     `json:"notes,omitempty"`
		}{append([]term.Table{}, tables...), notes})
	}
	if notes != nil && t.format != term.CSV {
		tables = append(tables, term.Table{Notes: notes})
	}
	return term.Write(t.Stdout, t.format, tables...)
}

// foundRows puts the designs of --search in the place of the published ones.
func foundRows(rows []tableRow) (found []tableRow, notes []string) {
	var missing []string
	for _, row := range rows {
		if row.found == nil {
			missing = append(missing, row.code.Name)
			continue
		}
		row.record, row.code.Design, row.code.Misprint = *row.found, row.found.Design, ""
		found = append(found, row)
	}
	notes = []string{"The codes are not the paper's: arpsearch found them from K and the rate alone."}
	if missing != nil {
		notes = append(notes, "It found none in place of "+strings.Join(missing, ", ")+".")
	}
	return found, notes
}

func (row tableRow) turbo() design.Turbo {
	t, _ := system.Turbo(row.code.Design, system.Plain)
	return t
}

func where(rows []tableRow, wanted func(tableRow) bool) []tableRow {
	return slices.DeleteFunc(slices.Clone(rows), func(row tableRow) bool { return !wanted(row) })
}

// groups gathers the rows that have one key, in the order in which the keys first occur.
func groups(rows []tableRow, key func(tableRow) string) (all [][]tableRow) {
	for _, row := range rows {
		if i := slices.IndexFunc(all, func(group []tableRow) bool { return key(group[0]) == key(row) }); i >= 0 {
			all[i] = append(all[i], row)
		} else {
			all = append(all, []tableRow{row})
		}
	}
	return all
}

// distinct lists what a function gives for the rows, each value once.
func distinct(rows []tableRow, value func(tableRow) string) string {
	var values []string
	for _, group := range groups(rows, value) {
		values = append(values, value(group[0]))
	}
	return strings.Join(values, ", ")
}

func (row tableRow) size() string {
	k, _ := row.code.Design.Size()
	return fmt.Sprint(k)
}

// column is a heading, and the way to fill its cell from the rows that share a line.
type column struct {
	heading string
	cell    func(line []tableRow) string
}

// each makes a column that lists the distinct values of a line's rows.
func each(heading string, value func(tableRow) string) column {
	return column{heading, func(line []tableRow) string { return distinct(line, value) }}
}

// tabulate has a line for each group of rows.
func tabulate(title string, lines [][]tableRow, columns ...column) term.Table {
	table := term.Table{Title: title}
	for _, c := range columns {
		table.Header = append(table.Header, c.heading)
	}
	for _, line := range lines {
		cells := make([]string, len(columns))
		for i, c := range columns {
			cells[i] = c.cell(line)
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}

// The columns that --computed adds.
var (
	spanColumn         = each("span*", func(row tableRow) string { return cell.OrGap(row.record.Span) })
	girthColumn        = each("girth*", func(row tableRow) string { return cell.OrGap(row.record.Girth) })
	distanceColumn     = each("dmin*", func(row tableRow) string { return cell.Distance(row.record) })
	multiplicityColumn = each("mult*", func(row tableRow) string { return cell.Multiplicity(row.record) })
)

// beside returns the computed columns if they were asked for.
func (t options) beside(columns ...column) []column {
	if !t.computed {
		return nil
	}
	return columns
}
