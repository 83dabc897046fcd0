// Package crc computes cyclic redundancy checks on 16 frames at once: element
// i of a block holds bit i of every frame. The first bit is the highest power,
// nothing is reflected and there is no final xor.
package crc

import (
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// CRC is one check with its working memory; it is not safe for concurrent use.
type CRC struct {
	// Width is the number of check bits.
	Width int

	initial uint32
	delays  []int // Width minus each lower power of the generator
	narrow  []uint16
	wide    []uint64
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
		c.initial = 0xffff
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
	c := &CRC{Width: width}
	for power := range width {
		if generator>>power&1 != 0 {
			c.delays = append(c.delays, width-power)
		}
	}
	return c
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

func (c *CRC) remainder(block []uint16) []uint16 {
	// Leading zeros change nothing, and fill the first word of four bits.
	pad := -len(block) & 3
	c.narrow = append(append(c.narrow[:0], 0, 0, 0)[:pad], block...)
	for i := range c.Width {
		c.narrow[pad+i] ^= -uint16(c.initial >> (c.Width - 1 - i) & 1)
	}
	rest := c.narrow
	if words := len(rest) / 4; words > 2*c.Width {
		// g(D^4) = g(D)^4 is a multiple of g, and dividing by it first moves
		// four bits at a time.
		c.wide = slices.Grow(c.wide[:0], words)[:words]
		for i := range c.wide {
			w := rest[4*i:][:4]
			c.wide[i] = uint64(w[0]) | uint64(w[1])<<16 | uint64(w[2])<<32 | uint64(w[3])<<48
		}
		rest = rest[:0]
		for _, w := range divide(c.wide, c.delays, c.Width) {
			rest = append(rest, uint16(w), uint16(w>>16), uint16(w>>32), uint16(w>>48))
		}
	}
	return divide(rest, c.delays, c.Width)
}

// divide does long division in place and returns the remainder.
func divide[W uint16 | uint64](block []W, delays []int, width int) []W {
	for i := range len(block) - width {
		lead, window := block[i], block[i:i+width+1]
		for _, d := range delays {
			window[d] ^= lead
		}
	}
	return block[len(block)-width:]
}
