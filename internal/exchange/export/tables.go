package export

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

// RecordTable has every field in a column of its own. Package formats reads it back.
func RecordTable(records []metrics.Record) (header []string, rows [][]string) {
	measureColumns := []string{"span", "girth",
		"dmin_lower", "dmin_upper", "proven", "multiplicity", "information_weight", "counts_exact", "witness"}
	yesNo := map[bool]string{true: "yes", false: "no"}
	for _, r := range records {
		measures := make([]string, len(measureColumns))
		if r.Span > 0 {
			copy(measures, cells(r.Span, r.Girth))
		}
		if d := r.Dmin; r.Checked() {
			copy(measures[2:], cells(d.Lower, d.Upper, yesNo[d.Proven()],
				d.Multiplicity, d.InformationWeight, yesNo[d.CountsExact], formats.Join(d.Witness, " ")))
		}
		rows = append(rows, slices.Concat([]string{r.Name}, formats.DesignCells(r.Design), measures, []string{r.Note}))
	}
	return slices.Concat([]string{"name"}, formats.DesignColumns, measureColumns, []string{"note"}), rows
}

// PointTable has the fields of the curves' JSON, a point to a row. It ends with
// the method if some points are not counted.
func PointTable(curves []sim.Curve) (header []string, rows [][]string) {
	short := func(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }
	uncounted := func(p sim.Point) bool { return p.Estimated() || p.Method == sim.Quoted }
	header = []string{"design", "name", "settings", "ebn0_db", "esn0_db",
		"frames", "block_errors", "bit_errors", "undetected_errors", "iterations",
		"bler", "ber", "bler_low", "bler_high", "seconds"}
	if slices.ContainsFunc(curves, func(c sim.Curve) bool { return slices.ContainsFunc(c.Points, uncounted) }) {
		header = append(header, "method")
	}
	for _, c := range curves {
		for _, p := range c.Points {
			rows = append(rows, cells(c.Design, c.Name, c.Conditions(), p.EbN0, p.EsN0,
				p.Frames, p.BlockErrors, p.BitErrors, p.Undetected, p.Iterations,
				short(p.BLER), short(p.BER), short(p.Low), short(p.High), short(p.Seconds), p.Method)[:len(header)])
		}
	}
	return header, rows
}

func cells(values ...any) (row []string) {
	for _, v := range values {
		row = append(row, fmt.Sprint(v))
	}
	return row
}

// numberList matches an indented array of numbers. It cannot match inside a
// JSON string, which holds no line break.
var numberList = regexp.MustCompile(`\[\n[\s\d,.e+-]+\]`)

// JSON returns v indented, with each list of numbers on one line.
func JSON[T any](v T) ([]byte, error) {
	text, err := json.MarshalIndent(v, "", "  ")
	if err != nil {
		return nil, err
	}
	text = numberList.ReplaceAllFunc(text, func(list []byte) []byte {
		return []byte("[" + string(bytes.Join(bytes.Fields(list[1:len(list)-1]), []byte(" "))) + "]")
	})
	return append(text, '\n'), nil
}
