package formats

import (
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/spelling"
	"github.com/arpsearch/arpsearch/internal/system"
)

// DesignColumns heads a CSV table from which ReadDesigns gets back every design.
var DesignColumns = []string{"id", "system", "k", "n", "rate", "q", "p", "s", "x", "parity",
	"parity2", "feedback", "feedforward", "termination", "design"}

// DesignCells returns the cells of a valid design under DesignColumns. The
// last holds the design file where the others cannot express the design.
func DesignCells(d design.Design) []string {
	k, n := d.Size()
	cells := map[string]string{"id": d.ID(), "system": string(d.System()), "k": strconv.Itoa(k),
		"n": strconv.Itoa(n), "rate": design.RateOf(d).String()}
	if own := system.Of(d).Cells(); own != nil {
		maps.Copy(cells, own)
	} else {
		file, _ := json.Marshal(d) // only an invalid design fails
		cells["design"] = string(file)
	}
	ordered := make([]string, len(DesignColumns))
	for i, column := range DesignColumns {
		ordered[i] = CSVText(cells[column])
	}
	return ordered
}

// Join prints values with a separator between them.
func Join[T any](values []T, separator string) string { return spelling.Join(values, separator) }

// fieldNames gives the field that each heading stands for, by its key.
var fieldNames = byKey(map[string]string{
	"id": "", "system": "", "design": "", "q": "", "p": "", "f1": "", "f2": "", "w": "wmask maskw",
	"parity": "paritymasks", "parity2": "", "y2": "", "w2": "", "y1": "", "y3": "", "y4": "", "y5": "", "y6": "",
	"k":           "kbits blocksize blocklength framesize infobits informationbits",
	"n":           "nbits codedbits",
	"rate":        "r coderate codingrate",
	"s":           "si shifts svector svalues s0sq1",
	"table":       "permutation pi",
	"x":           "xmask maskx systematic systematicmask datamask",
	"y":           "ymask masky paritymask",
	"feedback":    "",
	"feedforward": "",
	"termination": "",
	"name":        "label",
	"note":        "notes comment comments",
})

// byKey turns the other names of each field into the field of each name.
func byKey(otherNames map[string]string) map[string]string {
	names := map[string]string{}
	for field, others := range otherNames {
		for name := range strings.FieldsSeq(field + " " + others) {
			names[name] = field
		}
	}
	return names
}

// shiftColumn matches the key of a column for one entry of S, such as S(3).
var shiftColumn = regexp.MustCompile(`^s\d+$`)

func fieldOf(heading string) string {
	if shiftColumn.MatchString(key(heading)) {
		return key(heading)
	}
	if field := fieldNames[key(heading)]; field != "" {
		return field
	}
	before, _, _ := strings.Cut(heading, " (") // a unit, as in "K (bits)"
	return fieldNames[key(before)]
}

// table is a sheet with a design in each row.
type table struct {
	header []string
	fields []string // of each column; "" for one that is ignored
	// rows are cut as they are read, so that a bad one is refused at once.
	rows iter.Seq2[row, error]
}

// findTable looks for the header among the first rows, with each delimiter.
func findTable(text string) (table, bool) {
	const (
		mostTitleLines = 100
		longestHeader  = 1 << 16 // in bytes; S in 256 columns takes a few thousand
	)
	offset, line := 0, 0
	for content := range strings.Lines(text) {
		if line == mostTitleLines || len(content) > longestHeader {
			break
		}
		for _, delimiter := range append(slices.Clip(delimiters), ' ') {
			first, err := splitCSV(strings.TrimLeft(content, "#%"), delimiter)
			if err != nil || len(first) == 0 {
				continue
			}
			t := table{header: first[0].cells}
			for _, heading := range t.header {
				t.fields = append(t.fields, fieldOf(heading))
			}
			// With spaces, a sentence in a title could pass for a header.
			if !t.headsDesigns() || delimiter == ' ' && slices.Contains(t.fields, "") {
				continue
			}
			t.rows = csvRows(strings.Repeat("\n", line+1)+text[offset+len(content):], delimiter)
			return t, true
		}
		offset, line = offset+len(content), line+1
	}
	return table{}, false
}

func (t table) headsDesigns() bool {
	has := func(field string) bool { return slices.Contains(t.fields, field) }
	arp := has("p") && (has("s") || has("s0") || has("s1"))
	qpp := has("f1") && has("f2")
	return has("k") && (arp || qpp || has("design") || has("table") && has("x"))
}

func (t table) designs() ([]Named, error) {
	for i, field := range t.fields {
		if j := slices.Index(t.fields, field); field != "" && j < i {
			return nil, bad.Inputf("columns %d and %d (%q and %q) both give %s; keep one",
				j+1, i+1, t.header[j], t.header[i], field)
		}
	}
	var designs []Named
	for r, err := range t.rows {
		if err != nil {
			return nil, err
		}
		if t.isRemark(r) {
			continue
		}
		named, err := t.design(r)
		if err != nil {
			return nil, bad.Inputf("line %d: %w", r.line, err)
		}
		for i, warning := range named.Warnings {
			named.Warnings[i] = fmt.Sprintf("line %d: %s", r.line, warning)
		}
		designs = append(designs, named)
	}
	return designs, nil
}

// isRemark reports whether a row is a comment, a repeated header, a rule, a sum,
// or a subtitle or footer: words that leave K and the interleaver empty.
func (t table) isRemark(r row) bool {
	if slices.Equal(r.cells, t.header) || isRule(r.cells) {
		return true
	}
	marked := strings.HasPrefix(r.cells[0], "#") || strings.HasPrefix(r.cells[0], "%")
	if marked && t.fields[0] != "name" && t.fields[0] != "note" {
		return true
	}
	s := slices.Index(t.fields, "s")
	if key(r.cells[0]) == "total" && (s < 0 || s >= len(r.cells) || r.cells[s] == "") {
		return true
	}
	if len(r.cells) == 1 && strings.ContainsAny(r.cells[0][:1], "0123456789") {
		return false // a row that was cut off, or has another delimiter
	}
	for i, cell := range r.cells[:min(len(r.cells), len(t.fields))] {
		field := t.fields[i]
		defines := slices.Contains([]string{"k", "p", "s", "f1", "table", "design"}, field) ||
			shiftColumn.MatchString(field)
		if defines && strings.ContainsAny(bare(cell)[:min(1, len(bare(cell)))], "0123456789({[") {
			return false
		}
	}
	return true
}

// passedOver says why an ignored column seems meant to choose the code, if it does.
func (t table) passedOver(column int) string {
	heading := t.header[column]
	if slices.Contains([]string{"precoder", "rho", "phi", "ratematching", "rv"}, key(heading)) {
		return fmt.Sprintf("column %q has no effect; put such a code's design file in the column design", heading)
	}
	for _, field := range []string{"termination", "feedback", "feedforward"} {
		if spelling.Resembles(key(heading), field) && !slices.Contains(t.fields, field) {
			return fmt.Sprintf("column %q has no effect; head it %s, or give it a name less like that", heading, field)
		}
	}
	return ""
}

var maskLike = regexp.MustCompile(`^[01][01 /]{3,}$`)

func (t table) design(r row) (Named, error) {
	cells, byLayer := record{}, map[int]string{}
	var shifts, unread []string
	passedOver := ""
	width := len(t.header)
	for width > 1 && t.header[width-1] == "" {
		width--
	}
	for i, cell := range r.cells {
		if cell == "" {
			continue
		}
		field := t.fields[min(i, width-1)]
		switch {
		case shiftColumn.MatchString(field) && i < width:
			shift, err := cellInteger(bare(cell), math.MinInt)
			if err != nil {
				return Named{}, bad.Inputf("%s: %w", t.header[i], err)
			}
			layer, _ := strconv.Atoi(field[1:])
			byLayer[layer] = strconv.Itoa(shift)
		case field == "s": // as the last column it may spill over, unquoted
			shifts = append(shifts, bare(cell))
		case i >= len(t.header):
			return Named{}, bad.Inputf("the row has %d cells under %d headings; "+
				"put a list such as S in quotes, or write it with spaces", len(r.cells), width)
		case i >= width:
		case field == "name" || field == "note" || field == "design":
			cells[field] = FromCSVText(cell)
		case field != "":
			cells[field] = bare(cell)
		case t.passedOver(i) != "":
			passedOver = t.passedOver(i)
		case maskLike.MatchString(bare(cell)):
			unread = append(unread, t.header[i])
		}
	}
	if passedOver != "" && !strings.HasPrefix(cells["design"], "{") {
		return Named{}, bad.Inputf("%s", passedOver)
	}
	layers := slices.Sorted(maps.Keys(byLayer))
	for i, layer := range layers {
		if layer != min(layers[0], 1)+i {
			return Named{}, bad.Inputf("S has no entry before S(%d)", layer)
		}
		shifts = append(shifts, byLayer[layer])
	}
	cells["s"] = strings.Join(shifts, " ")
	for _, field := range []string{"y", "y1", "parity"} {
		if at := slices.Index(t.fields, field); at >= len(r.cells) && cells["design"] == "" {
			return Named{}, bad.Inputf("the row ends before its column %q", t.header[at])
		}
	}
	named, err := cells.named()
	if len(unread) > 0 && !cells.hasMasks() {
		named.Warnings = append(named.Warnings, fmt.Sprintf("column %q looks like a mask but was not read; "+
			"masks are headed x, y and w", unread[0]))
	}
	return named, err
}
