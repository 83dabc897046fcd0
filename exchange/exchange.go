// Package exchange reads and writes designs and curves in the formats of other
// tools: MATLAB, NumPy, AFF3CT, C, Verilog and spreadsheets.
//
// The readers are lenient about form and strict about meaning: what can be taken
// in two ways is refused with the cause. They take at most 16 MiB.
package exchange

import (
	"io"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/byvalue"
	"github.com/arpsearch/arpsearch/internal/exchange/export"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

// ReadDesigns reads a design file, the JSON of a list of designs, or a table with
// a design in each row. It returns at least one design, and none if any is invalid.
// Names and notes are kept, but not metrics, which nothing has checked.
// The warnings say what was assumed or looks wrong.
func ReadDesigns(r io.Reader) (records []metrics.Record, warnings []string, err error) {
	data, err := formats.ReadAll(r)
	if err != nil {
		return nil, nil, err
	}
	designs, err := formats.ParseDesigns(data)
	for _, d := range designs {
		records = append(records, metrics.Record{Design: d.Design, Name: d.Name, Note: d.Note})
		warnings = append(warnings, d.Warnings...)
	}
	return records, warnings, err
}

// ReadPermutation reads an interleaver's table, which may count from 0 or from 1,
// and returns Pi counted from 0: interleaved[i] = natural[Pi[i]].
// Inverse says that the table holds the inverse of Pi.
func ReadPermutation(r io.Reader, inverse bool) ([]int, error) {
	data, err := formats.ReadAll(r)
	if err != nil {
		return nil, err
	}
	return formats.ParsePermutation(data, 0, inverse)
}

// ReadCurves reads error rates: the JSON, CSV or text that simulate prints, AFF3CT's
// result table, or any table with the headings Eb/N0 and BLER or BER.
func ReadCurves(r io.Reader) ([]sim.Curve, error) {
	data, err := formats.ReadAll(r)
	if err != nil {
		return nil, err
	}
	file, err := formats.ParseCurves(data, "")
	return file.Curves, err
}

// Formats lists what WriteDesign writes. Only json and design-csv hold every
// design whole; the others hold its interleaver, and what more they can.
func Formats() []string {
	return append([]string{"json", "design-csv"}, export.InterleaverFormats()...)
}

// WriteDesign writes a design in one of Formats, as "arpsearch export" does.
// The notes say what the format cannot hold, or cannot say of itself.
func WriteDesign(w io.Writer, format string, r metrics.Record) (notes []string, err error) {
	if !slices.Contains(Formats(), format) {
		return nil, bad.Inputf("format %q is unknown; use %s", format, strings.Join(Formats(), ", "))
	}
	if err := byvalue.Validate(r.Design); err != nil {
		return nil, err
	}
	var file export.File
	switch format {
	case "design-csv":
		return nil, WriteTable(w, r)
	case "json":
		file.Content, err = export.JSON(r)
	default:
		file, err = export.Interleaver(format, export.Source{Design: r.Design, Name: r.Name, Prefix: "arp"})
	}
	if err != nil {
		return nil, err
	}
	_, err = w.Write(file.Content)
	return file.Notes, err
}

// WriteTable writes designs and their metrics as CSV, a row for each.
// ReadDesigns reads it back.
func WriteTable(w io.Writer, records ...metrics.Record) error {
	for _, r := range records {
		if err := byvalue.Validate(r.Design); err != nil {
			return err
		}
	}
	header, rows := export.RecordTable(records)
	return formats.WriteCSV(w, header, rows)
}

// WriteCurves writes error rates as CSV, a row for each point. ReadCurves reads it back.
func WriteCurves(w io.Writer, curves ...sim.Curve) error {
	header, rows := export.PointTable(curves)
	return formats.WriteCSV(w, header, rows)
}
