// Package crc computes cyclic redundancy checks on 16 frames at once: element
// i of a block holds bit i of every frame. The first bit is the highest power,
// nothing is reflected and there is no final xor.
package crc

import (
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/kernel"
)

// CRC is one check with its working memory; it is not safe for concurrent use.
type CRC struct {
	// Width is the number of check bits.
	Width int

	initial   []uint16 // the register's first content, in every lane
	divider   *kernel.Divider
	generator []int32 // its taps
	head      []uint16
	quotient  []uint16 // Width zeros, and then its last terms
	rest      []uint16
}

// Named returns 24a, 24b, 16 or 8 of TS 36.212 section 5.1.1, cdma2000's cdma16,
// or 32, which has the generator of IEEE 802.3. Case and a leading "crc" or
// "crc-" are ignored.
func Named(name string) (*CRC, error) {
	switch Canonical(name) {
	case "24a":
		return New(24, 0x864cfb), nil
	case "24b":
		return New(24, 0x800063), nil
	case "16":
		return New(16, 0x1021), nil
	case "8":
		return New(8, 0x9b), nil
	case "32":
		return New(32, 0x04c11db7), nil
	case "cdma16":
		c := New(16, 0xc867)
		c.initial = slices.Repeat([]uint16{kernel.AllLanes}, c.Width)
		return c, nil
	}
	return nil, bad.Inputf("CRC %q is unknown; use 24a, 24b, 16, 8, 32 or cdma16", name)
}

// Canonical returns the one spelling of a name.
func Canonical(name string) string {
	return strings.TrimPrefix(strings.TrimPrefix(strings.ToLower(name), "crc"), "-")
}

// New returns the check of any generator, given without its top term, with a
// register that starts at zero.
func New(width int, generator uint32) *CRC {
	whole := 1<<width | uint64(generator)
	return &CRC{
		Width: width, divider: kernel.NewDivider(whole, width), generator: kernel.Taps(whole, 1),
		initial: make([]uint16, width), head: make([]uint16, width),
		quotient: make([]uint16, 2*width), rest: make([]uint16, width),
	}
}

// Attach overwrites the last Width bits of block with the check of the others.
func (c *CRC) Attach(block []uint16) {
	check := block[len(block)-c.Width:]
	clear(check)
	copy(check, c.remainder(block))
}

// Failed returns the lanes whose last Width bits are not the check of the others.
func (c *CRC) Failed(block []uint16) (lanes uint16) {
	for _, bit := range c.remainder(block) {
		lanes |= bit
	}
	return lanes
}

// remainder does long division. Taken on through the last Width bits, that gives
// further terms of the quotient, and the remainder is what they would cancel.
func (c *CRC) remainder(block []uint16) []uint16 {
	for i, bit := range c.initial {
		c.head[i] = block[i] ^ bit
	}
	copy(c.quotient[c.Width:], c.divider.Divide(c.head, block[c.Width:], c.Width))
	kernel.Filter(c.rest, c.quotient, c.generator)
	return c.rest
}
