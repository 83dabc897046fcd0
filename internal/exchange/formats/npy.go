package formats

import (
	"encoding/binary"
	"fmt"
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

var npyHeader = regexp.MustCompile(`^\{'descr': *'([<>|])([iu][1248]|f[48])', *'fortran_order': *(True|False), *` +
	`'shape': *\((\d{1,8})L?, *(\d{0,8})L?\),? *\} *\n`)

// parseNPY reads an array of one or two dimensions whose numbers are whole.
func parseNPY(data []byte) (grid, error) {
	start := len(NPYMagic) + 4
	if len(data) > start && data[len(NPYMagic)] > 1 {
		start += 2 // later versions give the header's length in four bytes
	}
	data = data[min(start, len(data)):]
	header := npyHeader.FindSubmatch(data)
	if header == nil {
		return grid{}, bad.Inputf("the NumPy file is not an array of integers or floats in one or two dimensions")
	}
	data = data[len(header[0]):]
	kind, size := header[2][0], int(header[2][1]-'0')
	height, _ := strconv.Atoi(string(header[4]))
	width, err := strconv.Atoi(string(header[5]))
	if err != nil {
		height, width = 1, height
	}
	if len(data) == 0 || len(data) != height*width*size {
		return grid{}, bad.Inputf("the NumPy file should hold %d numbers of %d bytes, but has %d bytes of data",
			height*width, size, len(data))
	}
	if height*width > mostEntries {
		return grid{}, bad.Inputf("the NumPy array has %d entries; K must be %d to %d",
			height*width, design.MinK, design.MaxK)
	}
	values := make([]int, height*width)
	for i := range values {
		number := npyNumber(data[i*size:][:size], header[1][0] == '>', kind)
		at := i
		if string(header[3]) == "True" {
			at = i%height*width + i/height
		}
		var ok bool
		if values[at], ok = whole(number); !ok {
			return grid{}, bad.Inputf("entry %d of the NumPy array is %v, which is no position", at, number)
		}
	}
	return grid{rows: slices.Collect(slices.Chunk(values, width)), labels: make([]string, height)}, nil
}

func npyNumber(raw []byte, bigEndian bool, kind byte) float64 {
	var word [8]byte
	copy(word[:], raw)
	if bigEndian {
		slices.Reverse(word[:len(raw)])
	}
	bits, unused := binary.LittleEndian.Uint64(word[:]), 64-8*len(raw)
	switch {
	case kind == 'u':
		return float64(bits)
	case kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case len(raw) == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}
