package compat

import (
	"regexp"
	"strconv"
	"strings"
)

// incidentals differ between equal runs. The first group of each is kept.
var incidentals = []*regexp.Regexp{
	regexp.MustCompile(`("(?:seconds|version|run|sum)": ?)(?:"[^"]*"|[-+.e\d]+)`),
	regexp.MustCompile(`(seed \d+, version ).*`),
	regexp.MustCompile(`(--job-name=arpsearch-)\w+`),
	// The speed follows the BER and the iterations, in a column as wide as it needs.
	regexp.MustCompile(`(iter ) +Mb/s`),
	regexp.MustCompile(`(?m)(e[-+]\d\d[ |]+\d+\.\d\d [|]?) +\d+(?:\.\d+)?( \|)?$`),
	regexp.MustCompile(`(?m)(\|\|) +[\d.]+ \| \d\dh\d\d'\d\d$`), // AFF3CT's speed and time
}

var (
	timedCSV = regexp.MustCompile(`(?s),(seconds|Mb/s)\n.*`)
	lastCell = regexp.MustCompile(`(?m),[-+.e\d]+$`)
)

// longFloat has digits that math.Exp and math.Log may give otherwise on another CPU.
var longFloat = regexp.MustCompile(`\d+\.\d{7,}(?:e[-+]?\d+)?`)

// masked returns what repeats of a text printed in dir: no times, versions or
// paths, and six digits of each float.
func masked(text, dir string) string {
	text = strings.ReplaceAll(text, dir, "$DIR")
	text = timedCSV.ReplaceAllStringFunc(text, func(table string) string {
		return lastCell.ReplaceAllString(table, ",*")
	})
	for _, pattern := range incidentals {
		text = pattern.ReplaceAllString(text, "${1}*")
	}
	return rounded(text)
}

func rounded(text string) string {
	return longFloat.ReplaceAllStringFunc(text, func(digits string) string {
		number, _ := strconv.ParseFloat(digits, 64)
		return strconv.FormatFloat(number, 'g', 6, 64)
	})
}
