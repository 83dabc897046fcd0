// Package product finds the minimum distance of product codes, in closed form.
//
// The lightest words of a plain product have weight d1*d2, and each is a
// rectangle: a lightest row word, repeated in the rows that a lightest column
// word names. Stuffing and a CRC keep only some rectangles, and puncturing
// makes some lighter, so [Distance] tries them all and bounds the other words.
package product

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/product"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bch"
	"github.com/arpsearch/arpsearch/internal/distance"
)

const (
	// Rectangles is the product of the lightest words of the two line codes.
	Rectangles distance.Method = "rectangles"
	// Lines adds up the least that each nonzero row or column must send.
	Lines distance.Method = "line weights"
	// SingleBits is the encoding of every input that has a single one.
	SingleBits distance.Method = "single bits"
)

// Limits of the listing of rectangles, which make it about a second.
const (
	maxRectangles = 1 << 28
	maxWords      = 1 << 17
)

// lines remembers the results of Line, which takes up to 2^25 steps.
var lines sync.Map

// Line returns the exact distance of a valid line code, with its counts.
func Line(c design.LineCode) distance.Term {
	held, ok := lines.Load(c)
	if !ok {
		held, _ = lines.LoadOrStore(c, codeOf(c).Lightest())
	}
	lightest := held.(bch.Lightest)
	return distance.Term{
		Weight: lightest.Weight, Multiplicity: lightest.Count, InformationWeight: lightest.InformationOnes, Exact: true,
	}
}

func codeOf(c design.LineCode) *bch.Code { return bch.New(c.N, c.K, c.T, c.Extended) }

// Distance brackets the minimum distance of d; btc.Distance says when exactly.
// When ctx ends first the result holds what is known by then, and no error.
func Distance(ctx context.Context, d design.Product) (distance.Result, error) {
	encoder, err := product.NewEncoder(d)
	if err != nil {
		return distance.Result{}, err
	}
	rows, columns := Line(d.Rows), Line(d.Columns)
	plain := d.StuffUnsent+d.StuffSent+d.Punctured == 0
	rowLimit, columnLimit := 1, 1
	if !plain {
		rowLimit, columnLimit = wordLimits(rows.Multiplicity, columns.Multiplicity)
	}
	g := newGrid(d)
	rowWords := codeOf(d.Rows).Words(ctx, rows.Weight, rowLimit)
	columnWords := codeOf(d.Columns).Words(ctx, columns.Weight, columnLimit)
	byWeight, witness, finished := g.rectangles(ctx, rowWords, columnWords)
	listed := int64(len(rowWords)) == rows.Multiplicity && int64(len(columnWords)) == columns.Multiplicity
	complete := plain || finished && listed
	if plain {
		byWeight[len(byWeight)-1] = distance.Term{
			Multiplicity:      rows.Multiplicity * columns.Multiplicity,
			InformationWeight: rows.InformationWeight * columns.InformationWeight,
		}
	}

	r := distance.Result{
		Lower: g.leastSent(rows.Weight, columns.Weight), LowerMethod: Lines,
		Upper: math.MaxInt, UpperMethod: Rectangles, Witness: witness,
	}
	others := g.leastOfOthers(d, rows.Weight, columns.Weight)
	var terms []distance.Term
	for weight, t := range byWeight {
		t.Weight, t.Exact = weight, complete && weight < others
		if t.Multiplicity > 0 {
			terms = append(terms, t)
		}
	}
	if len(terms) > 0 {
		r.Upper, r.CountsExact = terms[0].Weight, terms[0].Exact
		r.Multiplicity, r.InformationWeight = terms[0].Multiplicity, terms[0].InformationWeight
	}
	if len(terms) > 1 {
		r.Spectrum = terms
	}
	if complete {
		r.Lower, r.LowerMethod = max(r.Lower, min(r.Upper, others)), Rectangles
	}
	if r.Upper > r.Lower {
		lightenBySingleBits(ctx, &r, encoder)
	}
	return r, nil
}

// wordLimits cuts the counts of row and column words to what can be listed.
func wordLimits(rows, columns int64) (int, int) {
	rows, columns = min(rows, maxWords), min(columns, maxWords)
	side := int64(math.Sqrt(maxRectangles))
	return int(min(rows, maxRectangles/min(columns, side))), int(min(columns, maxRectangles/min(rows, side)))
}

// leastOfOthers bounds the weight of the words that are not lightest
// rectangles. They are rectangles with a heavier side, or have rank two or
// more; then two distinct columns and their sum are words of the column code,
// so at least 3*d2/2 rows are nonzero, and likewise 3*d1/2 columns.
func (g *grid) leastOfOthers(d design.Product, d1, d2 int) int {
	next := func(c design.LineCode, weight int) int {
		if c.Extended {
			return weight + 2
		}
		return weight + 1
	}
	return min(g.leastSent(next(d.Rows, d1), d2), g.leastSent(d1, next(d.Columns, d2)),
		max(sumOfLeast(g.rowLosses, (3*d2+1)/2, d1), sumOfLeast(g.columnLosses, (3*d1+1)/2, d2), 1))
}

// leastSent bounds the sent weight of a word that has at least w2 nonzero rows
// of weight w1 or more, and at least w1 nonzero columns of weight w2 or more.
// The payload is always sent, so it is at least 1.
func (g *grid) leastSent(w1, w2 int) int {
	return max(sumOfLeast(g.rowLosses, w2, w1), sumOfLeast(g.columnLosses, w1, w2), 1)
}

// sumOfLeast returns the least that count lines of the given weight send, from
// the punctured cells of each line in rising order.
func sumOfLeast(losses []int, count, weight int) int {
	if count > len(losses) {
		return math.MaxInt
	}
	sum := 0
	for _, loss := range losses[len(losses)-count:] {
		sum += max(weight-loss, 0)
	}
	return sum
}

// lightenBySingleBits replaces the witness if one of the last payload bits,
// alone, gives a lighter word.
func lightenBySingleBits(ctx context.Context, r *distance.Result, encoder *product.Encoder) {
	const tried = 4096
	k, n := encoder.Size()
	input, sent := make([]codec.Bits, k), make([]codec.Bits, n)
	for end := k; end > max(k-tried, 0) && (end == k || ctx.Err() == nil); end -= codec.Lanes {
		first := max(end-codec.Lanes, 0)
		clear(input)
		for i := first; i < end; i++ {
			input[i] = 1 << (i - first)
		}
		encoder.Encode(sent, input)
		weights := make([]int, end-first)
		for _, bits := range sent {
			for lane := range weights {
				weights[lane] += int(bits >> lane & 1)
			}
		}
		if least := slices.Min(weights); least < r.Upper {
			r.Upper, r.UpperMethod, r.Witness = least, SingleBits, []int{first + slices.Index(weights, least)}
			r.Multiplicity, r.InformationWeight, r.CountsExact, r.Spectrum = 1, 1, false, nil
		}
	}
}

// Weight runs the input with ones at the given positions through the first lane
// of the encoder, and returns the number of ones sent.
func Weight(d design.Product, witness []int) (weight int, err error) {
	encoder, err := product.NewEncoder(d)
	if err != nil {
		return 0, err
	}
	k, n := d.Size()
	input, word := make([]codec.Bits, k), make([]codec.Bits, n)
	if len(witness) == 0 {
		return 0, fmt.Errorf("the witness is empty")
	}
	for _, one := range witness {
		if one < 0 || one >= k {
			return 0, fmt.Errorf("the witness has position %d, outside 0..%d", one, k-1)
		}
		input[one] = 1
	}
	encoder.Encode(word, input)
	for _, bits := range word {
		weight += int(bits & 1)
	}
	return weight, nil
}
