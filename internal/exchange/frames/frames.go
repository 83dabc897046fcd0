// Package frames reads and writes streams of frames, as text, NumPy arrays or raw
// binary, holding one frame in memory at a time.
package frames

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"unicode"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
)

// Format is a way to store frames.
type Format int

const (
	// Text is digits 0 and 1, or numbers, as package formats cuts them. A frame is
	// a line, a column, rows of a trellis step each, or a list wrapped in brackets.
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
	number int // of the last line or frame
	// The first read sets array if the input is a NumPy file, whatever the format.
	array *formats.Array

	lines *bufio.Scanner
	held  *row // a row that was read ahead
	open  int  // brackets
	// start is the first line of a frame of several, and heading the last line above all frames.
	start, heading int
	begun          bool
	// sawLLRs and sawBits say what the lines so far held.
	sawLLRs, sawBits bool
}

// NewReader returns a reader of frames of the given length. Only if soft is set
// may text hold numbers other than bits.
func NewReader(from io.Reader, format Format, length int, soft bool) *Reader {
	return &Reader{format: format, length: length, soft: soft, from: bufio.NewReader(from)}
}

// Read returns the next frame, or io.EOF after the last.
func (r *Reader) Read() (Frame, error) {
	const longestNumber = 64
	if r.number == 0 && r.opensWith(formats.NPYMagic) {
		if err := r.openArray(); err != nil {
			return Frame{}, err
		}
	}
	switch {
	case r.array != nil:
		return r.readArray()
	case r.format != Text:
		return r.readBinary()
	case r.lines == nil:
		r.lines = formats.Lines(r.from, longestNumber*r.length+1<<16)
	}
	return r.readText()
}

func (r *Reader) readBinary() (Frame, error) {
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
	if r.number == 1 && isText(data) {
		return Frame{}, bad.Inputf("the input is text, not float32 LLRs; leave out --binary")
	}
	values := make([]float64, r.length)
	for i := range values {
		if values[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:]))); math.IsNaN(values[i]) {
			return Frame{}, bad.Inputf("value %d of frame %d is NaN; the input must be little-endian float32",
				i+1, r.number)
		}
	}
	return Frame{Values: values}, nil
}

// opensWith reports whether the input starts with magic. It waits for no more
// than the first byte that differs, since a frame may be shorter than magic.
func (r *Reader) opensWith(magic string) bool {
	for n := 1; n <= len(magic); n++ {
		if start, _ := r.from.Peek(n); string(start) != magic[:n] {
			return false
		}
	}
	return true
}

// isText reports whether what should be float32 values is all ASCII. As LLRs,
// such bytes would all be positive, and nearly all tiny or huge.
func isText(data []byte) bool {
	const enough = 32 // bytes; fewer may be ASCII by chance
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	unprintable := func(b byte) bool { return b > '~' || b < ' ' && !unicode.IsSpace(rune(b)) }
	return len(data) >= enough && !slices.ContainsFunc(data, unprintable)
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
