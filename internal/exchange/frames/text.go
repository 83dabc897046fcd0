package frames

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
)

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

func separator(r rune) bool {
	switch r {
	case ' ', '\t', ',', ';', '[', ']', '(', ')', '\ufeff':
		return true
	}
	return false
}

func (r *Reader) readLine() (Frame, error) {
	for r.lines.Scan() {
		r.number++
		line := r.lines.Text()
		if at := strings.IndexByte(line, '#'); at >= 0 && !formats.StartsWithSheetError(line[at:]) {
			line = line[:at]
		}
		if err := formats.CheckBrackets(line); err != nil && r.soft {
			return Frame{}, bad.Inputf("line %d: %w", r.number, err)
		}
		if fields := strings.FieldsFunc(line, separator); len(fields) > 0 {
			return r.parse(fields)
		}
	}
	err := r.lines.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		err = bad.Inputf("line %d is far too long for a frame of %d; put each frame on a line of its own",
			r.number+1, r.length)
	} else if err == nil {
		err = io.EOF
	}
	return Frame{}, err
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
		if err != nil || math.IsNaN(v) || !r.soft && v != 0 && v != 1 {
			wanted := map[bool]string{false: "made of 0 and 1", true: "a number"}[r.soft]
			return Frame{}, bad.Inputf("line %d holds %.24q, which is not %s (cell %d)", r.number, field, wanted, i+1)
		}
		values[i] = v
	}
	if len(values) != r.length {
		return Frame{}, bad.Inputf("line %d has %d values; a frame has %d", r.number, len(values), r.length)
	}
	if r.soft {
		if soft, err := r.areLLRs(fields, values); soft || err != nil {
			return Frame{Values: values}, err
		}
	}
	bits := make([]byte, len(values))
	for i, v := range values {
		bits[i] = byte(v)
	}
	return Frame{Bits: bits}, nil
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

// areLLRs tells a line of LLRs from one of hard bits, which MATLAB saves as
// 1.0000000e+00. A sign, another value or the lines before it decide.
func (r *Reader) areLLRs(fields []string, values []float64) (bool, error) {
	signed := slices.ContainsFunc(fields, func(field string) bool { return field[0] == '+' || field[0] == '-' })
	zeros, ones := slices.Contains(values, 0), slices.Contains(values, 1)
	switch {
	case !r.sawLLRs && numbersColumns(values):
		return false, bad.Inputf("line %d numbers the columns; save the frames without a header", r.number)
	case signed || slices.ContainsFunc(values, func(v float64) bool { return v != 0 && v != 1 }):
		r.sawLLRs = true
		return true, nil
	case r.sawLLRs && !(zeros && ones):
		return true, nil
	case r.sawBits && !r.sawLLRs, zeros && ones && !r.sawLLRs:
		r.sawBits = true
		return false, nil
	case !ones:
		// Either way the bits decided are zeros, but as LLRs they confirm nothing.
		return true, nil
	}
	return false, bad.Inputf("line %d may be hard bits or LLRs; "+
		"give --hard for bits, or write an LLR with its sign, as +1", r.number)
}

// numbersColumns reports whether values count up from 0 or 1, as in the header that pandas writes.
func numbersColumns(values []float64) bool {
	const fewest = 16 // shorter rows may count by chance
	for i, v := range values {
		if v != values[0]+float64(i) {
			return false
		}
	}
	return len(values) >= fewest && (values[0] == 0 || values[0] == 1)
}
