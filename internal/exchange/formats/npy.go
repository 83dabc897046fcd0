package formats

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// NPYMagic opens every NumPy file.
const NPYMagic = "\x93NUMPY"

// NPY returns a NumPy file, version 1.0, of a one-dimensional int32 array.
func NPY(values []int) []byte {
	const preamble, alignment = len(NPYMagic) + 4, 64
	header := fmt.Sprintf("{'descr': '<i4', 'fortran_order': False, 'shape': (%d,), }", len(values))
	header += strings.Repeat(" ", alignment-1-(preamble+len(header))%alignment) + "\n"
	file := binary.LittleEndian.AppendUint16([]byte(NPYMagic+"\x01\x00"), uint16(len(header)))
	file = append(file, header...)
	for _, v := range values {
		file = binary.LittleEndian.AppendUint32(file, uint32(v))
	}
	return file
}

// Array is a NumPy file whose numbers are read in order, the last index running fastest.
type Array struct {
	Shape []int
	// Len is the product of Shape.
	Len int

	from      io.Reader
	kind      byte // b, i, u or f
	size      int  // of a number, in bytes
	bigEndian bool
	done      int // numbers read
}

// The header is a Python dictionary, so its keys have any order and either quotes.
var (
	npyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)(b1|[iu][1248]|f[248])['"]`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(((?:\s*\d{1,12}L?\s*,)+\s*(?:\d{1,12}L?\s*)?)\)`)
)

// OpenNPY reads the header of a NumPy file. An array in Fortran's order is read
// whole, up to MaxFileSize.
func OpenNPY(from io.Reader) (*Array, error) {
	const mostNumbers = 1 << 48 // keeps the product of the shape from overflowing
	header := npyHeader(from)
	descr, order := npyType.FindStringSubmatch(header), npyOrder.FindStringSubmatch(header)
	shape := npyShape.FindStringSubmatch(header)
	if descr == nil || order == nil || shape == nil {
		return nil, bad.Inputf("the NumPy file is not an array of integers or floats")
	}
	a := &Array{Len: 1, from: from, kind: descr[2][0], size: int(descr[2][1] - '0'), bigEndian: descr[1] == ">"}
	for _, word := range Words(shape[1]) {
		n, _ := strconv.Atoi(strings.TrimSuffix(word, "L"))
		if n == 0 || a.Len > mostNumbers/n {
			return nil, bad.Inputf("the NumPy array of shape (%s) is empty or too large", clip(shape[1]))
		}
		a.Shape, a.Len = append(a.Shape, n), a.Len*n
	}
	if order[1] == "True" {
		return a, a.reorder()
	}
	return a, nil
}

// Unsigned reports whether the array's type has no negative numbers.
func (a *Array) Unsigned() bool { return a.kind == 'u' }

// npyHeader returns the dictionary that opens a NumPy file, or what there is of it.
func npyHeader(from io.Reader) string {
	const longest = 1 << 16
	var start [len(NPYMagic) + 6]byte
	end := len(NPYMagic) + 4
	_, _ = io.ReadFull(from, start[:end]) // a short file gives no dictionary
	if start[len(NPYMagic)] > 1 {
		_, _ = io.ReadFull(from, start[end:]) // later versions give the length in four bytes
	}
	length := binary.LittleEndian.Uint32(start[len(NPYMagic)+2:])
	header, _ := io.ReadAll(io.LimitReader(from, int64(min(length, longest))))
	return string(header)
}

// reorder turns the data from Fortran's order, in which the first index runs fastest, to C's.
func (a *Array) reorder() error {
	data, err := ReadAll(a.from)
	if err != nil {
		return err
	}
	if len(data) != a.Len*a.size {
		return a.errLength(len(data))
	}
	ordered := make([]byte, 0, len(data))
	for i := range a.Len {
		at := 0
		for _, n := range slices.Backward(a.Shape) {
			at, i = at*n+i%n, i/n
		}
		ordered = append(ordered, data[at*a.size:][:a.size]...)
	}
	a.from = bytes.NewReader(ordered)
	return nil
}

func (a *Array) errLength(have int) error {
	return bad.Inputf("the NumPy file should hold %d numbers of %d bytes, but has %d bytes of data",
		a.Len, a.size, have)
}

// Read returns the next n numbers, or io.EOF after the last. Len must be a multiple of n.
func (a *Array) Read(n int) ([]float64, error) {
	if a.done == a.Len {
		if more, _ := io.Copy(io.Discard, io.LimitReader(a.from, MaxFileSize)); more > 0 {
			return nil, a.errLength(a.Len*a.size + int(more))
		}
		return nil, io.EOF
	}
	data := make([]byte, n*a.size)
	if got, err := io.ReadFull(a.from, data); err != nil {
		return nil, a.errLength(a.done*a.size + got)
	}
	a.done += n
	values := make([]float64, n)
	for i := range values {
		values[i] = a.number(data[i*a.size:][:a.size])
	}
	return values, nil
}

func (a *Array) number(raw []byte) float64 {
	var word [8]byte
	copy(word[:], raw)
	if a.bigEndian {
		slices.Reverse(word[:a.size])
	}
	bits, unused := binary.LittleEndian.Uint64(word[:]), 64-8*a.size
	switch {
	case a.kind == 'u' || a.kind == 'b':
		return float64(bits)
	case a.kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case a.size == 2:
		return half(uint16(bits))
	case a.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// half returns the value of an IEEE 754 number of 16 bits.
func half(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}

// parseNPY reads an array of one or two dimensions whose numbers are whole.
func parseNPY(data []byte) (grid, error) {
	a, err := OpenNPY(bytes.NewReader(data))
	switch {
	case err != nil:
		return grid{}, err
	case len(a.Shape) > 2:
		return grid{}, bad.Inputf("the NumPy array has %d dimensions; a table has one or two dimensions", len(a.Shape))
	case a.Len > mostEntries:
		return grid{}, bad.Inputf("the NumPy array has %d entries; K must be %d to %d", a.Len, design.MinK, design.MaxK)
	}
	numbers, err := a.Read(a.Len)
	if err != nil {
		return grid{}, err
	}
	if _, err := a.Read(a.Len); err != io.EOF {
		return grid{}, err
	}
	values := make([]int, a.Len)
	for i, number := range numbers {
		var ok bool
		if values[i], ok = whole(number); !ok {
			return grid{}, bad.Inputf("entry %d of the NumPy array is %v, which is no position", i, number)
		}
	}
	width := a.Shape[len(a.Shape)-1]
	return grid{rows: slices.Collect(slices.Chunk(values, width)), labels: make([]string, a.Len/width)}, nil
}
