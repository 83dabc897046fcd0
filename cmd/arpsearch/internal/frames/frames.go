// Package frames reads and writes streams of frames, as lines of text or raw
// binary, holding one frame in memory at a time.
package frames

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"strconv"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// Format is a way to store frames.
type Format int

const (
	// Text has a frame on each line: digits 0 and 1, or numbers between spaces,
	// commas or semicolons. Brackets, empty lines and # comments are ignored.
	Text Format = iota
	// Packed has 8 bits to a byte, the first on top, and each frame padded with
	// zeros to a whole byte.
	Packed
	// Float32 has a little-endian IEEE 754 single for each value.
	Float32
)

// Frame is hard bits or soft values: one of the two is nil.
type Frame struct {
	Bits   []byte
	Values []float64
}

// Reader reads frames of one length.
type Reader struct {
	format Format
	length int
	soft   bool
	from   *bufio.Reader
	lines  *bufio.Scanner
	number int // of the last line or frame
}

// NewReader returns a reader of frames of the given length. Only if soft is set
// may text hold numbers other than bits.
func NewReader(from io.Reader, format Format, length int, soft bool) *Reader {
	const longestNumber = 64
	r := &Reader{format: format, length: length, soft: soft, from: bufio.NewReader(from)}
	r.lines = bufio.NewScanner(r.from)
	r.lines.Buffer(nil, longestNumber*length+1<<16)
	return r
}

// Read returns the next frame, or io.EOF after the last.
func (r *Reader) Read() (Frame, error) {
	if r.format == Text {
		return r.readLine()
	}
	r.number++
	size := (r.length + 7) / 8
	if r.format == Float32 {
		size = 4 * r.length
	}
	data := make([]byte, size)
	if n, err := io.ReadFull(r.from, data); errors.Is(err, io.ErrUnexpectedEOF) {
		return Frame{}, bad.Inputf("the input ends %d bytes into frame %d; a frame is %d %s, which take %d bytes",
			n, r.number, r.length, map[Format]string{Packed: "packed bits", Float32: "float32 LLRs"}[r.format], size)
	} else if err != nil {
		return Frame{}, err
	}
	if r.format == Packed {
		bits := make([]byte, r.length)
		for i := range bits {
			bits[i] = data[i/8] >> (7 - i%8) & 1
		}
		return Frame{Bits: bits}, nil
	}
	values := make([]float64, r.length)
	for i := range values {
		if values[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:]))); math.IsNaN(values[i]) {
			return Frame{}, bad.Inputf("value %d of frame %d is NaN; the input must be little-endian float32", i+1, r.number)
		}
	}
	return Frame{Values: values}, nil
}

func separator(r rune) bool {
	switch r {
	case ' ', '\t', '\r', ',', ';', '[', ']', '(', ')', '\ufeff':
		return true
	}
	return false
}

func (r *Reader) readLine() (Frame, error) {
	for r.lines.Scan() {
		r.number++
		line, _, _ := bytes.Cut(r.lines.Bytes(), []byte("#"))
		if fields := bytes.FieldsFunc(line, separator); len(fields) > 0 {
			return r.parse(fields)
		}
	}
	err := r.lines.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		err = bad.Inputf("line %d is far too long for a frame of %d; put each frame on a line of its own", r.number+1, r.length)
	} else if err == nil {
		err = io.EOF
	}
	return Frame{}, err
}

func (r *Reader) parse(fields [][]byte) (Frame, error) {
	digits := bytes.Join(fields, nil)
	if len(bytes.Trim(digits, "01")) == 0 && (len(digits) == r.length || len(fields) != r.length) {
		if len(digits) != r.length {
			return Frame{}, bad.Inputf("line %d has %d bits; a frame has %d", r.number, len(digits), r.length)
		}
		for i := range digits {
			digits[i] -= '0'
		}
		return Frame{Bits: digits}, nil
	}
	values, bits := make([]float64, len(fields)), make([]byte, len(fields))
	for i, field := range fields {
		v, err := strconv.ParseFloat(string(field), 64)
		if err != nil || math.IsNaN(v) || !r.soft && v != 0 && v != 1 {
			return Frame{}, bad.Inputf("line %d holds %.24q, which is not %s", r.number, field, map[bool]string{false: "made of 0 and 1", true: "a number"}[r.soft])
		}
		if values[i] = v; v != 0 && v != 1 {
			bits = nil
		} else if bits != nil {
			bits[i] = byte(v)
		}
	}
	switch {
	case len(values) != r.length:
		return Frame{}, bad.Inputf("line %d has %d values; a frame has %d", r.number, len(values), r.length)
	case bits != nil: // as MATLAB saves them: 1.0000000e+00
		return Frame{Bits: bits}, nil
	}
	return Frame{Values: values}, nil
}

// Append appends a frame of bits in the format Text or Packed.
func Append(dst []byte, format Format, bits []byte) []byte {
	if format == Text {
		for _, bit := range bits {
			dst = append(dst, '0'+bit)
		}
		return append(dst, '\n')
	}
	for i, bit := range bits {
		if i%8 == 0 {
			dst = append(dst, 0)
		}
		dst[len(dst)-1] |= bit << (7 - i%8)
	}
	return dst
}
