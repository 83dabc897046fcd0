package formats

import (
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// row is a line of a file that holds something, cut into cells.
type row struct {
	line  int
	cells []string
}

// delimiters are those of the files that are called CSV.
var delimiters = []rune{',', ';', '\t', '|'}

// splitCSV returns all the rows of csvRows.
func splitCSV(text string, delimiter rune) (rows []row, err error) {
	for r, err := range csvRows(text, delimiter) {
		if err != nil {
			return nil, err
		}
		rows = append(rows, r)
	}
	return rows, nil
}

// csvRows cuts text into rows, leaves out the empty ones, and trims the cells.
// It ends with the first error.
func csvRows(text string, delimiter rune) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = delimiter, -1, true
		reader.TrimLeadingSpace = delimiter != '\t'
		for {
			cells, err := reader.Read()
			if err != nil {
				if !errors.Is(err, io.EOF) {
					yield(row{}, bad.Inputf("%w", err))
				}
				return
			}
			for i, cell := range cells {
				cells[i] = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
			}
			line, _ := reader.FieldPos(0)
			filled := slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
			if filled && !yield(row{line, cells}, nil) {
				return
			}
		}
	}
}

// bare strips a number's cell of the marks that make a spreadsheet keep it as
// text: '0111 and ="0111".
func bare(cell string) string {
	return strings.Trim(strings.TrimPrefix(typography.Replace(cell), `="`), quotes)
}

// key reduces a heading to its lower-case letters and digits.
func key(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

// CSVText returns a CSV cell that a spreadsheet shows as text and never runs as
// a formula: it puts an apostrophe before a leading =, +, - or @.
func CSVText(text string) string {
	if needsApostrophe(text) {
		return "'" + text
	}
	return text
}

// FromCSVText undoes CSVText.
func FromCSVText(cell string) string {
	if text, marked := strings.CutPrefix(cell, "'"); marked && needsApostrophe(text) {
		return text
	}
	return cell
}

func needsApostrophe(text string) bool {
	rest := strings.TrimLeft(text, "' ")
	return rest != "" && strings.ContainsAny(rest[:1], "=+-@\t\r\n")
}

// sheetError is what a spreadsheet writes for a formula that failed, or for a
// number in too narrow a column. Other languages have words of their own, as in
// #WERT! and #¡VALOR!, which only the end of the cell tells from a comment.
const sheetError = `(#(DIV/0!|N/[AD]\b|NV\b|NAME\?|NULL!|NUM!|REF!|VALUE!)` +
	`|#[¡¿]?\p{Lu}[\p{Lu}/0.]*[!?]([,;\t|"]|$)|#{3,}[,;\t|])`

var failedCell = regexp.MustCompile(`^` + sheetError)

// startsWithSheetError reports whether the # that opens text starts a failed
// cell of a spreadsheet, and so no comment.
func startsWithSheetError(text string) bool { return failedCell.MatchString(text) }

var loneBracket = regexp.MustCompile(`\(\s*\d+(\.\d*)?([eE][-+]?\d+)?\s*\)`)

// CheckBrackets refuses a list in which one number has round brackets of its
// own, since spreadsheets write a negative number so.
func CheckBrackets(list string) error {
	if !strings.Contains(list, "(") {
		return nil
	}
	if cell := loneBracket.FindString(list); cell != "" && len(Words(list)) > 1 {
		return bad.Inputf("%q may be a negative number, as spreadsheets write one; use a minus sign, or no brackets",
			clip(cell))
	}
	return nil
}
