package term

import (
	"regexp"
	"strings"
	"unicode"
)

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

var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "`", "\\`", "[", `\[`, "]", `\]`, "~", `\~`, "$", `\$`,
	"&", "&amp;", "<=", "<=", ">=", ">=", "<", "&lt;", ">", "&gt;")

func markdownText(text string) string { return markdownEscapes.Replace(Plain(text)) }
