package design

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// Rate is a code rate in lowest terms, so equal rates compare equal.
type Rate struct{ Num, Den int }

// NewRate returns k/n in lowest terms.
func NewRate(k, n int) Rate {
	g := max(arith.GCD(k, n), 1)
	return Rate{k / g, n / g}
}

// Float returns the rate as a number.
func (r Rate) Float() float64 { return float64(r.Num) / float64(r.Den) }

// String returns the rate as "4/5".
func (r Rate) String() string { return fmt.Sprintf("%d/%d", r.Num, r.Den) }

// MarshalText writes what String returns.
func (r Rate) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads a fraction of any size, as MarshalText writes it.
func (r *Rate) UnmarshalText(text []byte) error {
	rate, ok := parseFraction(string(text))
	if !ok {
		return bad.Inputf("rate %q is not a fraction such as 4/5", text)
	}
	*r = rate
	return nil
}

// ParseRate reads a rate between 0 and 1, as "4/5", "0.8" or "0,8". A decimal
// that is no simple fraction itself, as 0.84 is, stands for one that rounds to
// it: "0.667" is 2/3, and then rounded is true so that the caller can say so.
func ParseRate(text string) (r Rate, rounded bool, err error) {
	r, ok := parseFraction(text)
	if !ok {
		r, rounded, ok = parseDecimal(text)
	}
	if !ok {
		return Rate{}, false, bad.Inputf("rate %q is neither a fraction such as 4/5 nor a decimal such as 0.8", text)
	}
	if r.Num == 0 || r.Num >= r.Den {
		return Rate{}, false, bad.Inputf("rate %s must lie above 0 and below 1: it is information bits over sent bits",
			strings.TrimSpace(text))
	}
	return r, rounded, nil
}

func parseFraction(text string) (Rate, bool) {
	top, bottom, _ := strings.Cut(text, "/")
	num, err1 := strconv.ParseUint(strings.TrimSpace(top), 10, 31)
	den, err2 := strconv.ParseUint(strings.TrimSpace(bottom), 10, 31)
	return NewRate(int(num), int(den)), err1 == nil && err2 == nil && den > 0
}

func parseDecimal(text string) (r Rate, rounded, ok bool) {
	const (
		maxDigits = 9
		// A simple fraction has a denominator up to this: 0.348 is meant as 8/23.
		simpleDen = 48
		// Some simple fraction rounds to nearly any two digits, 19/29 to 0.66, so
		// only a simpler one stands for those.
		twoDigitDen = 20
	)
	whole, fraction, _ := strings.Cut(strings.Replace(strings.TrimSpace(text), ",", ".", 1), ".")
	if strings.Trim(whole+fraction, "0123456789") != "" {
		return Rate{}, false, false
	}
	kept := min(len(fraction), maxDigits)
	digits, err := strconv.ParseUint(whole+fraction[:kept], 10, 31)
	if err != nil {
		return Rate{}, false, false
	}
	value, scale := int(digits), 1
	if fraction[kept:] >= "5" {
		value++
	}
	for range kept {
		scale *= 10
	}
	exact, mostDen := NewRate(value, scale), simpleDen
	if exact.Den <= simpleDen {
		return exact, false, true
	}
	if 100%exact.Den == 0 {
		mostDen = twoDigitDen
	}
	for den := 2; den <= mostDen; den++ {
		num := (2*value*den + scale) / (2 * scale)
		if (2*num*scale+den)/(2*den) == value {
			return NewRate(num, den), true, true
		}
	}
	return exact, false, true
}
