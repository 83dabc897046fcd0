package formats

import (
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// Entry is the wanted cells of a row.
type Entry struct {
	Texts   []string
	Numbers []float64
}

// ParseColumns reads the columns of the given headings from a CSV table. It
// returns nothing, and no error, if no line has all those headings.
func ParseColumns(text string, texts, numbers []string) (entries []Entry, err error) {
	for _, delimiter := range delimiters {
		var at []int
		for r, err := range csvRows(text, delimiter) {
			if err != nil {
				return nil, err
			}
			if at == nil {
				at = columnsOf(r.cells, slices.Concat(texts, numbers))
				continue
			}
			if strings.HasPrefix(r.cells[0], "#") && len(r.cells) == 1 {
				continue
			}
			entry, err := entryOf(r.cells, at[:len(texts)], at[len(texts):])
			if err != nil {
				return nil, bad.Inputf("line %d: %w", r.line, err)
			}
			entries = append(entries, entry)
		}
		if at != nil {
			break
		}
	}
	return entries, nil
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
