package tables

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/audit"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
)

// layOut arranges the rows of a source for reading.
func layOut(source string, rows []tableRow) []term.Table {
	if source == "btc" {
		return productTables(rows)
	}
	if len(rows) > 0 && rows[0].code.Design.System() == design.SystemDoubleBinary {
		return doubleBinaryTables(source, rows)
	}
	if slices.ContainsFunc(rows, func(row tableRow) bool { return row.checks == nil }) {
		return []term.Table{show.SummaryTable(recordsOf(rows))}
	}
	return []term.Table{interleaverTable(source, rows), codeTable(source, rows)}
}

func recordsOf(rows []tableRow) []metrics.Record {
	records := make([]metrics.Record, len(rows))
	for i, row := range rows {
		records[i] = row.record
	}
	return records
}

// flatTable has everything about a row on one line.
func flatTable(rows []tableRow) term.Table {
	table := show.FullTable(recordsOf(rows))
	table.Header = append(table.Header, "section", "nominal_rate", "checks")
	for i, row := range rows {
		table.Rows[i] = append(table.Rows[i], row.code.Section, row.code.Rate.String(), row.verdict())
	}
	return table
}

// rate is the stated rate, and the option of a rate that has several.
func (row tableRow) rate() string {
	if rate := row.code.Rate.String(); !strings.HasSuffix(row.code.Name, rate+"b") {
		return rate
	}
	return row.code.Rate.String() + "b"
}

func (row tableRow) verdict() string {
	if row.checks == nil {
		return ""
	}
	if failed := row.checks.Failed(); len(failed) > 0 {
		return "fails " + strings.Join(failed, ", ")
	}
	return "ok"
}

// interleaverTable has a line for each interleaver; a family shares one.
func interleaverTable(source string, rows []tableRow) term.Table {
	table := term.Table{
		Title:  source + ": interleavers, Pi(i) = (P*i + S[i mod Q]) mod K",
		Header: []string{"section", "K", "rate", "span", "girth", "Q", "P", "S"},
	}
	for i, row := range rows {
		if i > 0 && audit.SameInterleaver(row.code, rows[i-1].code) {
			table.Rows[len(table.Rows)-1][2] = "all"
			continue
		}
		t, _ := system.Turbo(row.code.Design, system.Plain)
		q, p, s := "-", "-", "a table"
		if il := t.Interleaver; il.IsARP() {
			q, p, s = strconv.Itoa(len(il.S)), strconv.Itoa(il.P), formats.Join(il.S, " ")
		}
		table.Add(cmp.Or(row.code.Section, "-"), t.K, row.rate(), row.record.Span, row.record.Girth, q, p, s)
	}
	return table
}

func codeTable(source string, rows []tableRow) term.Table {
	table := term.Table{
		Title:  source + ": masks and minimum distances",
		Header: []string{"section", "K", "rate", "X", "parity", "dmin", "lower", "mult", "checks"},
		Notes: []string{
			"Span, girth and distances are computed here, not taken from the source. " +
				"lower is the proven lower bound of dmin, and mult the number of codewords of that weight.",
			"checks: the interleaver is a permutation, " +
				"and contention-free for each window that is a multiple of Q and divides K; " +
				"the masks give the rate, and nest within a family.",
		},
	}
	if slices.ContainsFunc(recordsOf(rows), show.HasBounds) {
		table.Notes = append(table.Notes, show.BoundsNote)
	}
	var remarks []string
	for _, row := range rows {
		t, _ := system.Turbo(row.code.Design, system.Plain)
		r := row.record
		lower, verdict, parity := "-", row.verdict(), formats.Join(t.Masks.Parity, " ")
		if r.Measured() {
			lower = strconv.Itoa(r.Dmin.Lower)
		}
		if len(t.Masks.Parity2) > 0 {
			parity += " / " + formats.Join(t.Masks.Parity2, " ")
		}
		if remark := row.code.Remark; remark != "" {
			if !slices.Contains(remarks, remark) {
				remarks = append(remarks, remark)
			}
			verdict += " " + footnote(slices.Index(remarks, remark))
		}
		table.Add(cmp.Or(row.code.Section, "-"), t.K, row.rate(), t.Masks.X,
			parity, cell.Distance(r), lower, cell.Multiplicity(r), verdict)
	}
	for i, remark := range remarks {
		table.Notes = append(table.Notes, footnote(i)+" "+remark)
	}
	return table
}

func footnote(i int) string { return "(" + string(rune('a'+i)) + ")" }
