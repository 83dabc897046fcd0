package rare

import (
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/distance"
)

const (
	// Terms is how many of the lowest weights the codeword route should be given.
	// Heavier codewords are so many that the other routes meet them.
	Terms = 4
	// wordsPerBit bounds the list, with each rotation counted, so that matching a
	// failure against it costs about as much as decoding it.
	wordsPerBit = 50
)

// Codewords returns the patterns of codewords, which are given lightest first,
// and of their rotations. The codec finds the bits that each one sends.
func Codewords(ctx context.Context, c codec.Codec, words []distance.Codeword) ([]Pattern, error) {
	k, n := c.Size()
	var patterns []Pattern
	for _, word := range words {
		if len(patterns) >= wordsPerBit*k {
			break
		}
		for rotation := range word.Rotations {
			patterns = append(patterns, Pattern{Ones: rotated(word.Ones, rotation*word.Period, k)})
		}
	}
	input, sent := make([]codec.Bits, k), make([]codec.Bits, n)
	for lanes := range slices.Chunk(patterns, codec.Lanes) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		clear(input)
		for lane, p := range lanes {
			for _, one := range p.Ones {
				input[one] |= 1 << lane
			}
		}
		c.Encode(sent, input)
		for i, word := range sent {
			for lane := 0; word != 0; lane, word = lane+1, word>>1 {
				if word&1 == 1 {
					lanes[lane].Sent = append(lanes[lane].Sent, int32(i))
					lanes[lane].Cost++
				}
			}
		}
	}
	// A code that loses information fails at any SNR, with no push.
	return slices.DeleteFunc(patterns, func(p Pattern) bool { return p.Cost == 0 }), nil
}
