// Package term writes what people read: tables as text, CSV, Markdown or
// LaTeX, in which any cell stays text, and progress on standard error.
package term

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
)

// Format is a way to write a table.
type Format string

// The formats of a table.
const (
	Text     Format = "text"
	CSV      Format = "csv"
	Markdown Format = "markdown"
	LaTeX    Format = "latex"
)

// Formats lists what ParseFormat reads.
var Formats = []string{string(Text), string(CSV), string(Markdown), string(LaTeX)}

// ParseFormat reads the name of a format, or its file extension.
func ParseFormat(text string) (Format, error) {
	name := strings.ToLower(text)
	if format, ok := map[string]Format{"txt": Text, "md": Markdown, "tex": LaTeX}[name]; ok {
		return format, nil
	}
	if !slices.Contains(Formats, name) {
		return "", bad.Inputf("format %q is unknown; use one of %s", text, strings.Join(Formats, ", "))
	}
	return Format(name), nil
}

// Table is cells of plain text under a header. Columns of numbers are aligned
// to the right. CSV leaves out the title and the notes.
type Table struct {
	Title  string     `json:"title"`
	Header []string   `json:"header"`
	Rows   [][]string `json:"rows"`
	Notes  []string   `json:"notes,omitempty"`
}

// Add appends a row of cells, each as fmt.Sprint writes it.
func (t *Table) Add(cells ...any) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		row[i] = fmt.Sprint(cell)
	}
	t.Rows = append(t.Rows, row)
}

// Write writes tables in the given format, with an empty line between them.
// Every row must have a cell for each column.
func Write(w io.Writer, format Format, tables ...Table) error {
	var b strings.Builder
	for i, t := range tables {
		if i > 0 {
			b.WriteString("\n")
		}
		switch format {
		case CSV:
			if err := formats.WriteCSV(&b, t.Header, t.Rows); err != nil {
				return err
			}
		case Markdown:
			t.markdown(&b)
		case LaTeX:
			t.latex(&b)
		default:
			t.text(&b)
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// escaped returns the header and the rows, with escape applied to each cell.
func (t Table) escaped(escape func(string) string) [][]string {
	var lines [][]string
	for _, row := range append([][]string{t.Header}, t.Rows...) {
		line := make([]string, len(row))
		for i, cell := range row {
			line[i] = escape(cell)
		}
		lines = append(lines, line)
	}
	return lines
}

// numeric reports whether a column holds only numbers, bounds and gaps.
func (t Table) numeric(column int) bool {
	return !slices.ContainsFunc(t.Rows, func(row []string) bool {
		return !formats.NumberCell.MatchString(row[column]) || mask.MatchString(row[column])
	})
}

// alignments returns left or right for each column.
func (t Table) alignments(left, right string) []string {
	marks := make([]string, len(t.Header))
	for i := range marks {
		if marks[i] = left; t.numeric(i) {
			marks[i] = right
		}
	}
	return marks
}

func (t Table) markdown(b *strings.Builder) {
	if t.Title != "" {
		fmt.Fprintf(b, "### %s\n\n", markdownText(t.Title))
	}
	if len(t.Header) > 0 {
		for _, line := range slices.Insert(t.escaped(markdownText), 1, t.alignments("---", "--:")) {
			fmt.Fprintf(b, "| %s |\n", strings.Join(line, " | "))
		}
		if len(t.Notes) > 0 {
			b.WriteString("\n")
		}
	}
	for _, note := range t.Notes {
		fmt.Fprintf(b, "- %s\n", markdownText(note))
	}
}
