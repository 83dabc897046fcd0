package design

import (
	"math/bits"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/bch"
)

// SystemProduct is the system of a Product.
const SystemProduct System = "product"

// Product is a block turbo code: an array of Columns.N rows of Rows.N cells,
// in which every row is a word of Rows and every column a word of Columns.
// The information cells are the first Rows.K of the first Columns.K rows.
// Cells are numbered, filled and sent row by row.
type Product struct {
	Rows, Columns LineCode
	// StuffUnsent and StuffSent count the information cells that hold zeros
	// in place of payload, and are left out of the block or sent with it.
	StuffUnsent, StuffSent int
	// Punctured counts the check cells that are not sent.
	Punctured int
	// CRC, when not zero, puts a checksum of the payload in the last of the
	// sent stuffing cells.
	CRC CRC
}

// CRC is the generator of a cyclic redundancy check with its highest power on
// top: 0x11021 is x^16+x^12+x^5+1. The register starts at zero, and payload and
// checksum both run from the highest power down.
type CRC uint64

const maxCRCWidth = 32

// ParseCRC reads hexadecimal digits such as "0x11021".
func ParseCRC(text string) (CRC, error) {
	v, err := strconv.ParseUint(strings.TrimPrefix(strings.ToLower(strings.TrimSpace(text)), "0x"), 16, maxCRCWidth+1)
	if err != nil || v < 3 {
		return 0, bad.Inputf("CRC %q is not a hexadecimal polynomial of degree 1 to %d with its top term, "+
			"such as 0x11021 for x^16+x^12+x^5+1", text, maxCRCWidth)
	}
	return CRC(v), nil
}

// Width returns the number of checksum bits, 0 for no CRC.
func (c CRC) Width() int { return max(bits.Len64(uint64(c))-1, 0) }

// String returns the hexadecimal digits, after "0x".
func (c CRC) String() string { return "0x" + strconv.FormatUint(uint64(c), 16) }

// MarshalText writes what String returns.
func (c CRC) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads what ParseCRC does.
func (c *CRC) UnmarshalText(text []byte) (err error) {
	*c, err = ParseCRC(string(text))
	return err
}

func (Product) sealed() {}

// System returns SystemProduct.
func (Product) System() System { return SystemProduct }

// Size returns the number of payload bits and of sent cells.
func (p Product) Size() (k, n int) {
	return p.Rows.K*p.Columns.K - p.StuffUnsent - p.StuffSent, p.Rows.N*p.Columns.N - p.StuffUnsent - p.Punctured
}

// Validate implements Design.
func (p Product) Validate() error {
	for _, c := range []LineCode{p.Rows, p.Columns} {
		if err := c.Validate(); err != nil {
			return err
		}
	}
	cells := p.Rows.K * p.Columns.K
	if min(p.StuffUnsent, p.StuffSent) < 0 || max(p.StuffUnsent, p.StuffSent) > cells {
		return bad.Inputf("stuffing %d+%d is out of range; %v x %v has %d information cells",
			p.StuffUnsent, p.StuffSent, p.Rows, p.Columns, cells)
	}
	if k, _ := p.Size(); k < MinK {
		return bad.Inputf("%v x %v with stuffing %d+%d leaves K=%d; K must be at least %d",
			p.Rows, p.Columns, p.StuffUnsent, p.StuffSent, k, MinK)
	}
	if checks := p.Rows.N*p.Columns.N - cells; p.Punctured < 0 || p.Punctured >= checks {
		return bad.Inputf("%d punctured bits are out of range; "+
			"%v x %v has %d checks, of which 0 to %d can be punctured",
			p.Punctured, p.Rows, p.Columns, checks, checks-1)
	}
	if width := p.CRC.Width(); p.CRC != 0 && (p.CRC&1 == 0 || width < 1 || width > maxCRCWidth) {
		return bad.Inputf("CRC %v must be an odd number, and of degree 1 to %d", p.CRC, maxCRCWidth)
	}
	if width := p.CRC.Width(); width > p.StuffSent {
		return bad.Inputf("CRC %v has %d bits, but only %d stuffing bits are sent to carry it",
			p.CRC, width, p.StuffSent)
	}
	return nil
}

// Cells says what the cells of a Product hold, by their numbers.
type Cells struct {
	Payload  []int // in the order of the input
	Zeros    []int // stuffing, sent or not
	Checksum []int // highest power first
	// Punctured lists the checks that are not sent, and Sent the block.
	Punctured, Sent []int
}

// Cells lays out the array. Stuffing bit s = 0, 1, ... lies at row s and
// column s of the information cells, wrapping at their edges; a diagonal that
// closes on itself goes on one column to the right. The last StuffSent of them
// are sent. Puncturing takes the checks on the same diagonals of the whole
// array, walked backwards from its last cell.
func (p Product) Cells() Cells {
	var c Cells
	width, size := p.Rows.N, p.Rows.N*p.Columns.N
	information := func(cell int) bool { return cell/width < p.Columns.K && cell%width < p.Rows.K }
	stuffed, dropped := make([]bool, size), make([]bool, size)
	stuffing := p.StuffUnsent + p.StuffSent
	for s := range stuffing {
		row, column := diagonal(s, p.Columns.K, p.Rows.K)
		cell := row*width + column
		stuffed[cell], dropped[cell] = true, s < p.StuffUnsent
		if s < stuffing-p.CRC.Width() {
			c.Zeros = append(c.Zeros, cell)
		} else {
			c.Checksum = append(c.Checksum, cell)
		}
	}
	for s := 0; len(c.Punctured) < p.Punctured; s++ {
		row, column := diagonal(s, p.Columns.N, width)
		if cell := size - 1 - (row*width + column); !information(cell) {
			dropped[cell] = true
			c.Punctured = append(c.Punctured, cell)
		}
	}
	for cell := range size {
		if information(cell) && !stuffed[cell] {
			c.Payload = append(c.Payload, cell)
		}
		if !dropped[cell] {
			c.Sent = append(c.Sent, cell)
		}
	}
	return c
}

// diagonal returns step s of a walk that meets every cell of an array once.
func diagonal(s, rows, columns int) (row, column int) {
	return s % rows, (s + s/arith.LCM(rows, columns)) % columns
}

// ID implements Design. It is the first 8 bytes of the SHA-256 of the text
// "product" followed by these numbers, each as 4 bytes, most significant
// first: N, K and the BCH generator (1 for a parity check) of the rows and then
// of the columns; StuffUnsent, StuffSent and Punctured; the width of the CRC
// and its generator without the top term.
func (p Product) ID() string {
	var numbers []int
	for _, c := range []LineCode{p.Rows, p.Columns} {
		family, _ := bch.Find(c.N, c.K, c.T, c.Extended)
		numbers = append(numbers, c.N, c.K, int(family.Generator))
	}
	width := p.CRC.Width()
	numbers = append(numbers, p.StuffUnsent, p.StuffSent, p.Punctured, width, int(p.CRC&^(1<<width)))
	return digest(SystemProduct, numbers)
}
