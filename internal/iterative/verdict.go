package iterative

import (
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/crc"
	"github.com/arpsearch/arpsearch/internal/portable"
)

// Doubt is a decoder's reason why a frame must not pass, whatever its CRC says.
type Doubt int

const (
	// Unfounded marks decisions that would have a right CRC without help from the
	// channel: zeros that stand for ties, or a word that was sought for its CRC.
	Unfounded Doubt = iota
	// Broken marks a frame that fails the code's own check.
	Broken
	doubts
)

// Checks reports whether there is anything to pass: a CRC, or the codec's own check.
func Checks(c codec.Codec, check *crc.CRC) bool {
	_, own := c.(interface{ Detected() codec.Bits })
	return own || check != nil
}

// Passed returns the lanes that the decoder does not doubt and whose CRC, unless
// it is nil, is right.
func Passed(check *crc.CRC, decided []codec.Bits, doubted codec.Bits) codec.Bits {
	if check != nil {
		doubted |= check.Failed(decided)
	}
	return ^doubted
}

// AllZero reports whether a lane holds only zeros. Ties are decided as 0, and
// that word passes every linear check; a tie in any other is a guess which the
// check does test.
func AllZero(decided []codec.Bits, lane int) bool {
	return !slices.ContainsFunc(decided, func(word codec.Bits) bool { return word>>lane&1 == 1 })
}

// Convincing reports whether the channel itself vouches for the codeword, in a
// lane of sent, of k input bits: its information density must reach k bits.
//
// If the signs of the LLRs are noise, 2 to the power of a word's density has
// mean 1. Of the 2^(k-w) words with a right CRC of w bits, some one therefore
// convinces with probability at most 2^-w, however many a decoder has tried.
func Convincing(sent []codec.Bits, llr []codec.Soft, lane, k int) bool {
	nats := 0.0
	for i, word := range sent {
		against := float64(llr[i][lane]) / codec.Unit
		if word>>lane&1 == 0 {
			against = -against
		}
		nats += math.Ln2 - portable.Log(1+portable.Exp(against))
	}
	return nats >= float64(k)*math.Ln2
}
