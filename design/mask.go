package design

import (
	"strings"
	"unicode"

	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// Mask is one period of a puncturing pattern, as the characters '1' for a bit
// that is sent and '0' for one that is not.
type Mask string

// ParseMask reads a mask, ignoring the spaces, slashes, commas and brackets
// with which papers group its digits.
func ParseMask(text string) (Mask, error) {
	var digits []byte
	for _, r := range text {
		switch {
		case r == '0' || r == '1':
			digits = append(digits, byte(r))
		case unicode.IsSpace(r) || strings.ContainsRune("/,;_|()[]{}", r):
		default:
			return "", bad.Inputf("mask %q holds %q; a mask is made of 1 (sent) and 0 (punctured)", text, r)
		}
	}
	if len(digits) == 0 {
		return "", bad.Inputf("mask %q has no digits; write 1 to send every bit, or 0 to send none", text)
	}
	return Mask(digits), nil
}

// UnmarshalText reads what ParseMask does.
func (m *Mask) UnmarshalText(text []byte) (err error) {
	*m, err = ParseMask(string(text))
	return err
}

// Sends reports whether the bit at time i >= 0 is sent.
func (m Mask) Sends(i int) bool { return m[i%len(m)] == '1' }

// Ones returns the number of bits sent in len(m) steps.
func (m Mask) Ones() int { return strings.Count(string(m), "1") }

// Period returns the shortest length after which m repeats.
func (m Mask) Period() int { return strings.Index(string(m[1:]+m), string(m)) + 1 }

func (m Mask) validate(name string, k int, others sizes) error {
	if m == "" || strings.Trim(string(m), "01") != "" {
		return bad.Inputf("mask %s is %q; a mask is made of 1 (sent) and 0 (punctured)", name, string(m))
	}
	if len(m) > MaxPeriod {
		return bad.Inputf("mask %s has %d digits; the limit is %d", name, len(m), MaxPeriod)
	}
	if period := m.Period(); k%period != 0 {
		return bad.Inputf("mask %s has period %d, which does not divide K=%d; use a period of %s%s", name, period, k,
			either(arith.Nearest(period, 1, MaxPeriod, func(p int) bool { return k%p == 0 })), others.advice(k))
	}
	return nil
}

// Masks chooses the bits of a turbo code that are sent.
type Masks struct {
	// X applies to the systematic bits, in natural order.
	X Mask `json:"x"`
	// Parity has a mask for each feedforward polynomial. Each encoder applies
	// it on its own time index.
	Parity []Mask `json:"parity"`
	// Parity2, when it is not empty, replaces Parity in encoder 2.
	Parity2 []Mask `json:"parity2,omitempty"`
}

// Of returns the parity masks of encoder 0 (the first) or 1 (the second).
func (m Masks) Of(encoder int) []Mask {
	if encoder == 1 && len(m.Parity2) > 0 {
		return m.Parity2
	}
	return m.Parity
}

// Period returns the shortest length after which all the masks repeat.
func (m Masks) Period() int {
	period := m.X.Period()
	for encoder := range 2 {
		for _, mask := range m.Of(encoder) {
			period = arith.LCM(period, mask.Period())
		}
	}
	return period
}

// Rate returns the nominal rate of the masks, which leaves out tail bits.
func (m Masks) Rate() Rate {
	period := m.Period()
	sent := m.X.Ones() * period / len(m.X)
	for encoder := range 2 {
		for _, mask := range m.Of(encoder) {
			sent += mask.Ones() * period / len(mask)
		}
	}
	return NewRate(period, sent)
}

func (m Masks) validate(k, parities int, others sizes) error {
	if err := m.X.validate("x", k, others); err != nil {
		return err
	}
	for encoder := range 2 {
		masks := m.Of(encoder)
		if len(masks) != parities {
			return bad.Inputf("encoder %d has %d parity masks for %d feedforward polynomials; give one mask for each",
				encoder+1, len(masks), parities)
		}
		for _, mask := range masks {
			if err := mask.validate("parity "+string(mask[:min(len(mask), 32)]), k, others); err != nil {
				return err
			}
		}
	}
	if m.Rate().Den == 0 {
		return bad.Inputf("the masks send no bit at all")
	}
	return nil
}
