package term

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// latexSymbols has the characters that pdflatex does not print as they stand. Brackets and stars are
// wrapped because a row's \\ would take them as its own.
var latexSymbols = map[rune]string{
	'\\': `\textbackslash{}`, '&': `\&`, '%': `\%`, '$': `\char36{}`, '#': `\#`, '_': `\_`, '{': `\{`, '}': `\}`,
	'~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '|': `\textbar{}`, '[': "{[}", ']': "{]}", '*': "{*}",
	'<': `\textless{}`, '>': `\textgreater{}`, '`': "{`}",
	'≤': `$\le$`, '≥': `$\ge$`, '≈': `$\approx$`, '≠': `$\ne$`, '±': `$\pm$`, '×': `$\times$`, '·': `$\cdot$`,
	'−': "$-$", '→': `$\to$`, '∞': `$\infty$`, '°': `$^\circ$`, '²': "$^2$", '³': "$^3$", 'µ': `$\mu$`,
	'–': "{--}", '—': "{---}", '‘': "{`}", '’': "'", '“': "{``}", '”': "''", '…': "...", '\u00a0': "~",
	'ß': `\ss{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'œ': `\oe{}`, 'Œ': `\OE{}`,
	'ø': `\o{}`, 'Ø': `\O{}`, 'ł': `\l{}`, 'Ł': `\L{}`,
	'Γ': `$\Gamma$`, 'Δ': `$\Delta$`, 'Θ': `$\Theta$`, 'Λ': `$\Lambda$`, 'Ξ': `$\Xi$`, 'Π': `$\Pi$`,
	'Σ': `$\Sigma$`, 'Φ': `$\Phi$`, 'Ψ': `$\Psi$`, 'Ω': `$\Omega$`, 'ϕ': `$\phi$`,
}

// greek is the letters from α to ω in the order of Unicode.
var greek = strings.Fields(`\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o
	\pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega`)

// latexAccents has the command for each combining mark.
var latexAccents = map[rune]string{
	'\u0300': "\\`", '\u0301': `\'`, '\u0302': `\^`, '\u0303': `\~`, '\u0304': `\=`, '\u0306': `\u`, '\u0307': `\.`,
	'\u0308': `\"`, '\u030a': `\r`, '\u030b': `\H`, '\u030c': `\v`, '\u0327': `\c`,
}

// glyph returns the LaTeX of a character, and at least its width in ems of Computer Modern.
// A character that the font lacks is shown by its code point.
func glyph(r rune) (source string, ems float64) {
	if symbol, found := latexSymbols[r]; found && r > unicode.MaxASCII {
		return symbol, 1.2
	} else if found {
		return symbol, asciiWidth(r)
	}
	parts := []rune(norm.NFD.String(string(r)))
	switch {
	case r <= unicode.MaxASCII:
		return string(r), asciiWidth(r)
	case r >= 'α' && r <= 'ω':
		return "$" + greek[r-'α'] + "$", 0.7
	case len(parts) == 2 && parts[0] <= unicode.MaxASCII && unicode.IsLetter(parts[0]) && latexAccents[parts[1]] != "":
		return fmt.Sprintf("%s{%c}", latexAccents[parts[1]], parts[0]), max(asciiWidth(parts[0]), 0.75)
	}
	code := fmt.Sprintf("%U", r)
	return "{[}" + code + "{]}", emsOf("[" + code + "]")
}

func asciiWidth(r rune) float64 {
	switch {
	case strings.ContainsRune(" il,;'`|[]", r):
		return 0.34
	case strings.ContainsRune("()-fjrstI.:!", r): // the last three widen a space that follows
		return 0.41
	case unicode.IsDigit(r) || strings.ContainsRune("/*acegz", r):
		return 0.5
	case strings.ContainsRune("MW", r):
		return 1.03
	case unicode.IsLower(r) && r != 'm' && r != 'w':
		return 0.56
	}
	return 0.84
}

// emsOf returns at least the width of a line of text.
func emsOf(text string) (sum float64) {
	for _, r := range text {
		_, ems := glyph(r)
		sum += ems
	}
	return sum
}

var relations = strings.NewReplacer("<=", "≤", ">=", "≥")

// typeset returns text on one line, with the characters in which it will be printed.
func typeset(text string) string { return relations.Replace(norm.NFC.String(Plain(text))) }

// latexText escapes what typeset returned.
func latexText(text string) string {
	var b strings.Builder
	last := rune(0)
	for _, r := range text {
		if r == '-' && last == '-' {
			b.WriteString("{}") // or the two hyphens of a flag would become a dash
		}
		source, _ := glyph(r)
		b.WriteString(source)
		last = r
	}
	return b.String()
}

// linesOf breaks text into lines of at most so many ems, at spaces where it can.
func linesOf(text string, ems float64) (lines []string) {
	for emsOf(text) > ems+slack {
		end, used := 0, 0.0
		for i, r := range text {
			_, width := glyph(r)
			if used += width; used > ems+slack && i > 0 {
				end = i
				break
			}
		}
		if end == 0 {
			break
		}
		if space := strings.LastIndexByte(text[:end+1], ' '); space > 0 {
			end = space
		}
		lines, text = append(lines, text[:end]), strings.TrimLeft(text[end:], " ")
	}
	return append(lines, text)
}
