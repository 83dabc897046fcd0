package formats

import (
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// Entry is the wanted cells of a row.
type Entry struct {
	Line    int
	Texts   []string
	Numbers []float64
}

// ParseColumns reads the columns of the given headings from a CSV table. It
// returns nothing, and no error, if no line has all those headings.
func ParseColumns(text string, texts, numbers []string) (entries []Entry, err error) {
	headings := slices.Concat(texts, numbers)
	for _, delimiter := range delimiters {
		rows, err := splitCSV(text, delimiter)
		if err != nil {
			return nil, err
		}
		var at []int
		for i, r := range rows {
			// Two files that were joined have a heading each.
			if heading := columnsOf(r.cells, headings); heading != nil {
				at = heading
				continue
			}
			if at == nil || isNote(r.cells) || isSum(rows, i) {
				continue
			}
			entry, err := entryOf(r.cells, at[:len(texts)], at[len(texts):])
			if err != nil {
				return nil, bad.Inputf("line %d: %w", r.line, err)
			}
			entry.Line = r.line
			entries = append(entries, entry)
		}
		if at != nil {
			break
		}
	}
	return entries, nil
}

// isNote reports whether a row is a rule, a comment, or words in its first cell alone.
func isNote(cells []string) bool {
	alone := strings.Join(cells[1:], "") == ""
	return isRule(cells) || alone && (strings.HasPrefix(cells[0], "#") || !strings.ContainsAny(cells[0], "0123456789"))
}

func isRule(cells []string) bool { return strings.Trim(strings.Join(cells, ""), "-:=+") == "" }

// isSum reports whether a row sums up others. A curve may have such a name too, but not just one row.
func isSum(rows []row, i int) bool {
	label := rows[i].cells[0]
	continues := func(j int) bool { return j >= 0 && j < len(rows) && rows[j].cells[0] == label }
	return slices.Contains([]string{"total", "grandtotal", "subtotal", "sum", "average", "mean"}, key(label)) &&
		!continues(i-1) && !continues(i+1)
}

// columnsOf returns where each heading stands, or nil if one is missing.
func columnsOf(cells, headings []string) (at []int) {
	for _, heading := range headings {
		at = append(at, slices.IndexFunc(cells, func(cell string) bool { return key(cell) == key(heading) }))
	}
	if slices.Contains(at, -1) {
		return nil
	}
	return at
}

func entryOf(cells []string, texts, numbers []int) (e Entry, err error) {
	if slices.Max(slices.Concat(texts, numbers)) >= len(cells) {
		return e, bad.Inputf("the row has only %d cells", len(cells))
	}
	for _, i := range texts {
		e.Texts = append(e.Texts, FromCSVText(cells[i]))
	}
	for _, i := range numbers {
		f, err := parseFigure(cells[i])
		if err != nil {
			return e, err
		}
		e.Numbers = append(e.Numbers, f.value)
	}
	return e, nil
}
