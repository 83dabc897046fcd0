package term

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/arpsearch/arpsearch/internal/exchange/formats"
)

// number matches a number, one with a bound's sign before it, or a gap.
var number = regexp.MustCompile(`^(-?|([<>]=?)?[+-]?\d+(\.\d+)?(e[+-]\d+)?)$`)

// mask matches digits that are more likely a puncturing mask than a number.
var mask = regexp.MustCompile(`^(0[01]+|[01]*1[01]*1[01]{6,})$`)

// Plain returns text on one line, without the control characters that would
// command a terminal.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// csvText keeps a spreadsheet from running a cell as a formula.
func csvText(text string) string {
	if number.MatchString(text) {
		return text
	}
	return formats.CSVText(text)
}

var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "`", "\\`", "[", `\[`, "]", `\]`, "~", `\~`, "$", `\$`,
	"&", "&amp;", "<=", "<=", ">=", ">=", "<", "&lt;", ">", "&gt;")

func markdownText(text string) string { return markdownEscapes.Replace(Plain(text)) }

// Brackets and stars are wrapped because a row's \\ would take them as its own.
var latexEscapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`, "{", `\{`, "}", `\}`,
	"~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "|", `\textbar{}`, "[", "{[}", "]", "{]}", "*", "{*}",
	"<=", `$\le$`, ">=", `$\ge$`, "<", `\textless{}`, ">", `\textgreater{}`)

func latexText(text string) string { return latexEscapes.Replace(Plain(text)) }
