package formats

import (
	"regexp"
	"strconv"
	"strings"
)

// jsonToken matches a key, a string, a number, a comment, a Markdown fence or a
// comma before a closing bracket.
var jsonToken = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"(?:\s*:)?|-?\d[\d.eE+-]*` +
	`|(?://|#|` + "```" + `)[^\n]*|/\*(?s:.*?)\*/|,\s*[\]}]`)

// standardJSON rewrites what people and other programs put in a design file to
// the JSON that package design reads: it drops comments and trailing commas, and
// spells 48.0 and "48" as 48. Lines stay where they are.
func standardJSON(text string) string {
	var field string
	return jsonToken.ReplaceAllStringFunc(text, func(token string) string {
		switch {
		case token[0] == ',':
			return token[1:]
		case strings.Contains("/#`", token[:1]):
			return strings.Repeat("\n", strings.Count(token, "\n"))
		case strings.HasSuffix(token, ":"):
			field = key(token)
			return token
		}
		switch field {
		case "system", "termination", "type":
			return strings.ToLower(strings.ReplaceAll(token, " ", ""))
		case "format", "k", "n", "p", "s", "table", "rv", "position",
			"start", "grid", "t", "stuffunsent", "stuffsent", "punctured":
			if v, ok := integer(strings.Trim(token, `" `)); ok {
				return strconv.Itoa(v)
			}
		}
		return token
	})
}
