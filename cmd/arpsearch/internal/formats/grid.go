package formats

import (
	"cmp"
	"errors"
	"fmt"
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
}

// ErrNoTable is matched by the error for a file without rows of numbers.
var ErrNoTable = errors.New("the file holds no table of whole numbers")

// mostSeries bounds the columns (or rows) beside an index.
const mostSeries = 8

// damaged matches a cell that was meant as a number.
var damaged = regexp.MustCompile(`^([-+.]?\d|(?i:nan|n/?a|null|inf|infinity)$)`)

// gridOf keeps the rows of numbers. Text may stand above them, below them, in
// columns to their right, and as a label before a long row.
func gridOf(rows []row, parse func(string) (int, bool)) (grid, error) {
	var (
		g           grid
		header      []string
		interrupted *row
	)
	for i, r := range rows {
		numbers, columns, label, err := numbersOf(r, parse)
		switch {
		case err != nil:
			return grid{}, err
		case g.rows == nil && isHeader(r, numbers, len(rows)):
			header = r.cells
			continue
		case numbers == nil:
			if interrupted == nil && !slices.Equal(r.cells, header) {
				interrupted = &rows[i]
			}
			continue
		case interrupted != nil:
			return grid{}, bad.Inputf("line %d: %q stands between the numbers; a file holds one table, and a comment starts with #",
				interrupted.line, clip(cmp.Or(interrupted.cells...)))
		case g.rows == nil:
			g.headings = headingsOf(header, len(r.cells), columns)
		}
		g.rows, g.lines, g.labels = append(g.rows, numbers), append(g.lines, r.line), append(g.labels, label)
	}
	if g.rows == nil {
		return grid{}, bad.Inputf("%w", ErrNoTable)
	}
	if len(header) > 0 && indexName.MatchString(key(strings.Split(header[0], ",")[0])) && !slices.ContainsFunc(g.rows, func(r []int) bool { return len(r) > 1 }) && slices.IsSorted(slices.Concat(g.rows...)) {
		return grid{}, bad.Inputf("the file holds only the index %s, and no column of values", header[0])
	}
	return g, nil
}

// oddRow returns an error if one row alone breaks the columns of a grid.
func (g grid) oddRow() error {
	width := len(g.rows[len(g.rows)/2])
	differs := func(r []int) bool { return len(r) != width }
	odd := slices.IndexFunc(g.rows, differs)
	if odd < 0 || width > mostSeries || len(g.rows) < design.MinK || slices.ContainsFunc(g.rows[odd+1:], differs) {
		return nil
	}
	return bad.Inputf("line %d should hold %d numbers like the others, but holds %d", g.lines[odd], width, len(g.rows[odd]))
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

// lists returns the permutations that the numbers spell. Numbers that form no
// index and value columns (or rows) are one list, read row by row.
func (g grid) lists(k int) ([]list, error) {
	height, width := len(g.rows), len(g.rows[0])
	rectangular := !slices.ContainsFunc(g.rows, func(r []int) bool { return len(r) != width })
	var series []list
	switch {
	case !rectangular:
	case width <= mostSeries && height >= design.MinK:
		for column := range width {
			values := make([]int, height)
			for i, r := range g.rows {
				values[i] = r[column]
			}
			series = append(series, list{fmt.Sprintf("column %d", column+1), values})
			if g.headings != nil {
				series[column].name = g.headings[column]
			}
		}
	case height <= mostSeries && width >= design.MinK:
		for i, r := range g.rows {
			series = append(series, list{cmp.Or(g.labels[i], fmt.Sprintf("row %d", i+1)), r})
		}
	}
	if len(series) > 1 {
		if lists, err := indexed(series); lists != nil || err != nil {
			return lists, err
		}
	}
	values, err := withoutPreamble(slices.Concat(g.rows...), width == 1 && !rectangular, k)
	if err != nil {
		return nil, err
	}
	if values, err = zeroBased(values); err != nil {
		return nil, cmp.Or(g.oddRow(), err)
	}
	if len(series) == 1 {
		return []list{{series[0].name, values}}, nil
	}
	return []list{{g.labels[0], values}}, nil
}

var indexName = regexp.MustCompile(`^(i|j|n|k|idx|index|indice|pos|position|step)$`)

// indexed reads series of which one may be the index. It returns nothing if
// they are only the pieces of one wrapped list.
func indexed(series []list) ([]list, error) {
	var (
		permutations []list
		firstErr     error
	)
	counts := func(l list) bool { return slices.IsSorted(l.values) }
	for _, s := range series {
		values, err := zeroBased(s.values)
		if err == nil {
			permutations = append(permutations, list{s.name, values})
		} else if firstErr == nil {
			firstErr = bad.Inputf("in %s: %w", clip(s.name), err)
		}
	}
	if len(permutations) == 0 || isOnePermutation(series) {
		return nil, nil
	}
	index := slices.IndexFunc(permutations, func(l list) bool { return indexName.MatchString(key(l.name)) })
	if index < 0 && counts(permutations[0]) {
		index = 0
	}
	if index < 0 {
		if slices.ContainsFunc(permutations, counts) {
			return nil, bad.Inputf("the first series of numbers is shuffled and a later one counts up, so either may be the index; head the index with i, or put it first and sort by it")
		}
		return permutations, nil
	}
	var lists []list
	for j, p := range permutations {
		// A second index, such as the row numbers of R or pandas, is no table.
		if j == index || counts(p) && len(permutations) > 2 {
			continue
		}
		values := make([]int, len(p.values))
		for i, at := range permutations[index].values {
			values[at] = p.values[i]
		}
		lists = append(lists, list{p.name, values})
	}
	if lists == nil {
		return nil, cmp.Or(firstErr, bad.Inputf("every series of numbers only counts up"))
	}
	return lists, nil
}

func isOnePermutation(series []list) bool {
	var all []int
	for _, s := range series {
		all = append(all, s.values...)
	}
	_, err := zeroBased(all)
	return err == nil
}

// withoutPreamble drops AFF3CT's two leading numbers, or a leading length.
// The first number stood apart if it had a row to itself above longer rows.
func withoutPreamble(values []int, apart bool, k int) ([]int, error) {
	n := len(values)
	if n < design.MinK+1 {
		return values, nil
	}
	tables, size := values[0], values[1]
	switch {
	case size >= design.MinK && tables*size == n-2 && !isOnePermutation([]list{{values: values}}):
		if tables == 1 {
			return values[2:], nil
		}
		return nil, bad.Inputf("the file is in AFF3CT's format and holds %d tables of K=%d; a design has one", tables, size)
	case values[0] != n-1 || k == n:
		return values, nil
	}
	// K and then 0..K-1 is also a permutation of K+1 positions.
	periodic := func(table []int) bool { return design.FromTable(table).IsARP() }
	rest, err := zeroBased(values[1:])
	switch {
	case err != nil:
		return values, nil
	case k == n-1 || apart || slices.Min(values) == 1 && slices.Max(values) == n-1:
		return rest, nil
	case n%2 == 0 || periodic(values):
		return values, nil
	case periodic(rest):
		return rest, nil
	}
	return nil, bad.Inputf("the first number, %d, may be the table's length or its first entry; give --k %d or --k %d", n-1, n-1, n)
}

// zeroBased checks that values count from 0 or 1 and hold each number once,
// and returns them counted from 0. Its messages count as the file does.
func zeroBased(values []int) ([]int, error) {
	k := len(values)
	if k < design.MinK || k > design.MaxK {
		return nil, bad.Inputf("the table has %d entries; K must be %d to %d", k, design.MinK, design.MaxK)
	}
	base := 0
	if slices.Min(values) > 0 {
		base = 1
	}
	table, holder := make([]int, k), make([]int, k) // holder is a position plus 1
	var problem string
	for i, v := range values {
		table[i] = v - base
		switch {
		case v < base || v-base >= k:
			if problem == "" {
				problem = fmt.Sprintf("position %d holds %d, outside %d..%d", i+base, v, base, k-1+base)
			}
		case holder[v-base] == 0:
			holder[v-base] = i + 1
		case problem == "":
			problem = fmt.Sprintf("positions %d and %d both hold %d", holder[v-base]-1+base, i+base, v)
		}
	}
	if lacking := slices.Index(holder, 0); slices.Max(values) == k+base && !slices.Contains(holder[lacking+1:], 0) && lacking >= 0 {
		problem = fmt.Sprintf("they reach %d, so one seems to be missing", k+base)
	}
	if problem != "" {
		return nil, bad.Inputf("the table of %d entries is no permutation: %s, and none holds %d (counting from %d)", k, problem, slices.Index(holder, 0)+base, base)
	}
	return table, nil
}
