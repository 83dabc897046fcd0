package tables

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

func (t options) tables167413(rows []tableRow) ([]term.Table, error) {
	in := func(section string, sizes ...int) []tableRow {
		return where(rows, func(row tableRow) bool {
			return row.code.Section == section && (sizes == nil || slices.Contains(sizes, row.turbo().K))
		})
	}
	var tables []term.Table
	if t.sizes == nil && t.rate == (design.Rate{}) {
		tables = append(tables, circulationTable())
	}
	return slices.Concat(tables,
		[]term.Table{
			t.masksTable("Section 6: puncturing masks", in("6")),
			t.interleaversTable("Section 6: interleavers", in("6")),
			t.masksTable("Section 7.1.1: puncturing masks", in("7.1")),
			t.interleaversTable("Section 7.1.2: interleavers for K = 6000", in("7.1", 6000)),
			t.interleaversTable("Section 7.1.3: interleavers for K = 8000", in("7.1", 8000, 8004)),
		},
		t.nestedTables("7.2.1", in("7.2", 96)),
		t.nestedTables("7.2.2", in("7.2", 4000)),
		t.sharedInterleaver("Section 7.2.3", in("7.2", 96)),
		t.sharedInterleaver("Section 7.2.4", in("7.2", 4000)),
	), nil
}

func (t options) tables167414(rows []tableRow) ([]term.Table, error) {
	// The period-16 masks start at this size.
	const longer = 96
	var short, long []tableRow
	for _, size := range groups(rows, tableRow.size) {
		nested := where(size, func(row tableRow) bool { return row.code.Rate.Float() > 1.0/3 })
		if slices.Reverse(nested); size[0].turbo().K < longer {
			short = append(short, nested...)
		} else {
			long = append(long, nested...)
		}
	}
	lowRate := func(section, rate string) []term.Table {
		return t.lowRateTables(section, where(rows, func(row tableRow) bool { return row.rate() == rate }))
	}
	var interleavers [2][]term.Table // of sections 2.2 and 2.3
	for _, size := range groups(rows, tableRow.size) {
		section, part := size[0].code.Section, 1
		if strings.HasPrefix(section, "2.2") {
			part = 0
		}
		if section != "" {
			interleavers[part] = append(interleavers[part], t.sharedInterleaver("Section "+section, size)...)
		} else if t.search {
			interleavers[part] = append(interleavers[part], t.sharedInterleaver("Section 2.3", size)...)
		}
	}
	return slices.Concat(
		t.nestedTables("2.2.1", long), lowRate("2.2.2", "1/5b"), interleavers[0],
		t.nestedTables("2.3.1", short), lowRate("2.3.2", "1/6"), lowRate("2.3.3", "1/8"),
		lowRate("2.3.4", "1/10"), lowRate("2.3.5", "1/12"), interleavers[1],
	), nil
}

// circulationTable is computed from the encoder; nothing of it is stored.
func circulationTable() term.Table {
	component := design.StandardComponent(1)
	encoder := trellis.New(component.Feedback, component.Feedforward)
	table := term.Table{
		Title:  "Section 3.1: circulation state, by the final state and by K mod 7",
		Header: []string{"final state"},
	}
	for state := range encoder.States {
		table.Add(state)
	}
	for remainder := 1; remainder < encoder.Period(); remainder++ {
		table.Header = append(table.Header, fmt.Sprint(remainder))
		circulation, _ := encoder.Circulation(remainder)
		for state := range encoder.States {
			table.Rows[state] = append(table.Rows[state], fmt.Sprint(circulation[state]))
		}
	}
	return table
}

var (
	rateColumn = each("R", func(row tableRow) string { return row.code.Rate.String() })
	sizeColumn = each("K", tableRow.size)
	arpColumns = []column{
		each("Q", func(row tableRow) string { return fmt.Sprint(len(row.turbo().Interleaver.S)) }),
		each("P", func(row tableRow) string { return fmt.Sprint(row.turbo().Interleaver.P) }),
		each("(S(0) ... S(Q-1))", func(row tableRow) string {
			return "(" + formats.Join(row.turbo().Interleaver.S, " ") + ")"
		}),
	}
)

// x is the systematic mask as the paper prints it.
func (row tableRow) x() string { return cmp.Or(row.code.Misprint, string(row.turbo().Masks.X)) }

// parity is the parity masks. In the papers both encoders have the same.
func (row tableRow) parity() string {
	masks := row.turbo().Masks
	if len(masks.Parity2) > 0 {
		return formats.Join(masks.Parity, " ") + " (second encoder: " + formats.Join(masks.Parity2, " ") + ")"
	}
	return formats.Join(masks.Parity, " ")
}

func (row tableRow) masks() string { return row.x() + " / " + row.parity() }

func (row tableRow) name() string { return row.code.Name }

// masksTable has a line for each rate and pair of masks, with the sizes that share them.
func (t options) masksTable(title string, rows []tableRow) term.Table {
	punctured := where(rows, func(row tableRow) bool {
		masks := row.turbo().Masks
		return strings.Contains(fmt.Sprint(masks.X, masks.Parity, masks.Parity2), "0")
	})
	lines := groups(punctured, func(row tableRow) string { return row.rate() + " " + row.masks() })
	used := each("X in use*", func(row tableRow) string { return string(row.turbo().Masks.X) })
	given := each("its rate*", func(row tableRow) string { return row.turbo().Masks.Rate().String() })
	columns := []column{rateColumn, sizeColumn, each("X / Y", tableRow.masks)}
	table := tabulate(title, lines, append(columns, t.beside(used, given)...)...)
	for _, line := range lines {
		if row := line[0]; row.code.Misprint != "" {
			table.Notes = append(table.Notes, fmt.Sprintf(
				"R = %v, K = %s: X stands as in our copy, where it is wrong. The codes have %s.",
				row.code.Rate, distinct(line, tableRow.size), row.turbo().Masks.X))
		}
	}
	return table
}

func (t options) interleaversTable(title string, rows []tableRow) term.Table {
	return tabulate(title, groups(rows, tableRow.name), slices.Concat([]column{rateColumn, sizeColumn}, arpColumns,
		t.beside(spanColumn, girthColumn, distanceColumn, multiplicityColumn))...)
}

// sharedInterleaver is the interleaver of all the rates of one size. A search may have found several.
func (t options) sharedInterleaver(section string, rows []tableRow) []term.Table {
	if len(rows) == 0 {
		return nil
	}
	lines := groups(rows, func(row tableRow) string { return fmt.Sprint(row.turbo().Interleaver) })
	columns := slices.Concat(arpColumns, t.beside(spanColumn, girthColumn))
	if len(lines) > 1 {
		columns = slices.Insert(columns, 0, each("R", tableRow.rate))
	}
	return []term.Table{tabulate(section+": interleaver for K = "+rows[0].size(), lines, columns...)}
}

// sharingMasks gathers the sizes that have the same codes but for the interleaver.
func sharingMasks(rows []tableRow) [][]tableRow {
	codes := map[string]string{}
	for _, row := range rows {
		codes[row.size()] += fmt.Sprintln(row.turbo().Component, row.masks())
	}
	return groups(rows, func(row tableRow) string { return codes[row.size()] })
}

// distancesBySize has a column for each size among the rows.
func distancesBySize(rows []tableRow) (columns []column) {
	for _, size := range groups(rows, tableRow.size) {
		k := size[0].size()
		columns = append(columns, column{"dmin*, K = " + k, func(line []tableRow) string {
			return distinct(where(line, func(row tableRow) bool { return row.size() == k }),
				func(row tableRow) string { return cell.Distance(row.record) })
		}})
	}
	return columns
}

// printedSizes leaves out the sizes whose interleaver our copy lacks, unless all are ours.
func (t options) printedSizes(rows []tableRow) []tableRow {
	return where(rows, func(row tableRow) bool { return t.search || row.code.Section != "" })
}

// nestedTables lists the parity masks of a rate-compatible family. X is in the title if all share it.
func (t options) nestedTables(section string, rows []tableRow) (tables []term.Table) {
	for _, family := range sharingMasks(t.printedSizes(rows)) {
		title := fmt.Sprintf("Section %s: parity masks for K = %s", section, distinct(family, tableRow.size))
		columns := []column{rateColumn, each("Y", tableRow.parity)}
		if len(groups(family, tableRow.x)) == 1 {
			title += "; X = " + family[0].x()
		} else {
			columns = slices.Insert(columns, 1, each("X", tableRow.x))
		}
		columns = append(columns, t.beside(distancesBySize(family)...)...)
		tables = append(tables, tabulate(title, groups(family, tableRow.rate), columns...))
	}
	return tables
}

// lowRateTables has a line for each stream of the codes of one rate.
func (t options) lowRateTables(section string, rows []tableRow) (tables []term.Table) {
	for _, same := range sharingMasks(t.printedSizes(rows)) {
		code := same[0].turbo()
		table := term.Table{
			Title: fmt.Sprintf("Section %s: R = %v for K = %s; feedback %v",
				section, same[0].code.Rate, distinct(same, tableRow.size), code.Component.Feedback),
			Header: []string{"stream", "polynomial", "mask"},
		}
		table.Add("X", "-", code.Masks.X)
		for encoder, masks := range [][]design.Mask{code.Masks.Parity, code.Masks.Parity2} {
			for i, mask := range masks {
				table.Add(fmt.Sprint("Y", i+1, strings.Repeat("'", encoder)), code.Component.Feedforward[i], mask)
			}
		}
		if t.computed {
			table.Notes = []string{"dmin*: " + distinct(same, func(row tableRow) string {
				return cell.Distance(row.record) + " at K = " + row.size()
			}) + "."}
		}
		tables = append(tables, table)
	}
	return tables
}
