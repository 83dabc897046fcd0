package formats

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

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
		if err := g.checkShortHeader(series); err != nil {
			return nil, err
		}
	case height <= mostSeries && width >= design.MinK:
		for i, r := range g.rows {
			series = append(series, list{cmp.Or(g.labels[i], fmt.Sprintf("row %d", i+1)), r})
		}
	}
	if len(series) > 1 {
		if lists, err := indexed(series); lists != nil || err != nil {
			return g.named(lists), err
		}
	}
	values, err := withoutPreamble(slices.Concat(g.rows...), width == 1 && !rectangular, k)
	if err != nil {
		return nil, err
	}
	if values, err = zeroBased(values); err != nil {
		return nil, cmp.Or(g.oddRow(), err)
	}
	if rectangular && len(values) == width*height && meantByColumns(values, width) {
		return nil, bad.Inputf("the %d rows of %d numbers form an ARP when read column by column, "+
			"but not row by row; save the table as one row or one column", height, width)
	}
	if len(series) == 1 {
		return g.named([]list{{series[0].name, values}}), nil
	}
	return g.named([]list{{g.labels[0], values}}), nil
}

// named gives a lone table the name of a header that fits no columns but says
// that the table is the inverse.
func (g grid) named(lists []list) []list {
	if title := strings.Join(g.header, " "); g.misheaded && len(lists) == 1 && inverseName.MatchString(title) {
		lists[0].name = title
	}
	return lists
}

// checkShortHeader refuses a header that lacks one heading, unless that is the
// first. R leaves out the heading of its row numbers, and then the index counts
// up beside them; over an unheaded last column, the values would become the index.
func (g grid) checkShortHeader(series []list) error {
	if !g.misheaded || g.headings == nil {
		return nil
	}
	index := slices.IndexFunc(series, func(l list) bool { return indexName.MatchString(key(l.name)) })
	if index < 1 || slices.IsSorted(series[index].values) || !slices.IsSorted(series[index-1].values) {
		return nil
	}
	return bad.Inputf("the header has one heading too few, so %s may head column %d or %d; give each column a heading",
		clip(series[index].name), index, index+1)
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
			return nil, bad.Inputf("the first series of numbers is shuffled and a later one counts up, " +
				"so either may be the index; head the index with i, or put it first and sort by it")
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

// meantByColumns reports whether a table in rows of the given width has a period
// only down its columns. A block interleaver, which counts up there, does not.
func meantByColumns(table []int, width int) bool {
	height := len(table) / width
	if min(width, height) == 1 || design.FromTable(table).IsARP() {
		return false
	}
	down := make([]int, len(table))
	for i, v := range table {
		down[i%width*height+i/width] = v
	}
	return design.FromTable(down).IsARP() && !slices.IsSorted(down)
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
		return nil, bad.Inputf("the file is in AFF3CT's format and holds %d tables of K=%d; a design has one",
			tables, size)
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
	return nil, bad.Inputf("the first number, %d, may be the table's length or its first entry; give --k %d or --k %d",
		n-1, n-1, n)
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
	lacking := slices.Index(holder, 0)
	if slices.Max(values) == k+base && !slices.Contains(holder[lacking+1:], 0) && lacking >= 0 {
		problem = fmt.Sprintf("they reach %d, so one seems to be missing", k+base)
	}
	if problem != "" {
		return nil, bad.Inputf("the table of %d entries is no permutation: %s, and none holds %d (counting from %d)",
			k, problem, lacking+base, base)
	}
	return table, nil
}
