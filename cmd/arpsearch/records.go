package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
)

const boundsNote = "<= marks the lightest codeword found, where no proof excludes a lighter one. >= marks a count that may be incomplete."

// printRecords writes records in their order: as {"designs": [...]} under
// --json, and else as a table.
func (a *app) printRecords(records []metrics.Record, format term.Format) error {
	switch {
	case a.json:
		return a.printJSON(struct {
			Designs []metrics.Record `json:"designs"`
		}{append([]metrics.Record{}, records...)})
	case format == term.CSV:
		return term.Write(a.stdout, format, fullTable(records))
	}
	return term.Write(a.stdout, format, summaryTable(records))
}

func summaryTable(records []metrics.Record) term.Table {
	table := term.Table{Header: []string{"id", "K", "rate", "dmin", "mult", "span", "girth", "Q", "P", "name"}}
	for _, r := range records {
		k, _ := r.Design.Size()
		q, p := "-", "-"
		if t, ok := system.Turbo(r.Design, system.Plain); ok && t.Interleaver.IsARP() {
			q, p = strconv.Itoa(len(t.Interleaver.S)), strconv.Itoa(t.Interleaver.P)
		}
		table.Add(r.Design.ID(), k, design.RateOf(r.Design), distanceCell(r), multiplicityCell(r), orGap(r.Span), orGap(r.Girth), q, p, r.Name)
	}
	// These columns appear only where they tell something.
	if slices.ContainsFunc(records, hasOwnComponent) {
		insertColumn(&table, "states", records, statesCell)
		insertColumn(&table, "polynomials", records, polynomialsCell)
	}
	if slices.ContainsFunc(records, passesForTurbo) {
		insertColumn(&table, "system", records, func(r metrics.Record) string { return string(r.Design.System()) })
	}
	if slices.ContainsFunc(records, hasBounds) {
		table.Notes = []string{boundsNote}
	}
	if slices.ContainsFunc(records, func(r metrics.Record) bool { return r.Unchecked }) {
		table.Notes = append(table.Notes, "An unchecked design does not rank until 'arpsearch eval ID' has measured it.")
	}
	return table
}

// insertColumn puts a column before the last, the name.
func insertColumn(table *term.Table, heading string, records []metrics.Record, cell func(metrics.Record) string) {
	at := len(table.Header) - 1
	table.Header = slices.Insert(table.Header, at, heading)
	for i, r := range records {
		table.Rows[i] = slices.Insert(table.Rows[i], at, cell(r))
	}
}

// passesForTurbo reports whether a design's row could be taken for that of the
// turbo code in it.
func passesForTurbo(r metrics.Record) bool {
	_, relation := system.Of(r.Design).Turbo()
	return relation == system.Contains
}

// hasOwnComponent reports whether a design has other polynomials than the standard ones.
func hasOwnComponent(r metrics.Record) bool {
	t, ok := system.Turbo(r.Design, system.Contains)
	if !ok {
		return false
	}
	standard := design.StandardComponent(min(len(t.Component.Feedforward), 6))
	return t.Component.Feedback != standard.Feedback || !slices.Equal(t.Component.Feedforward, standard.Feedforward)
}

func statesCell(r metrics.Record) string {
	t, ok := system.Turbo(r.Design, system.Contains)
	if !ok {
		return "-"
	}
	return strconv.Itoa(1 << t.Component.Memory())
}

// polynomialsCell is feedback/feedforward in octal, such as 23/35.
func polynomialsCell(r metrics.Record) string {
	t, ok := system.Turbo(r.Design, system.Contains)
	if !ok {
		return "-"
	}
	return t.Component.Feedback.String() + "/" + formats.Join(t.Component.Feedforward, ",")
}

// fullTable has every field in a column of its own. Import reads it back.
func fullTable(records []metrics.Record) term.Table {
	table := term.Table{Header: slices.Concat([]string{"name"}, formats.DesignColumns, []string{
		"span", "girth", "dmin_lower", "dmin_upper", "proven", "multiplicity", "information_weight", "counts_exact", "witness", "note"})}
	for _, r := range records {
		measures := make([]string, 9)
		if r.Span > 0 {
			measures[0], measures[1] = strconv.Itoa(r.Span), strconv.Itoa(r.Girth)
		}
		if d := r.Dmin; r.Checked() {
			copy(measures[2:], []string{strconv.Itoa(d.Lower), strconv.Itoa(d.Upper), yesNo(d.Proven()),
				fmt.Sprint(d.Multiplicity), fmt.Sprint(d.InformationWeight), yesNo(d.CountsExact), formats.Join(d.Witness, " ")})
		}
		table.Rows = append(table.Rows, slices.Concat([]string{r.Name}, formats.DesignCells(r.Design), measures, []string{r.Note}))
	}
	return table
}

func hasBounds(r metrics.Record) bool {
	return r.Measured() && !(r.Dmin.Proven() && r.Dmin.CountsExact)
}

// distanceCell is the distance, with <= before it unless it is proven.
func distanceCell(r metrics.Record) string {
	switch {
	case !r.Measured():
		return "-"
	case r.Unchecked:
		return fmt.Sprintf("<=%d (unchecked)", r.Dmin.Upper)
	case r.Dmin.Proven():
		return strconv.Itoa(r.Dmin.Upper)
	}
	return "<=" + strconv.Itoa(r.Dmin.Upper)
}

func multiplicityCell(r metrics.Record) string {
	if !r.Measured() {
		return "-"
	}
	return countCell(r.Dmin.Multiplicity, r.Dmin.CountsExact)
}

// countCell is a count, with >= before it unless it is exact.
func countCell(count int64, exact bool) string {
	if exact {
		return fmt.Sprint(count)
	}
	return fmt.Sprint(">=", count)
}

func orGap(v int) string {
	if v == 0 {
		return "-"
	}
	return strconv.Itoa(v)
}

func yesNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}
