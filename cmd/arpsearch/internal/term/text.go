package term

import (
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
)

const (
	// Width is the number of columns that text output keeps within.
	Width = 100
	// narrowest is the least width to which a column is wrapped.
	narrowest = 20
	gap       = "  "
)

// text writes aligned columns. While they are wider than Width, the widest is
// wrapped onto more lines. A header of empty cells is left out.
func (t Table) text(b *strings.Builder) {
	if t.Title != "" {
		writeLines(b, wrap(Plain(t.Title), Width))
	}
	rows := t.escaped(Plain)
	if strings.Join(t.Header, "") == "" {
		rows = rows[1:]
	}
	widths := fit(len(t.Header), rows)
	pads := make([]func(string, int) string, len(widths))
	for i := range pads {
		if pads[i] = runewidth.FillRight; t.numeric(i) {
			pads[i] = runewidth.FillLeft
		}
	}
	for _, row := range rows {
		cells, height := make([][]string, len(row)), 0
		for i, cell := range row {
			cells[i] = wrap(cell, widths[i])
			height = max(height, len(cells[i]))
		}
		for line := range height {
			parts := make([]string, len(cells))
			for i, cell := range cells {
				if line < len(cell) {
					parts[i] = cell[line]
				}
				parts[i] = pads[i](parts[i], widths[i])
			}
			b.WriteString(strings.TrimRight(strings.Join(parts, gap), " ") + "\n")
		}
	}
	for _, note := range t.Notes {
		b.WriteString(strings.Join(wrap(Plain(note), Width-len(gap)), "\n"+gap) + "\n")
	}
}

// fit returns the width of each column.
func fit(columns int, rows [][]string) []int {
	widths := make([]int, columns)
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], runewidth.StringWidth(cell))
		}
	}
	excess := -len(gap) - Width
	for _, width := range widths {
		excess += width + len(gap)
	}
	for ; excess > 0 && slices.Max(widths) > narrowest; excess-- {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	return widths
}

// wrap breaks text into lines of at most width, at spaces where it can.
func wrap(text string, width int) []string {
	var lines []string
	for runewidth.StringWidth(text) > width {
		line := runewidth.Truncate(text, width, "")
		if space := strings.LastIndexByte(text[:len(line)+1], ' '); space > 0 {
			line = text[:space]
		}
		lines, text = append(lines, line), strings.TrimLeft(text[len(line):], " ")
	}
	return append(lines, text)
}

func writeLines(b *strings.Builder, lines []string) { b.WriteString(strings.Join(lines, "\n") + "\n") }
