package formats

import (
	"bufio"
	"bytes"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

// Lines returns a scanner of text in the encodings and line ends that Text knows, for lines
// of up to longest bytes. It never waits for input beyond the line that it returns.
func Lines(from *bufio.Reader, longest int) *bufio.Scanner {
	var text io.Reader = from
	// Only a wide encoding starts with such a byte, and then there are four to look at.
	if start, _ := from.Peek(2); bytes.IndexByte(start, 0) >= 0 || len(start) > 0 && start[0] >= 0xfe {
		start, _ = from.Peek(4)
		if e := encodingOf(start); e != encoding.Nop && e != charmap.Windows1252 {
			text = e.NewDecoder().Reader(from)
		}
	}
	lines := bufio.NewScanner(text)
	lines.Split(anyLineEnd())
	lines.Buffer(nil, longest)
	return lines
}

// anyLineEnd splits at LF, CR LF or CR, without waiting for what follows a CR.
func anyLineEnd() bufio.SplitFunc {
	afterCR := false
	return func(data []byte, atEOF bool) (advance int, line []byte, err error) {
		start := 0
		if afterCR && len(data) > 0 && data[0] == '\n' {
			start = 1
		}
		if length := bytes.IndexAny(data[start:], "\r\n"); length >= 0 {
			end := start + length
			afterCR = data[end] == '\r'
			return end + 1, data[start:end], nil
		}
		if atEOF && len(data) > start {
			return len(data), data[start:], nil
		}
		return 0, nil, nil
	}
}

// Content returns a line of Lines in plain characters, and without its comment.
func Content(line string) string {
	if strings.ContainsFunc(line, func(r rune) bool { return r > '~' || r == '\x1a' }) {
		line = typography.Replace(lineEnds.Replace(strings.ToValidUTF8(line, " ")))
	}
	return withoutComment(line)
}

// withoutComment cuts a line at #, % or //, and at MATLAB's mark of a continued line.
// A % straight after a digit is a percentage, and stays to be refused.
func withoutComment(line string) string {
	if at := strings.IndexAny(line, "#%"); at >= 0 {
		percent := at > 0 && line[at] == '%' && '0' <= line[at-1] && line[at-1] <= '9'
		quoted := strings.Count(line[:at], `"`)%2 == 1
		if !percent && !quoted && !startsWithSheetError(line[at:]) {
			line = line[:at]
		}
	}
	line, _, _ = strings.Cut(line, "//")
	return strings.TrimSuffix(strings.TrimRight(line, " "), "...")
}
