package formats

import (
	"encoding/csv"
	"io"
	"regexp"
	"slices"
)

// NumberCell matches a number, one with a bound's sign before it, or a gap.
var NumberCell = regexp.MustCompile(`^(-?|([<>]=?)?[+-]?\d+(\.\d+)?(e[+-]\d+)?)$`)

// WriteCSV writes a table of which a spreadsheet runs no cell as a formula.
func WriteCSV(w io.Writer, header []string, rows [][]string) error {
	lines := append([][]string{header}, rows...)
	for i := range lines {
		lines[i] = slices.Clone(lines[i])
		for j, cell := range lines[i] {
			if !NumberCell.MatchString(cell) {
				lines[i][j] = CSVText(cell)
			}
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}
