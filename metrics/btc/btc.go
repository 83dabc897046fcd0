// Package btc finds the minimum distance of block turbo (product) codes, and
// the Eb/N0 that they need. docs/product.md has the method.
package btc

import (
	"context"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance/product"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// The methods of a product code's distance.
const (
	Rectangles = product.Rectangles // products of the lightest words of the two line codes
	Lines      = product.Lines      // the least that each nonzero row or column must send
	SingleBits = product.SingleBits // the encoding of every input that has a single one
)

// Line returns the exact distance of a valid line code, with its counts.
func Line(c design.LineCode) dmin.Term { return product.Line(c) }

// Distance brackets the minimum distance of d. It is exact, with exact counts,
// unless puncturing lets a heavier word compete, no rectangle survives the
// stuffing and CRC, or those leave more than 2^28 rectangles, or 2^17 words of
// a line, to try. When ctx ends first the result holds what is known by then.
//
// Puncturing makes only a few rectangles the lightest, and the error floor
// comes from the rest; so the Spectrum of such a code has them all.
func Distance(ctx context.Context, d design.Product) (dmin.Result, error) {
	return product.Distance(ctx, d)
}
