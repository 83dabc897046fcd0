package formats

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// grid is the numbers of a file, in its rows.
type grid struct {
	rows     [][]int
	lines    []int    // of the rows, in the file
	labels   []string // of the rows
	headings []string // of the columns
	// header is the row above the numbers, and misheaded says that it has more
	// or fewer cells than they do.
	header    []string
	misheaded bool
}

// ErrNoTable is matched by the error for a file without rows of numbers.
var ErrNoTable = errors.New("the file holds no table of whole numbers")

// mostSeries bounds the columns (or rows) beside an index.
const mostSeries = 8

// damaged matches a cell that was meant as a number.
var damaged = regexp.MustCompile(`^([-+.]?\p{Nd}|` + sheetError + `|(?i:nan|n/?a|null|inf|infinity)$)`)

// gridOf keeps the rows of numbers. Text may stand above them, below them, in
// columns to their right, and as a label before a long row.
func gridOf(rows []row, parse func(string) (int, bool)) (grid, error) {
	var (
		g           grid
		header      []string
		interrupted *row
		headed      bool // the columns have had their headings
		skippedZero *row // a row below those that holds a 0, but not only numbers
	)
	for i, r := range rows {
		numbers, columns, label, err := numbersOf(r, parse)
		switch {
		case err != nil:
			return grid{}, err
		case g.rows == nil && isHeader(r, numbers, len(rows)):
			// Without headings above it, a title may hold one 0.
			if zeros := zerosIn(r, parse); zeros > 1 || zeros == 1 && headed {
				skippedZero = &rows[i]
			}
			header, headed = r.cells, headed || namesColumns(r)
			continue
		case numbers == nil:
			if interrupted == nil && !slices.Equal(r.cells, header) {
				interrupted = &rows[i]
			}
			continue
		case interrupted != nil:
			return grid{}, bad.Inputf("line %d: %q stands between the numbers; "+
				"a file holds one table, and a comment starts with #",
				interrupted.line, clip(cmp.Or(interrupted.cells...)))
		case g.rows == nil:
			g.header, g.misheaded = header, header != nil && len(header) != len(r.cells)
			g.headings = headingsOf(header, len(r.cells), columns)
		}
		g.rows, g.lines, g.labels = append(g.rows, numbers), append(g.lines, r.line), append(g.labels, label)
	}
	if g.rows == nil {
		return grid{}, bad.Inputf("%w", ErrNoTable)
	}
	// Without its first row, a table that starts with Pi(0) = 0 passes for a
	// shorter one that counts from 1.
	if skippedZero != nil && !g.holdsZero() {
		return grid{}, bad.Inputf("line %d seems to be the first row of the table, "+
			"but not all of its cells are whole numbers", skippedZero.line)
	}
	headsIndex := len(header) > 0 && indexName.MatchString(key(strings.Split(header[0], ",")[0]))
	oneColumn := !slices.ContainsFunc(g.rows, func(r []int) bool { return len(r) > 1 })
	if headsIndex && oneColumn && slices.IsSorted(slices.Concat(g.rows...)) {
		return grid{}, bad.Inputf("the file holds only the index %s, and no column of values", header[0])
	}
	return g, nil
}

// holdsZero reports whether an entry is 0, beside the columns of zeros that a
// cut through decimal commas leaves.
func (g grid) holdsZero() bool {
	zeros := 0
	for _, v := range slices.Concat(g.rows...) {
		if v == 0 {
			zeros++
		}
	}
	return zeros > 0 && (len(g.rows) < design.MinK || zeros%len(g.rows) != 0)
}

// zerosIn counts the cells of a row that are 0, or end in a word that is.
func zerosIn(r row, parse func(string) (int, bool)) (zeros int) {
	for _, cell := range r.cells {
		if v, ok := parse(cell[strings.LastIndexByte(cell, ' ')+1:]); ok && v == 0 {
			zeros++
		}
	}
	return zeros
}

// oddRow returns an error if one row alone breaks the columns of a grid.
func (g grid) oddRow() error {
	width := len(g.rows[len(g.rows)/2])
	differs := func(r []int) bool { return len(r) != width }
	odd := slices.IndexFunc(g.rows, differs)
	if odd < 0 || width > mostSeries || len(g.rows) < design.MinK || slices.ContainsFunc(g.rows[odd+1:], differs) {
		return nil
	}
	return bad.Inputf("line %d should hold %d numbers like the others, but holds %d",
		g.lines[odd], width, len(g.rows[odd]))
}

// isHeader reports whether a row above the table is no part of it: it is text,
// a title that starts with a year, or the column names "" and "0" of pandas.
func isHeader(r row, numbers []int, rows int) bool {
	if len(numbers) != 1 {
		return numbers == nil
	}
	worded := strings.ContainsFunc(strings.Join(r.cells[1:], ""), unicode.IsLetter)
	return worded && numbers[0] > rows || slices.Equal(r.cells, []string{"", "0"})
}

// namesColumns reports whether a row heads an index and its values, as "i,pi" does.
func namesColumns(r row) bool {
	isIndex := func(cell string) bool { return indexName.MatchString(key(cell)) }
	return len(r.cells) > 1 && slices.ContainsFunc(r.cells, isIndex) &&
		!slices.ContainsFunc(r.cells, damaged.MatchString)
}

// numbersOf returns the numbers of a row with their columns, or none if the
// row is text.
func numbersOf(r row, parse func(string) (int, bool)) (numbers, columns []int, label string, err error) {
	stray, filled := "", 0
	for column, cell := range r.cells {
		if cell == "" {
			continue
		}
		filled++
		if v, ok := parse(cell); ok {
			numbers, columns = append(numbers, v), append(columns, column)
		} else if numbers == nil {
			label += cell
		} else if stray == "" {
			stray = cell
		}
	}
	long := len(numbers) >= design.MinK
	switch {
	case damaged.MatchString(label) && filled <= len(numbers)+1:
		stray = label
	case stray != "" && long:
	case label != "" && !long:
		return nil, nil, "", nil
	default:
		if !damaged.MatchString(stray) || len(numbers) > 1 {
			return numbers, columns, label, nil
		}
	}
	return nil, nil, "", bad.Inputf("line %d: %q is not a whole number", r.line, clip(stray))
}

// headingsOf returns the headings of some columns, if the header fits the rows.
func headingsOf(header []string, width int, columns []int) []string {
	if len(header) == width-1 { // the index column has no heading
		header = append([]string{""}, header...)
	}
	if len(header) != width {
		return nil
	}
	headings := make([]string, len(columns))
	for i, column := range columns {
		headings[i] = header[column]
	}
	return headings
}
