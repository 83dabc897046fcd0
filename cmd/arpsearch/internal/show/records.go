package show

import (
	"slices"
	"strconv"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/exchange/export"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
)

// BoundsNote explains the marks of package cell.
const BoundsNote = "<= marks the lightest codeword found, where no proof excludes a lighter one. " +
	">= marks a count that may be incomplete."

// Records writes records in their order: as {"designs": [...]} under
// --json, and else as a table.
func Records(a *app.App, records []metrics.Record, format term.Format) error {
	switch {
	case a.JSON:
		return a.PrintJSON(struct {
			Designs []metrics.Record `json:"designs"`
		}{append([]metrics.Record{}, records...)})
	case format == term.CSV:
		return term.Write(a.Stdout, format, FullTable(records))
	}
	return term.Write(a.Stdout, format, SummaryTable(records))
}

// SummaryTable has a line for each record, with its chief metrics.
func SummaryTable(records []metrics.Record) term.Table {
	table := term.Table{Header: []string{"id", "K", "rate", "dmin", "mult", "span", "girth", "Q", "P", "name"}}
	for _, r := range records {
		k, _ := r.Design.Size()
		q, p := "-", "-"
		_, plain := system.Turbo(r.Design, system.Plain)
		if il, _ := system.Interleaver(r.Design); il.IsARP() && (plain || isDoubleBinary(r)) {
			q, p = strconv.Itoa(len(il.S)), strconv.Itoa(il.P)
		}
		table.Add(r.Design.ID(), k, design.RateOf(r.Design), cell.Distance(r),
			cell.Multiplicity(r), cell.OrGap(r.Span), cell.OrGap(r.Girth), q, p, r.Name)
	}
	// These columns appear only where they tell something.
	ownComponent := slices.ContainsFunc(records, hasOwnComponent)
	if ownComponent || slices.ContainsFunc(records, isDoubleBinary) {
		insertColumn(&table, "states", records, statesCell)
	}
	if ownComponent {
		insertColumn(&table, "polynomials", records, polynomialsCell)
	}
	if slices.ContainsFunc(records, passesForTurbo) {
		insertColumn(&table, "system", records, func(r metrics.Record) string { return string(r.Design.System()) })
	}
	if slices.ContainsFunc(records, HasBounds) {
		table.Notes = []string{BoundsNote}
	}
	if slices.ContainsFunc(records, func(r metrics.Record) bool { return r.Unchecked }) {
		table.Notes = append(table.Notes,
			"An unchecked design does not rank until 'arpsearch eval ID' has measured it.")
	}
	addNeeded(&table, records)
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

// passesForTurbo reports whether a design's row could be taken for that of a
// plain turbo code.
func passesForTurbo(r metrics.Record) bool {
	_, relation := system.Of(r.Design).Turbo()
	return relation == system.Contains || isDoubleBinary(r)
}

func isDoubleBinary(r metrics.Record) bool { return r.Design.System() == design.SystemDoubleBinary }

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
	if d, ok := system.As[design.DoubleBinary](r.Design); ok {
		return strconv.Itoa(d.States)
	}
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

// FullTable has every field in a column of its own. Import reads it back.
func FullTable(records []metrics.Record) term.Table {
	header, rows := export.RecordTable(records)
	return term.Table{Header: header, Rows: rows}
}

// HasBounds reports whether a record needs the BoundsNote.
func HasBounds(r metrics.Record) bool {
	return r.Measured() && !(r.Dmin.Proven() && r.Dmin.CountsExact)
}
