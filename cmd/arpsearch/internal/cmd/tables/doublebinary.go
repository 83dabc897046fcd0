package tables

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/published"
)

// doubleBinaryTables lays out the codes of a double-binary standard, which has one
// interleaver for each size.
func doubleBinaryTables(source string, rows []tableRow) []term.Table {
	interleavers := term.Table{
		Title:  source + ": interleavers of C couples, Pi(i) = (P*i + S[i mod 4]) mod C",
		Header: []string{"K", "couples", "span", "girth", "P", "S", "P1 P2 P3"},
	}
	codes := term.Table{
		Title:  source + ": masks and minimum distances",
		Header: []string{"K", "rate", "N", "Y", "W", "dmin", "lower", "mult"},
		Notes: []string{"Span, girth and distances are computed here, not taken from the source. " +
			"Span and girth count couples, and distances bits."},
	}
	if slices.ContainsFunc(recordsOf(rows), show.HasBounds) {
		codes.Notes = append(codes.Notes, show.BoundsNote)
	}
	last, parameters := 0, published.Parameters(source)
	for _, row := range rows {
		d, _ := system.As[design.DoubleBinary](row.code.Design)
		r, il := row.record, d.Interleaver
		if d.K != last {
			interleavers.Add(d.K, d.Couples(), r.Span, r.Girth, il.P,
				formats.Join(il.S, " "), formats.Join(parameters[d.K][1:], " "))
			last = d.K
		}
		if d.States == 16 {
			interleavers.Header[len(interleavers.Header)-1] = "Q0 Q1 Q2 Q3"
		}
		lower := "-"
		if r.Measured() {
			lower = strconv.Itoa(r.Dmin.Lower)
		}
		_, n := d.Size()
		codes.Add(d.K, row.code.Rate, n, cmp.Or(d.Y, "buffer"), cmp.Or(d.W, "buffer"),
			cell.Distance(r), lower, cell.Multiplicity(r))
	}
	return []term.Table{interleavers, codes}
}
