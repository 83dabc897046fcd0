package formats

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/system"
)

// ReadPermutation returns the zero-based Pi of a file, or of standard input for
// "-". The file may count from 0 or from 1. It must have k entries unless k is
// 0, and inverse says that it holds the inverse of Pi.
func ReadPermutation(path string, k int, inverse bool) ([]int, error) {
	data, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	pi, err := ParsePermutation(data, k, inverse)
	return pi, inFile(path, err)
}

// ParsePermutation is ReadPermutation for the bytes of a file.
func ParsePermutation(data []byte, k int, inverse bool) ([]int, error) {
	lists, err := listsOf(data, k)
	if err != nil {
		return nil, err
	}
	found, err := choose(lists, inverse)
	if err != nil {
		return nil, err
	}
	if k != 0 && len(found) != k {
		return nil, bad.Inputf("the table has %d entries, but K=%d", len(found), k)
	}
	if inverse {
		return design.Inverse(found), nil
	}
	return found, nil
}

// list is a zero-based permutation found in a file, with the name of its
// column or variable.
type list struct {
	name   string
	values []int
}

var inverseName = regexp.MustCompile(
	`(?i)de[-_ ]?interl|desentrel|inverse|(^|[^a-z]|pi|perm)inv([^a-z]|$|pi|perm)|\^\{?\(?-1`)

// choose picks the one table that a file means.
func choose(lists []list, inverse bool) ([]int, error) {
	saysInverse := func(l list) bool { return inverseName.MatchString(l.name) }
	matching := slices.DeleteFunc(slices.Clone(lists), func(l list) bool { return saysInverse(l) != inverse })
	if len(matching) == 0 && !inverse {
		return nil, bad.Inputf("the table is called %q, so it seems to hold the inverse permutation; "+
			"add --inverse, or rename it", clip(lists[0].name))
	}
	if len(matching) == 0 {
		matching = lists
	}
	for _, other := range matching[1:] {
		if !slices.Equal(other.values, matching[0].values) {
			return nil, bad.Inputf("the file holds several permutations (%s and %s); keep one",
				clip(matching[0].name), clip(other.name))
		}
	}
	return matching[0].values, nil
}

// listsOf returns the permutations of a file, at least one. It tries each way
// to cut the text into numbers: a wrong way does not give a permutation.
func listsOf(data []byte, k int) ([]list, error) {
	if bytes.HasPrefix(data, []byte(NPYMagic)) {
		numbers, err := parseNPY(data)
		if err != nil {
			return nil, err
		}
		return numbers.lists(k)
	}
	text, err := Text(data)
	if err != nil {
		return nil, err
	}
	if err := checkLists(text); err != nil {
		return nil, err
	}
	if holdsDesigns(text) {
		return listsOfDesigns(text)
	}
	if strings.Contains(text, CouplesMark) {
		return nil, bad.Inputf("the table permutes the couples of a double-binary code, not bits; " +
			"read such a code from its json or design-csv export")
	}
	if err := checkSize(text); err != nil {
		return nil, err
	}
	lists, err := listsOfText(typography.Replace(text), k)
	if err == nil && len(lists) == 1 && strings.Contains(text, InverseMark) {
		lists[0].name = "deinterleaver"
	}
	return lists, err
}

func listsOfText(text string, k int) ([]list, error) {
	if lists, err := listsOfHardware(text); lists != nil || err != nil {
		return lists, err
	}
	text = stripComments(text)
	if lists, err := assignedLists(text, k); lists != nil || err != nil {
		return lists, err
	}
	lists, err := listsOfCells(text, k)
	if err != nil {
		if table, isMem, err := readMem(text); isMem {
			return []list{{"the memory", table}}, err
		}
	}
	return lists, err
}

// listsOfCells cuts text at every separator, and else as a spreadsheet would.
// The headings say which column is the index and whether the table is the
// inverse, so a cut that they fit is taken before one that they do not.
func listsOfCells(text string, k int) ([]list, error) {
	var lists []list
	numbers, firstErr := gridOf(splitWords(text), integer)
	if firstErr == nil {
		lists, firstErr = numbers.lists(k)
	}
	if firstErr == nil && !numbers.misheaded {
		return lists, nil
	}
	for _, delimiter := range delimiters {
		// The tab stands for a single column too, whose cells may hold commas.
		if !strings.ContainsRune(text, delimiter) && delimiter != '\t' {
			continue
		}
		rows, err := splitCSV(text, delimiter)
		if err != nil {
			continue
		}
		for _, l := range locales {
			cells, err := gridOf(rows, func(cell string) (int, bool) { return l.integer(bare(cell)) })
			if cells.misheaded && firstErr == nil {
				continue
			}
			var found []list
			if err == nil {
				found, err = cells.lists(k)
			}
			if err == nil {
				return found, nil
			}
			if firstErr != nil && numbers.misheaded && delimiter == ';' && l.decimal == "," {
				firstErr = err // the first cut went through the decimal commas
			}
		}
	}
	return lists, firstErr
}

func listsIn(rows []row, parse func(string) (int, bool), k int) ([]list, error) {
	numbers, err := gridOf(rows, parse)
	if err != nil {
		return nil, err
	}
	return numbers.lists(k)
}

func listsOfDesigns(text string) ([]list, error) {
	designs, err := parseDesigns(text)
	if err != nil {
		return nil, err
	}
	var lists []list
	for _, d := range designs {
		interleaved, ok := system.Turbo(d.Design, system.Plain)
		if !ok {
			return nil, bad.Inputf("the file holds a design of system %s; "+
				"only that of a plain turbo code can stand for its interleaver", d.Design.System())
		}
		lists = append(lists, list{d.Design.ID(), interleaved.Permutation()})
	}
	return lists, nil
}

var (
	blockComment = regexp.MustCompile(`(?s)/\*.*?\*/`)
	// MATLAB and Octave break a long row with such lines.
	columnsLine = regexp.MustCompile(`^\s*Columns? \d+( (through|and) \d+)?:?\s*$`)
	// A statement such as pi[3] = 19 is a row of index and value.
	elementLine = regexp.MustCompile(`^\s*[\pL_]\w*\s*[\[(]\s*(\d+)\s*[\])]\s*<?=\s*(\d+)\s*;?\s*$`)
)

// stripComments blanks the comments of the usual languages, and keeps the
// lines where they are.
func stripComments(text string) string {
	text = blockComment.ReplaceAllStringFunc(text, func(comment string) string {
		return " " + strings.Repeat("\n", strings.Count(comment, "\n"))
	})
	var out strings.Builder
	for line := range strings.SplitSeq(text, "\n") {
		line = withoutComment(line)
		switch {
		case strings.Contains(line, "Column") && columnsLine.MatchString(line):
			line = ""
		case strings.Contains(line, "="):
			line = elementLine.ReplaceAllString(line, "$1 $2")
		}
		out.WriteString(line)
		out.WriteByte('\n')
	}
	return out.String()
}

var (
	arrows = strings.NewReplacer("->", " ", "=>", " ", "\u2192", " ", ":", " ", "=", " ", `\hline`, " ")
	// A heading such as pi(i) is one word.
	argument = regexp.MustCompile(`([\pL_])[(\[]\pL[)\]]`)
)

// splitWords cuts text into rows at every separator there is.
func splitWords(text string) []row {
	var rows []row
	line := 0
	for content := range strings.Lines(arrows.Replace(text)) {
		line++
		if strings.ContainsAny(content, "([") {
			content = argument.ReplaceAllString(content, "$1")
		}
		if cells := Words(content); strings.Trim(strings.Join(cells, ""), "-+") != "" {
			rows = append(rows, row{line, cells})
		}
	}
	return rows
}

// assignment matches source code or JSON that gives a name to a list, as in
// `const int pi[40] = {`, `pi = np.array([` or `"pi": [`.
var assignment = regexp.MustCompile(`([\pL_][\w.]*)"?\s*(?:\[[^\]\n]*\]\s*)*(?::=|=|:|<-)\s*` +
	`(?:\[\d*\]\w+|[\w.:]*\(?)\s*[\[{(]([-+\d\s.,;\[\]{}()xXa-fA-FuUlL]*)[\]})]`)

var tableName = regexp.MustCompile(`(?i)interleav|perm|(^|_)pi($|_)`)

// assignedLists returns the permutations that text assigns to names, or nothing
// if it assigns no list that is long enough for one. Lists with a name such as
// pi rule out the others, which may be S or the order of the sent bits.
func assignedLists(text string, k int) (lists []list, err error) {
	if !strings.ContainsAny(text, "[{(") {
		return nil, nil
	}
	assigned := slices.DeleteFunc(assignment.FindAllStringSubmatch(text, -1), func(m []string) bool {
		return len(Words(m[2])) < design.MinK
	})
	isTable := func(m []string) bool { return tableName.MatchString(m[1]) }
	onlyTables := slices.ContainsFunc(assigned, isTable)
	for _, m := range assigned {
		if onlyTables && !isTable(m) {
			continue
		}
		found, listErr := listsIn(splitWords(m[2]), integer, k)
		if listErr != nil {
			err = cmp.Or(err, bad.Inputf("in the list %s: %w", m[1], listErr))
		}
		for _, l := range found {
			lists = append(lists, list{m[1], l.values})
		}
	}
	if err != nil && (onlyTables || lists == nil) {
		return nil, err
	}
	return lists, nil
}
