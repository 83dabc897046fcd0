package term

import (
	"fmt"
	"slices"
	"strings"
)

// The page of LaTeX's article class. The widths of glyph are not TeX's own, so a little is kept in hand.
const (
	linePoints = 340 // of 345
	pageLines  = 38  // of 45, which leaves room for a title
)

const (
	// A column is not wrapped to less than narrowEms, and a word is broken only beyond wordEms.
	narrowEms, wordEms = 9, 17
	// slack allows for the rounding of a sum of widths.
	slack = 1e-6
)

// fontSize is a size of type, with the points of its em and of the space between two columns.
type fontSize struct {
	command string
	em, gap float64
}

// Computer Modern's smaller sizes are wider than their names say.
var fontSizes = []fontSize{
	{"", 10, 12},
	{`\small\setlength{\tabcolsep}{4pt}`, 9.25, 8},
	{`\footnotesize\setlength{\tabcolsep}{3pt}`, 8.5, 6},
}

// spare returns the ems that columns of these widths leave of a line.
func (f fontSize) spare(widths []float64) float64 {
	ems := linePoints / f.em
	for _, width := range widths {
		ems -= width + f.gap/f.em
	}
	return ems
}

// latex writes a table that needs no package and fits the page of an article. A wide one gets
// smaller type, then wrapped cells, and then goes on in a further tabular, as a long one does.
func (t Table) latex(b *strings.Builder) {
	b.WriteString("\\begin{flushleft}\n")
	if t.Title != "" {
		const bold = 1.2 // times as wide
		fmt.Fprintf(b, "\\textbf{%s}\\par\\nopagebreak\\smallskip\n", paragraph(t.Title, bold))
	}
	if len(t.Header) > 0 {
		t.tabulars(b)
	}
	for _, note := range t.Notes {
		fmt.Fprintf(b, "\\par\\smallskip %s\n", paragraph(note, 1))
	}
	b.WriteString("\\end{flushleft}\n")
}

// paragraph escapes running text, and breaks any word that is longer than a line.
func paragraph(text string, stretch float64) string {
	lines := linesOf(typeset(text), linePoints/fontSizes[0].em/stretch)
	for i, line := range lines {
		lines[i] = latexText(line)
	}
	return strings.Join(lines, "\n")
}

func (t Table) tabulars(b *strings.Builder) {
	rows := t.escaped(typeset)
	natural, least := columnWidths(rows)
	font := fontSizes[len(fontSizes)-1]
	if i := slices.IndexFunc(fontSizes, func(f fontSize) bool { return f.spare(natural) >= 0 }); i >= 0 {
		font = fontSizes[i]
	}
	if font.command != "" {
		b.WriteString(font.command + "\n")
	}
	alignments := t.alignments("l", "r")
	var parts []string
	for _, columns := range panels(least, font) {
		widths := shrink(pick(natural, columns), pick(least, columns), font)
		var body [][]string
		for _, row := range rows {
			body = append(body, rowLines(pick(row, columns), widths))
		}
		for _, page := range pages(body[1:], pageLines-len(body[0])) {
			parts = append(parts, fmt.Sprintf("\\begin{tabular}{%s}\n\\hline\n%s\\hline\n%s\\hline\n\\end{tabular}\n",
				strings.Join(pick(alignments, columns), ""), strings.Join(body[0], ""), strings.Join(page, "")))
		}
	}
	b.WriteString(strings.Join(parts, "\\par\\medskip\n"))
}

// columnWidths returns the ems of each column as it stands, and wrapped as far as is readable.
func columnWidths(rows [][]string) (natural, least []float64) {
	natural, least = make([]float64, len(rows[0])), make([]float64, len(rows[0]))
	for r, row := range rows {
		for i, cell := range row {
			natural[i] = max(natural[i], emsOf(cell))
			if r > 0 {
				least[i] = max(least[i], min(emsOf(cell), narrowEms))
			}
			for word := range strings.SplitSeq(cell, " ") {
				least[i] = max(least[i], min(emsOf(word), wordEms))
			}
		}
	}
	return natural, least
}

// panels deals the columns to as few tabulars as fit. Each opens with the first column.
func panels(least []float64, font fontSize) [][]int {
	all := [][]int{{0}}
	for column := 1; column < len(least); column++ {
		last := len(all) - 1
		if wider := append(all[last], column); font.spare(pick(least, wider)) >= 0 {
			all[last] = wider
		} else {
			all = append(all, []int{0, column})
		}
	}
	return all
}

// shrink narrows the columns that have the most to give, until they fit.
func shrink(widths, least []float64, font fontSize) []float64 {
	const step = 0.25
	for font.spare(widths) < -slack {
		widest := 0
		for i := range widths {
			if widths[i]-least[i] > widths[widest]-least[widest] {
				widest = i
			}
		}
		if widths[widest] == least[widest] {
			break
		}
		widths[widest] = max(widths[widest]-step, least[widest])
	}
	return widths
}

// rowLines returns the lines of a tabular that a row takes.
func rowLines(row []string, widths []float64) (lines []string) {
	cells, height := make([][]string, len(row)), 0
	for i, cell := range row {
		cells[i] = linesOf(cell, widths[i])
		height = max(height, len(cells[i]))
	}
	for line := range height {
		parts := make([]string, len(cells))
		for i, cell := range cells {
			if line < len(cell) {
				parts[i] = latexText(cell[line])
			}
		}
		lines = append(lines, strings.Join(parts, " & ")+" \\\\\n")
	}
	return lines
}

// pages deals the lines of rows to pages, and cuts a row only if it is longer than a page.
func pages(rows [][]string, most int) [][]string {
	all := [][]string{nil}
	for _, row := range rows {
		for part := range slices.Chunk(row, max(most, 1)) {
			if last := all[len(all)-1]; len(last) > 0 && len(last)+len(part) > most {
				all = append(all, nil)
			}
			all[len(all)-1] = append(all[len(all)-1], part...)
		}
	}
	return all
}

func pick[T any](all []T, at []int) []T {
	picked := make([]T, len(at))
	for i, j := range at {
		picked[i] = all[j]
	}
	return picked
}
