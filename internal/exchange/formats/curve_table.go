package formats

import (
	"cmp"
	"html"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/sim"
)

// curveFields gives the field that each heading of a table of error rates stands for, by its key.
var curveFields = byKey(map[string]string{
	"ebn0":       "ebn0db ebno ebnodb ebn0indb",
	"esn0":       "esn0db esno esnodb",
	"snr":        "snrdb",
	"bler":       "fer wer per blockerrorrate frameerrorrate worderrorrate packeterrorrate",
	"ber":        "biterrorrate",
	"frames":     "fra blocks numblocks",
	"errors":     "fe blockerrors frameerrors",
	"biterrors":  "be",
	"undetected": "undetectederrors",
	"low":        "blerlow 95low",
	"high":       "blerhigh 95high",
	"name":       "label code curve",
	"design":     "", "settings": "", "method": "", "iterations": "", "seconds": "",
})

var (
	// namedRate matches the heading of one curve among several, as in "BLER (LTE)".
	namedRate = regexp.MustCompile(`(?i)^(.*[\s_(:-])?(bler|fer|ber)([\s_():-].*)?$`)
	// curveLabel matches what AFF3CT's files, and ours in that format, say of a curve.
	curveLabel = regexp.MustCompile(`^(?:#\s+\*\* )?(title|Name|Design|Settings)\s*=\s*(.*?)\s*$`)
	// curveTitle and curveSettings match the lines above and below the table that simulate prints.
	curveTitle    = regexp.MustCompile(`^(?:### )?(?:(.*)  )?([0-9a-f]{16})  K=\d+  N=`)
	curveSettings = regexp.MustCompile(`^(?:- )?(\w+ on (?:AWGN|Rayleigh fading), .*?)(\.?)$`)
	markdownMark  = regexp.MustCompile(`\\([[:punct:]])`)
	// colourCode matches what AFF3CT puts around the text that it prints to a terminal.
	colourCode = regexp.MustCompile("\x1b\\[[0-9;]*m")
	wideGap    = regexp.MustCompile(`\s{2,}`)
	// wordWithUnit matches a heading between spaces, with any brackets that follow it.
	wordWithUnit = regexp.MustCompile(`\S+(\s+(\([^()]*\)|\[[^\[\]]*\]))*`)
	percentUnit  = regexp.MustCompile(`(?i)[\s_]*([(\[](in )?(%|percent)[)\]]|(\bin )?(%|percent)$)`)
)

// curveTable is the heading of a table of error rates.
type curveTable struct {
	splitter
	width  int
	column map[string]int
	// inPercent marks the columns of rates whose heading has that unit.
	inPercent map[int]bool
	// rates has one entry, or one for each curve that stands in columns of its own.
	rates []rateColumns
}

// rateColumns gives the columns of "bler" and "ber" of the curve with this name.
type rateColumns struct {
	name   string
	column map[string]int
}

// splitter is a way to cut a line into cells.
type splitter struct {
	split func(line string) []string
	// atSpaces says that an empty cell leaves no trace.
	atSpaces bool
}

// splitters cut at a delimiter, as in a printed table, or at any space.
func splitters() (all []splitter) {
	for _, delimiter := range delimiters {
		all = append(all, splitter{split: func(line string) []string {
			rows, _ := splitCSV(line, delimiter)
			if len(rows) == 0 {
				return nil
			}
			return rows[0].cells
		}})
	}
	words := func(line string) []string { return wordWithUnit.FindAllString(line, -1) }
	return append(all, splitter{printedCells, true}, splitter{words, true})
}

// printedCells cuts at wide gaps, and between numbers that are long enough to leave only a narrow one.
func printedCells(line string) (cells []string) {
	for _, cell := range wideGap.Split(strings.TrimSpace(line), -1) {
		words := strings.Fields(cell)
		if groupedCount.MatchString(cell) || slices.ContainsFunc(words, func(w string) bool { return !isFigure(w) }) {
			words = []string{cell}
		}
		cells = append(cells, words...)
	}
	return cells
}

// curveHeading reports whether a line has a column for the SNR, and so heads a table.
// The table is nil if it has no error rates.
func curveHeading(line string) (t *curveTable, isHeading bool, err error) {
	const longestHeading = 1 << 12
	if len(line) > longestHeading || !strings.ContainsAny(line, "nN") {
		return nil, false, nil
	}
	for _, s := range splitters() {
		cells := s.split(strings.TrimLeft(line, "#%/ "))
		t = &curveTable{splitter: s, width: len(cells), column: map[string]int{}, inPercent: map[int]bool{}}
		var twice error
		for i, heading := range cells {
			twice = cmp.Or(twice, t.add(i, heading))
		}
		_, ebn0 := t.column["ebn0"]
		_, esn0 := t.column["esn0"]
		_, snr := t.column["snr"]
		switch {
		case len(cells) < 2 || !ebn0 && !esn0 && !snr:
			continue
		case len(t.rates) == 0:
			return nil, true, nil
		case !ebn0 && slices.Contains(cells, "transmissions"):
			twice = bad.Inputf("this is a table of harq; its --format csv goes to 'plot harq'")
		case !ebn0:
			twice = bad.Inputf("the table has no column Eb/N0; if its SNR is that, in dB, head it so")
		}
		// Beside a BER alone, bare "errors" may as well be those of bits.
		_, hasBLER := t.rates[0].column["bler"]
		if at, counted := t.column["errors"]; counted && !hasBLER && key(cells[at]) == "errors" {
			delete(t.column, "errors")
		}
		return t, true, twice
	}
	return nil, false, nil
}

// add takes note of a column's heading.
func (t *curveTable) add(i int, heading string) error {
	inPercent := percentUnit.MatchString(heading)
	heading = percentUnit.ReplaceAllString(heading, "")
	field, name := curveFields[key(heading)], ""
	if parts := namedRate.FindStringSubmatch(heading); field == "" && parts != nil {
		field, name = curveFields[key(parts[2])], strings.Trim(parts[1]+parts[3], " _():-")
	}
	column := t.column
	if field == "bler" || field == "ber" {
		at := slices.IndexFunc(t.rates, func(r rateColumns) bool { return r.name == name })
		if at < 0 {
			at, t.rates = len(t.rates), append(t.rates, rateColumns{name, map[string]int{}})
		}
		column, t.inPercent[i] = t.rates[at].column, inPercent
	}
	if j, taken := column[field]; taken && field != "" {
		return bad.Inputf("columns %d and %d both give %q; keep one", j+1, i+1, clip(heading))
	}
	column[field] = i
	return nil
}

// curveSheet gathers the curves of a file, line by line.
type curveSheet struct {
	curves []sim.Curve
	// label is what the lines above the table say of its curve.
	label sim.Curve
	table *curveTable
	// printed says that the table is one of simulate, and note holds the start of its settings if they are wrapped.
	printed bool
	note    string
	// first is the first of the curves that the table gave.
	first int
	// fault is that of the last heading. It counts once a row follows: a title can look like a heading.
	fault error
}

func parseCurveTables(text, name string) ([]sim.Curve, error) {
	var s curveSheet
	for i, line := range strings.Split(colourCode.ReplaceAllString(text, ""), "\n") {
		if err := s.read(i+1, typography.Replace(line), name); err != nil {
			return nil, err
		}
	}
	switch {
	case len(s.curves) > 0:
		return s.curves, nil
	case s.table != nil:
		return nil, cmp.Or(s.fault, bad.Inputf("the table has no error rate above 0"))
	}
	return nil, bad.Inputf("%w", ErrNoCurves)
}

func (s *curveSheet) read(number int, line, name string) error {
	if s.readLabel(line) {
		return nil
	}
	if table, isHeading, err := curveHeading(line); isHeading {
		s.table, s.first, s.fault = table, len(s.curves), nil
		if err != nil {
			s.fault = bad.Inputf("line %d: %w", number, err)
		}
		return nil
	}
	if s.table == nil || strings.TrimSpace(Content(line)) == "" {
		return nil
	}
	if _, hasNames := s.table.column["name"]; !hasNames {
		line = Content(line)
	}
	cells := s.table.split(line)
	if !s.table.isRow(cells) {
		return nil
	}
	if s.fault != nil {
		return s.fault
	}
	if strings.Count(line, `"`)%2 == 1 {
		return bad.Inputf("line %d has an unmatched quotation mark; a name must stay on one line", number)
	}
	if err := s.addRow(cells, name); err != nil {
		return bad.Inputf("line %d: %w", number, err)
	}
	return nil
}

// readLabel reports whether a line describes a curve.
func (s *curveSheet) readLabel(line string) bool {
	if parts := curveLabel.FindStringSubmatch(line); parts != nil {
		text, err := strconv.Unquote(parts[2])
		if err != nil {
			text = parts[2]
		}
		switch parts[1] {
		case "Design":
			s.label.Design = text
		case "Settings":
			s.label.Remark = text
		default:
			s.label.Name = text
		}
		return true
	}
	if parts := curveTitle.FindStringSubmatch(line); parts != nil {
		s.label, s.table, s.printed = sim.Curve{Name: parts[1], Design: parts[2]}, nil, true
		if strings.HasPrefix(line, "###") {
			s.label.Name = html.UnescapeString(markdownMark.ReplaceAllString(parts[1], "$1"))
		}
		return true
	}
	return s.printed && s.readSettings(line)
}

// readSettings reports whether a line is of the settings that end a table of simulate. Other tables may follow.
func (s *curveSheet) readSettings(line string) bool {
	line = strings.TrimSpace(s.note + " " + strings.TrimSpace(line))
	parts := curveSettings.FindStringSubmatch(line)
	switch {
	case parts == nil:
		return false
	case parts[2] == "":
		s.note = line
		return true
	}
	for i := s.first; s.table != nil && i < len(s.curves); i++ {
		s.curves[i].Remark = parts[1]
	}
	s.table, s.printed, s.note = nil, false, ""
	return true
}

// isRow tells a point, even a faulty one, from a note, a rule or a line of units.
func (t *curveTable) isRow(cells []string) bool {
	numeric := func(i int) bool { return i < len(cells) && isFigure(cells[i]) }
	snr, hasEbN0 := t.column["ebn0"]
	return hasEbN0 && numeric(snr) || slices.ContainsFunc(t.rates, func(r rateColumns) bool {
		for _, i := range r.column {
			if numeric(i) && len(cells) <= t.width {
				return true
			}
		}
		return false
	})
}

// addRow adds the point that a row has for each curve.
func (s *curveSheet) addRow(cells []string, name string) error {
	t := s.table
	// AFF3CT marks with an x a point that was cut short.
	if extra := cells[min(t.width, len(cells)):]; strings.Trim(strings.Join(extra, ""), "x") != "" {
		return bad.Inputf("the row has %d cells under %d headings; "+
			"a decimal comma needs quotes, or semicolons between cells", len(cells), t.width)
	}
	if t.atSpaces && len(cells) < t.width {
		return bad.Inputf("the row has %d cells under %d headings; "+
			"write - for a missing value, or put commas between cells", len(cells), t.width)
	}
	for _, rates := range t.rates {
		row := pointRow{}
		for field, i := range rates.column {
			row.set(field, cells, i)
			if t.inPercent[i] && row[field] != "" {
				row[field] = strings.TrimSuffix(bare(row[field]), "%") + "%"
			}
		}
		for field, i := range t.column {
			// Counts cannot be those of several curves.
			if len(t.rates) == 1 || slices.Contains([]string{"ebn0", "esn0", "name"}, field) {
				row.set(field, cells, i)
			}
		}
		p, has, err := row.point()
		if err != nil {
			return err
		}
		if !has {
			continue
		}
		c := sim.Curve{Design: cmp.Or(row["design"], s.label.Design), Remark: cmp.Or(row["settings"], s.label.Remark)}
		c.Name = cmp.Or(strings.TrimSpace(FromCSVText(row["name"])+" "+rates.name), s.label.Name)
		if c.Design == "" {
			c.Name = cmp.Or(c.Name, name)
		}
		if err := s.addPoint(c, p); err != nil {
			return err
		}
	}
	return nil
}

func (s *curveSheet) addPoint(c sim.Curve, p sim.Point) error {
	at := slices.IndexFunc(s.curves[s.first:], func(old sim.Curve) bool {
		return old.Design == c.Design && old.Name == c.Name && old.Remark == c.Remark
	})
	if at < 0 {
		at, s.curves = len(s.curves)-s.first, append(s.curves, c)
	}
	curve := &s.curves[s.first+at]
	if slices.ContainsFunc(curve.Points, func(old sim.Point) bool { return old.EbN0 == p.EbN0 }) {
		return bad.Inputf("the curve has a second point at %g dB; tell curves apart in a column headed name", p.EbN0)
	}
	curve.Points = append(curve.Points, p)
	return nil
}
