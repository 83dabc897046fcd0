package formats

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// typography undoes what word processors, PDFs and spreadsheets do to numbers.
var typography = strings.NewReplacer(
	"\u2212", "-", "\u2013", "-", "\u200b", "", "\u200e", "", "\u2026", "...", "\u2044", "/")

const quotes = "\"'`\u2018\u2019\u201c\u201d"

// ParseInts reads a list of integers as papers print it, such as
// "(0, 73, 99, 24)" or "S = [0 73 -1 24]".
func ParseInts(text string) ([]int, error) {
	list := text
	if _, after, named := strings.Cut(text, "="); named {
		list = after
	}
	if err := CheckBrackets(list); err != nil {
		return nil, err
	}
	var values []int
	for _, word := range Words(strings.TrimRight(typography.Replace(list), ". ")) {
		v, ok := integer(word)
		if !ok {
			return nil, bad.Inputf("%q in %q is not a whole number; write a list such as 0,73,99,24",
				clip(word), clip(text))
		}
		values = append(values, v)
	}
	if values == nil {
		return nil, bad.Inputf("%q holds no number; write a list such as 0,73,99,24", clip(text))
	}
	return values, nil
}

// Words splits text at everything that can stand between the entries of a list.
func Words(text string) []string { return strings.FieldsFunc(text, separates) }

func separates(r rune) bool {
	return (r < '0' || r > '9') && (unicode.IsSpace(r) || strings.ContainsRune(`,;|&\()[]{}`+quotes, r))
}

// integer reads a whole number as programs print it: 12, 12.0, 1.2000000e+01,
// 12u or 0x0c.
func integer(word string) (int, bool) {
	if v, err := strconv.ParseInt(strings.TrimRight(word, "uUlL"), 10, 32); err == nil {
		return int(v), true
	}
	if digits, hex := strings.CutPrefix(strings.ToLower(word), "0x"); hex {
		v, err := strconv.ParseUint(strings.TrimRight(digits, "ul"), 16, 31)
		return int(v), err == nil
	}
	f, err := strconv.ParseFloat(word, 64)
	if err != nil {
		return 0, false
	}
	return whole(f)
}

func whole(f float64) (int, bool) {
	if f != math.Trunc(f) || math.Abs(f) > math.MaxInt32 {
		return 0, false
	}
	return int(f), true
}

// locale is a way to write the numbers in the cells of a spreadsheet.
type locale struct {
	grouped *regexp.Regexp // digits in groups of thousands
	decimal string
}

var locales = []locale{
	{regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([,'’\p{Zs}]\d{2,3})*[,'’\p{Zs}]\d{3}(\.0*)?$`), "."},
	{regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([.'’\p{Zs}]\d{3})+(,0*)?$`), ","},
}

func (l locale) integer(cell string) (int, bool) {
	if len(cell) > 4 && l.grouped.MatchString(cell) {
		cell, _, _ = strings.Cut(cell, l.decimal)
		cell = strings.Map(func(r rune) rune {
			if r == '-' || unicode.IsDigit(r) {
				return r
			}
			return -1
		}, cell)
	}
	if l.decimal == "," && strings.Contains(cell, ".") {
		return 0, false
	}
	return integer(strings.Replace(cell, l.decimal, ".", 1))
}

// cellInteger reads a cell that must hold a whole number. "1,504" and "1.504"
// are both 1504, as neither is whole otherwise; "8.000" is 8000 too, where 8
// would be below least.
func cellInteger(cell string, least int) (int, error) {
	var readings []int
	for _, l := range locales {
		if v, ok := l.integer(cell); ok {
			readings = append(readings, v)
		}
	}
	switch {
	case len(readings) == 0:
		return 0, bad.Inputf("%q is not a whole number", clip(cell))
	case len(readings) == 1 || readings[0] == readings[1]:
		return readings[0], nil
	}
	low, high := min(readings[0], readings[1]), max(readings[0], readings[1])
	if low < least {
		return high, nil
	}
	return 0, bad.Inputf("%q may be %d or %d; write it without separators", clip(cell), low, high)
}
