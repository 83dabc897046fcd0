package design

import (
	"fmt"
	"math/bits"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// maxFeedforward bounds the parity streams of one encoder.
const maxFeedforward = 8

// Polynomial is the taps of a shift register, written in octal. In a code of
// memory m it is m+1 bits wide with D^0 on top: 0o13 is 1+D^2+D^3.
type Polynomial uint8

// ParsePolynomial reads octal digits such as "13".
func ParsePolynomial(text string) (Polynomial, error) {
	v, err := strconv.ParseUint(strings.TrimPrefix(strings.TrimSpace(text), "0o"), 8, 8)
	if err != nil || v == 0 {
		return 0, bad.Inputf("polynomial %q is not an octal number from 1 to 37, such as 13 for 1+D^2+D^3", text)
	}
	return Polynomial(v), nil
}

// String returns the octal digits.
func (p Polynomial) String() string { return strconv.FormatUint(uint64(p), 8) }

// Powers spells p in powers of D, for a code of the given memory.
func (p Polynomial) Powers(memory int) string {
	var terms []string
	for i := 0; i <= memory; i++ {
		switch {
		case p>>(memory-i)&1 == 0:
		case i == 0:
			terms = append(terms, "1")
		case i == 1:
			terms = append(terms, "D")
		default:
			terms = append(terms, fmt.Sprintf("D^%d", i))
		}
	}
	return strings.Join(terms, "+")
}

// MarshalText writes the octal digits.
func (p Polynomial) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalJSON reads octal digits, quoted or not.
func (p *Polynomial) UnmarshalJSON(data []byte) (err error) {
	*p, err = ParsePolynomial(strings.Trim(string(data), `"`))
	return err
}

// Component is the recursive encoder that a turbo code uses twice. It has one
// parity stream for each feedforward polynomial.
type Component struct {
	Feedback    Polynomial
	Feedforward []Polynomial
}

// StandardComponent returns the 8-state code of LTE and R1-167413 with 1 to 6
// parity streams, taken in the order 15, 17, 11, 16, 12, 17 of R1-167414.
func StandardComponent(parities int) Component {
	return Component{Feedback: 0o13, Feedforward: []Polynomial{0o15, 0o17, 0o11, 0o16, 0o12, 0o17}[:parities:parities]}
}

// Memory returns the length of the register, the degree of the feedback.
func (c Component) Memory() int { return bits.Len8(uint8(c.Feedback)) - 1 }

// Validate checks the polynomials.
func (c Component) Validate() error {
	m := c.Memory()
	if m < MinMemory || m > MaxMemory {
		return bad.Inputf("feedback %v has memory %d; the memory must be %d to %d (such as feedback 7, 13 or 23)",
			c.Feedback, max(m, 0), MinMemory, MaxMemory)
	}
	if c.Feedback&1 == 0 {
		return bad.Inputf("feedback %v = %s lacks D^%d; it must be an odd octal number, with D^0 as its top bit",
			c.Feedback, c.Feedback.Powers(m), m)
	}
	if n := len(c.Feedforward); n < 1 || n > maxFeedforward {
		return bad.Inputf("there are %d feedforward polynomials; give 1 to %d", n, maxFeedforward)
	}
	for _, g := range c.Feedforward {
		if g == 0 || g>>(m+1) != 0 {
			return bad.Inputf("feedforward %v does not fit the memory %d of feedback %v; it must be 1 to %o in octal",
				g, m, c.Feedback, 1<<(m+1)-1)
		}
		if g == c.Feedback {
			return bad.Inputf("feedforward %v equals the feedback, so its parity would only repeat the input", g)
		}
	}
	return nil
}
