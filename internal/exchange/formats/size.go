package formats

import (
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// mostEntries is the size of the largest table with all the series beside its index.
const mostEntries = (mostSeries + 1) * design.MaxK

// checkSize refuses at once a text that is far too long for the largest table.
func checkSize(text string) error {
	const mostLines = 2 * design.MaxK
	entries, lines := 0, 0
	for line := range strings.Lines(text) {
		before := entries
		for range strings.FieldsFuncSeq(line, separates) {
			entries++
		}
		if entries > before {
			lines++
		}
	}
	if entries > mostEntries || lines > mostLines {
		return bad.Inputf("the file has %d entries on %d lines; K must be %d to %d",
			entries, lines, design.MinK, design.MaxK)
	}
	return nil
}

// checkLists refuses at once a line or a JSON list that is far too long for the
// largest table, before each of its entries costs time and memory.
func checkLists(text string) error {
	isJSON := jsonStart.MatchString(text)
	line, entries := 1, 1
	for i := range len(text) {
		switch text[i] {
		case ',', ';', '|', '\t':
			if !isJSON || text[i] == ',' {
				entries++
			}
		case ' ':
			if !isJSON && i > 0 && '0' <= text[i-1] && text[i-1] <= '9' {
				entries++
			}
		case '[', '{':
			entries = 1
		case '\n':
			line++
			if !isJSON {
				entries = 1
			}
		}
		if entries > 2*design.MaxK+mostSeries { // a decimal comma counts each twice
			return bad.Inputf("line %d: a list has over %d entries; K must be %d to %d",
				line, design.MaxK, design.MinK, design.MaxK)
		}
	}
	return nil
}
