// Package design describes codes. A design is a plain value that fixes which
// bits are sent for which input; it is what the codec runs, the metrics
// measure, the search finds and the database keeps.
//
// A turbo code ([Turbo]) is two recursive encoders. The first reads the block
// u[0..K-1] in order, the second reads u[Pi(i)], and periodic masks choose the
// bits that are sent. Pi is usually an almost regular permutation (ARP),
// Pi(i) = (P*i + S[i mod Q]) mod K, as in 3GPP R1-167413.
//
// Build a design as a literal or with [Parse], and call Validate before
// anything else: the other methods may panic on a design that it refuses.
package design

import (
	"encoding/json"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// Limits beyond which Validate refuses a design.
const (
	MinK      = 16
	MaxK      = 262144
	MaxPeriod = 256 // of an ARP (Q) or a mask
	MinMemory = 2
	MaxMemory = 4
)

// ErrInvalid is matched, through errors.Is, by every error of this module
// that the caller's input caused.
var ErrInvalid = bad.ErrInput

// System names a family of codes; it is the "system" of a design file.
type System string

// Design is a binary linear block code of any system. Only this package
// implements it, so that it can gain methods.
type Design interface {
	System() System
	// Size returns the number of information bits and of sent bits.
	Size() (k, n int)
	// ID returns 16 hexadecimal digits that depend only on the mapping from
	// input bits to sent bits, not on how the design was written.
	ID() string
	// Validate returns an error that matches ErrInvalid and says which rule
	// the design breaks, or nil.
	Validate() error
	// MarshalJSON writes the design file.
	json.Marshaler

	sealed()
}

// RateOf returns the true rate K/N of d, with tail bits counted.
func RateOf(d Design) Rate { return NewRate(d.Size()) }
