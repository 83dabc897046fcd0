package distance

import (
	"context"
	"math/bits"

	"github.com/arpsearch/arpsearch/internal/arith"
)

const (
	// maxUnknowns bounds the size of an elimination, whose memory is quadratic.
	maxUnknowns = 8192
	// fewPeriods bounds the small systems that are tried before the whole one.
	fewPeriods = 16
)

// lostInput looks by Gaussian elimination for a nonzero input that is sent as
// all zeros. It tries inputs that repeat after 1, 2, ... periods, since those
// systems are small and most lossy masks lose one of them. decided is false if
// it found none and the system of all inputs is too large.
func (t *turboCode) lostInput(ctx context.Context) (ones []int32, decided bool, err error) {
	d, period := t.design, t.code.Period
	sent := make([]bool, d.Layout().Len())
	for _, bit := range d.Sent() {
		sent[bit] = true
	}
	for _, periods := range arith.Divisors(d.K / period) {
		stride := periods * period
		if periods > fewPeriods && stride < d.K {
			continue
		}
		// An input that is sent as itself is 0.
		var unknowns []int
		for i := range stride {
			if !sent[i] {
				unknowns = append(unknowns, i)
			}
		}
		if len(unknowns) > maxUnknowns {
			return nil, false, nil
		}
		ones, err = t.dependency(ctx, unknowns, stride)
		if ones != nil || err != nil {
			return ones, err == nil, err
		}
	}
	return nil, true, nil
}

// dependency returns a sum of the inputs "ones at i, i+stride, ...", for i in
// unknowns, whose codeword is zero, or nil.
func (t *turboCode) dependency(ctx context.Context, unknowns []int, stride int) ([]int32, error) {
	k, n := t.design.Size()
	input, word := make([]byte, k), make([]byte, n)
	// A row is a codeword, followed by the set of inputs whose sum it is.
	wordLength := (n + 63) / 64
	pivots := map[int][]uint64{}
	for column, first := range unknowns {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		clear(input)
		for i := first; i < k; i += stride {
			input[i] = 1
		}
		t.encoder.Encode(word, input)
		row := make([]uint64, wordLength+column/64+1)
		for i, bit := range word {
			row[i/64] |= uint64(bit) << (i % 64)
		}
		row[wordLength+column/64] = 1 << (column % 64)
		if lead := reduce(row, wordLength, pivots); lead >= 0 {
			pivots[lead] = row
			continue
		}
		var ones []int32
		for c, first := range unknowns[:column+1] {
			for i := first; i < k && row[wordLength+c/64]>>(c%64)&1 == 1; i += stride {
				ones = append(ones, int32(i))
			}
		}
		return ones, nil
	}
	return nil, nil
}

// reduce clears leading bits among the first words of row with the pivot rows,
// and returns the first bit that has no pivot, or -1 if none is left.
func reduce(row []uint64, words int, pivots map[int][]uint64) int {
	for w := range words {
		for row[w] != 0 {
			lead := 64*w + bits.TrailingZeros64(row[w])
			pivot, ok := pivots[lead]
			if !ok {
				return lead
			}
			for i := w; i < len(pivot); i++ {
				row[i] ^= pivot[i]
			}
		}
	}
	return -1
}
