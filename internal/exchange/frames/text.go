package frames

import (
	"bufio"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
)

const (
	// longestStep is the most values of a row that is taken for one trellis step:
	// a rate of 1/16. A longer one is more likely a frame of another design.
	longestStep = 16
	// longestWrap is the most values of a line within brackets. A longer one is
	// more likely a row of a matrix, which may hold a stream and not a stretch of the frame.
	longestWrap = 40
)

var (
	assignment = regexp.MustCompile(`^[^=]*[\pL\]]\s*=\s*([\w.]*\()?`)
	// A heading has words that start with a letter, and no more digits than a column's number.
	heading      = regexp.MustCompile(`^\pL\D*(\d{1,6}\D*)?$`)
	decimalComma = regexp.MustCompile(`^\s*"?[-+]?\d+,\d+([eE][-+]?\d+)?"?\s*$`)
)

// row is a line that holds something.
type row struct {
	text   string
	fields []string
	// apart says that an empty line or a comment stands above it.
	apart bool
}

// nextRow returns the next line with values, or io.EOF.
func (r *Reader) nextRow() (next row, err error) {
	if r.held != nil {
		next, r.held = *r.held, nil
		return next, nil
	}
	for r.lines.Scan() {
		r.number++
		next.text = formats.Content(r.lines.Text())
		if strings.Contains(next.text, "=") {
			next.text = assignment.ReplaceAllString(next.text, "")
		}
		if err := formats.CheckBrackets(next.text); err != nil && r.soft {
			return next, bad.Inputf("line %d: %w", r.number, err)
		}
		r.open += strings.Count(next.text, "[") + strings.Count(next.text, "{")
		r.open = max(r.open-strings.Count(next.text, "]")-strings.Count(next.text, "}"), 0)
		next.fields = r.fieldsOf(next.text)
		if len(next.fields) > 0 && !r.begun && isHeading(next.fields) {
			r.heading, next.fields = r.number, nil
		}
		if len(next.fields) > 0 {
			r.begun = true
			return next, nil
		}
		next.apart = true
	}
	switch err := r.lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return next, bad.Inputf("line %d is far too long for a frame of %d; put each frame on a line of its own",
			r.number+1, r.length)
	case err != nil:
		return next, err
	case r.heading > 0 && !r.begun:
		return next, bad.Inputf("line %d holds words, and no line holds a frame", r.heading)
	}
	return next, io.EOF
}

func isHeading(fields []string) bool {
	return !slices.ContainsFunc(fields, func(field string) bool {
		_, err := strconv.ParseFloat(field, 64)
		return err == nil || !heading.MatchString(field) || len(fields) == 1 && strings.ContainsAny(field, "01")
	})
}

// fieldsOf cuts a line into its values. A comma is a decimal mark where semicolons,
// tabs or quotes set apart the cells of a whole frame.
func (r *Reader) fieldsOf(line string) []string {
	fields := formats.Words(line)
	if len(fields) <= r.length {
		return fields
	}
	for _, delimiter := range []string{";", "\t", `","`, " "} {
		cells := strings.Split(strings.Trim(line, "; \t"), delimiter)
		if len(cells) == r.length && slices.ContainsFunc(cells, decimalComma.MatchString) {
			for i, cell := range cells {
				cells[i] = strings.Replace(strings.Trim(cell, `" `), ",", ".", 1)
			}
			return cells
		}
	}
	return fields
}

// tally counts the values of some rows, which are digits if they are all made of 0 and 1.
type tally struct {
	fields, digits int
	other          bool
}

func (t *tally) add(fields []string) {
	t.fields += len(fields)
	for _, field := range fields {
		t.digits += len(field)
		t.other = t.other || strings.Trim(field, "01") != ""
	}
}

func (t tally) values() int {
	if t.other {
		return t.fields
	}
	return t.digits
}

// readText reads a frame from one line, or from a column, or from rows of a trellis step each.
func (r *Reader) readText() (Frame, error) {
	first, err := r.nextRow()
	if err != nil {
		return Frame{}, err
	}
	var count tally
	count.add(first.fields)
	wrapped := r.open > 0 && !strings.ContainsAny(first.text, "]}") && count.values() <= longestWrap
	if count.values() >= r.length || count.values() > longestStep && !wrapped {
		return r.parse(first.fields)
	}
	rows, start := []row{first}, r.number
	for count.values() < r.length {
		next, err := r.nextRow()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return Frame{}, err
		}
		rows = append(rows, next)
		count.add(next.fields)
	}
	if len(rows) == 1 {
		return r.parse(first.fields)
	}
	if err := r.checkRows(rows, count, wrapped); err != nil {
		return Frame{}, bad.Inputf("lines %d to %d %w", start, r.number, err)
	}
	var fields []string
	for _, row := range rows {
		fields = append(fields, row.fields...)
	}
	r.start = start
	frame, err := r.parse(fields)
	r.start = 0
	closed := wrapped && strings.ContainsAny(rows[len(rows)-1].text, "]}")
	if err == nil && len(rows) < r.length && !closed {
		err = r.checkEnd(start)
	}
	return frame, err
}

// checkRows refuses rows that are not one frame, or may hold something else.
func (r *Reader) checkRows(rows []row, count tally, wrapped bool) error {
	firsts := make([]float64, len(rows))
	for i, row := range rows {
		firsts[i], _ = strconv.ParseFloat(row.fields[0], 64)
	}
	plain := func(one row) bool { return !decimalComma.MatchString(one.text) }
	switch {
	case len(rows[0].fields) > 1 && countsUp(firsts):
		return errors.New("are numbered in their first column; save the frames without an index")
	case r.soft && count.other && !wrapped && slices.ContainsFunc(rows, func(one row) bool { return !plain(one) }) &&
		!slices.ContainsFunc(rows, func(one row) bool { return len(one.fields) > 1 && plain(one) }):
		return errors.New("may have a decimal comma or two values each; write decimals with a point")
	case count.values() != r.length && count.fields != r.length:
		return bad.Inputf("have %d values; a frame has %d", count.values(), r.length)
	}
	return nil
}

// checkEnd refuses rows of several values that run on after a frame, since a
// matrix with a frame in each column would look the same.
func (r *Reader) checkEnd(start int) error {
	next, err := r.nextRow()
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case err != nil:
		return err
	case next.apart:
		r.held = &next
		return nil
	}
	return bad.Inputf("the rows from line %d may be trellis steps, or hold a frame in each column; "+
		"put an empty line before line %d and each further frame, or each frame on one line", start, r.number)
}

func (r *Reader) parse(fields []string) (Frame, error) {
	if len(fields) != r.length {
		if digits := strings.Join(fields, ""); strings.Trim(digits, "01") == "" {
			return r.parseDigits([]byte(digits))
		}
	}
	values := make([]float64, len(fields))
	for i, field := range fields {
		v, err := strconv.ParseFloat(field, 64)
		if err != nil || !r.allows(v) {
			return Frame{}, bad.Inputf("%s holds %.24q, which is not %s (cell %d)", r.place(), field, r.wanted(), i+1)
		}
		values[i] = v
	}
	if len(values) != r.length {
		return Frame{}, bad.Inputf("line %d has %d values; a frame has %d", r.number, len(values), r.length)
	}
	signed := slices.ContainsFunc(fields, func(field string) bool { return field[0] == '+' || field[0] == '-' })
	return r.frameOf(values, signed)
}

// parseDigits reads bits that are not set apart one by one.
func (r *Reader) parseDigits(digits []byte) (Frame, error) {
	if len(digits) != r.length {
		return Frame{}, bad.Inputf("line %d has %d bits; a frame has %d", r.number, len(digits), r.length)
	}
	for i := range digits {
		digits[i] -= '0'
	}
	return Frame{Bits: digits}, nil
}

func (r *Reader) allows(v float64) bool { return v == 0 || v == 1 || r.soft && !math.IsNaN(v) }

func (r *Reader) wanted() string {
	if r.soft {
		return "a number"
	}
	return "made of 0 and 1"
}
