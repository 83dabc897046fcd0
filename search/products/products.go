// Package products finds the block turbo codes that fit a size and a rate.
package products

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/bch"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/search/product"
	"github.com/arpsearch/arpsearch/metrics"
)

// A product fits when its length is at most K/rate and at least 93% of that,
// as the published codes are. Puncturing may take off up to 1%.
const (
	shortestPercent  = 93
	puncturedPercent = 1
)

// Fitting lists the products that carry k bits at the given rate or up to 7%
// shorter, the most promising first. Each has less than a line of stuffing, and
// stands for its transpose too. It is an error if there are none.
func Fitting(k int, rate design.Rate) ([]design.Product, error) {
	if k < design.MinK || k > design.MaxK {
		return nil, bad.Inputf("K=%d is out of range; K must be %d to %d", k, design.MinK, design.MaxK)
	}
	if rate.Num <= 0 || rate.Den <= 0 {
		return nil, bad.Inputf("the rate must be given, and above 0")
	}
	longest := k * rate.Den / rate.Num
	var fitting []design.Product
	var below, above int // the nearest lengths that do not fit
	for _, d := range shapes(k) {
		switch _, n := d.Size(); {
		case 100*n < shortestPercent*longest:
			below = max(below, n)
			continue
		case 100*(n-longest) > puncturedPercent*longest:
			above = min(cmp.Or(above, n), n)
			continue
		case n > longest:
			d.Punctured = n - longest
		case n%2 == 1 && n < longest && d.StuffUnsent > 0: // whole QPSK symbols
			d.StuffUnsent, d.StuffSent = d.StuffUnsent-1, 1
		}
		if d.Validate() == nil {
			fitting = append(fitting, d)
		}
	}
	if len(fitting) == 0 {
		return nil, noFit(k, rate, below, above)
	}
	slices.SortStableFunc(fitting, func(a, b design.Product) int {
		return cmp.Or(cmp.Compare(likelyDistance(b), likelyDistance(a)), cmp.Compare(likelyWords(a), likelyWords(b)))
	})
	return fitting, nil
}

func noFit(k int, rate design.Rate, below, above int) error {
	if below+above == 0 {
		return bad.Inputf("no product code carries K=%d bits: a line has at most %d information bits", k, bch.MaxN-1)
	}
	if below == 0 || above == 0 {
		return bad.Inputf("no product code of K=%d has rate %v; the nearest rate is %v",
			k, rate, design.NewRate(k, below+above))
	}
	return bad.Inputf("no product code of K=%d has rate %v; the nearest rates are %v and %v",
		k, rate, design.NewRate(k, above), design.NewRate(k, below))
}

// shapes lists the products whose k1*k2 cells hold k bits with no whole line to
// spare. The weaker code is that of the rows, and so is decoded first.
func shapes(k int) []design.Product {
	var all []design.Product
	for k1 := 1; k1 < bch.MaxN; k1++ {
		k2 := (k + k1 - 1) / k1
		stuffing := k1*k2 - k
		if stuffing >= k2 {
			continue
		}
		for _, rows := range lineCodes(k1) {
			for _, columns := range lineCodes(k2) {
				if cmp.Or(designed(rows)-designed(columns), rows.N-columns.N, k1-k2) <= 0 {
					all = append(all, design.Product{Rows: rows, Columns: columns, StuffUnsent: stuffing})
				}
			}
		}
	}
	return all
}

// lineCodes lists the codes of k information bits.
func lineCodes(k int) []design.LineCode {
	var codes []design.LineCode
	for _, f := range bch.Families {
		for extension, extended := range []bool{false, true} {
			n := k + f.Degree() + extension
			if _, ok := bch.Find(n, k, f.T, extended); ok {
				codes = append(codes, design.LineCode{N: n, K: k, T: f.T, Extended: extended})
			}
		}
	}
	return codes
}

// designed returns the designed distance of a BCH code.
func designed(c design.LineCode) int {
	if c.Extended {
		return 2*c.T + 2
	}
	return 2*c.T + 1
}

// likelyDistance supposes that a lightest word loses one punctured cell in
// each of its lines.
func likelyDistance(d design.Product) int {
	d1, d2 := designed(d.Rows), designed(d.Columns)
	return d1*d2 - min(d.Punctured, d1, d2)
}

// likelyWords is the number of words of that distance if the line codes had
// the weights of random codes.
func likelyWords(d design.Product) float64 {
	words := 1.0
	for _, c := range []design.LineCode{d.Rows, d.Columns} {
		for i := range designed(c) {
			words = words * float64(c.N-i) / float64(i+1)
		}
		words = math.Ldexp(words, c.K-c.N)
		if c.Extended {
			words *= 2
		}
		if d.Punctured > 0 { // only the words through the punctured cells
			words /= float64(c.N)
		}
	}
	return words
}

// Rank measures the candidates and returns their records, best first by
// metrics.Compare, where those that are Undercounted have their nominal count.
// If ctx ends, it returns those that were finished and ctx's error. It
// calls progress from its workers, once for each code.
func Rank(ctx context.Context, candidates []design.Product, workers int, progress func()) ([]metrics.Record, error) {
	if len(candidates) == 0 {
		return nil, ctx.Err()
	}
	o := driver.Options{Budget: len(candidates), Workers: max(workers, 1)}
	o.Progress = func(p driver.Progress) {
		if p.Shards > 0 {
			progress()
		}
	}
	return driver.Search(ctx, product.New(candidates, len(candidates)), o)
}

// Undercounted reports whether r has too many lightest words for them all to
// have been tried, so that btc.Nominal is the better guide to their number.
func Undercounted(r metrics.Record) bool {
	return product.Undercounted(r)
}
