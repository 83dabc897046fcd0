package design

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/bch"
)

// LineCode is the code of the rows, or of the columns, of a Product: a binary
// BCH code that corrects T errors, shortened to K information bits, with an
// overall parity bit if Extended. T = 0 is the single parity check, which is
// always Extended.
//
// A word is its information, highest power first, then the BCH checks, then
// the parity bit. Shortening removes the highest powers.
type LineCode struct {
	N        int  `json:"n"`
	K        int  `json:"k"`
	T        int  `json:"t"`
	Extended bool `json:"extended"`
}

// NewLineCode returns the (n, k) code of the greatest designed distance.
func NewLineCode(n, k int) (LineCode, error) {
	if c, ok := strongestLine(n, k); ok {
		return c, nil
	}
	if n > bch.MaxN || k < 1 || k >= n {
		return LineCode{}, bad.Inputf("line code %d/%d is out of range; K/N needs 1 <= K < N <= %d", k, n, bch.MaxN)
	}
	near := arith.Nearest(k, 1, n-1, func(k int) bool { _, ok := strongestLine(n, k); return ok })
	return LineCode{}, bad.Inputf("no parity check or BCH code that corrects up to %d errors has length %d and %d "+
		"information bits; that length allows K=%s",
		bch.MaxT, n, k, either(near))
}

func strongestLine(n, k int) (LineCode, bool) {
	for t := bch.MaxT; t >= 0; t-- {
		for _, extended := range []bool{true, false} {
			if _, ok := bch.Find(n, k, t, extended); ok {
				return LineCode{n, k, t, extended}, true
			}
		}
	}
	return LineCode{}, false
}

// ParseLineCode reads "K/N" as NewLineCode does.
func ParseLineCode(text string) (LineCode, error) {
	top, bottom, _ := strings.Cut(text, "/")
	k, err1 := strconv.Atoi(strings.TrimSpace(top))
	n, err2 := strconv.Atoi(strings.TrimSpace(bottom))
	if err1 != nil || err2 != nil {
		return LineCode{}, bad.Inputf("line code %q is not information bits over length, such as 26/32", text)
	}
	return NewLineCode(n, k)
}

// String returns "K/N".
func (c LineCode) String() string { return fmt.Sprintf("%d/%d", c.K, c.N) }

// Validate checks that the code exists.
func (c LineCode) Validate() error {
	if _, ok := bch.Find(c.N, c.K, c.T, c.Extended); ok {
		return nil
	}
	other, err := NewLineCode(c.N, c.K)
	if err != nil {
		return err
	}
	return bad.Inputf("line code %v does not exist with t=%d and extended=%t; it does with t=%d and extended=%t",
		c, c.T, c.Extended, other.T, other.Extended)
}

// UnmarshalJSON refuses unknown fields. Where "t" and "extended" are left out
// they are those of NewLineCode.
func (c *LineCode) UnmarshalJSON(data []byte) error {
	var f struct {
		N, K     int
		T        *int
		Extended *bool
	}
	if err := decodeStrict(data, &f); err != nil {
		return err
	}
	code, err := NewLineCode(f.N, f.K)
	if f.T != nil {
		code.T = *f.T
		_, code.Extended = bch.Find(f.N, f.K, *f.T, true)
	}
	if f.Extended != nil {
		code.Extended = *f.Extended
	}
	*c = code
	return err
}
