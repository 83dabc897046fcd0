// Package codec fixes what every encoder and decoder shares: the log-likelihood
// ratio, the batch of frames that they work on, and the interface that the
// simulator drives. The codes themselves are in the packages below it.
//
// Work is done on [Lanes] frames at once. A slice of [Bits] or [Soft] has one
// element for each position in the frame, and frame l is lane l of every
// element, so that one machine instruction serves all the frames.
package codec

import "math"

// Lanes is the number of frames in a batch.
const Lanes = 16

// LLR is ln(P(bit = 0) / P(bit = 1)) in steps of 1/Unit: a positive value
// favours 0, and 0 stands for a bit that was not sent. It saturates at
// ±MaxLLR, nearly 128, which is certainty for any purpose.
type LLR = int16

const (
	// Unit is the LLR whose value is 1.
	Unit = 256
	// MaxLLR bounds the magnitude of an LLR.
	MaxLLR = math.MaxInt16
)

// Quantize returns the LLR nearest to x. NaN gives 0.
func Quantize(x float64) LLR {
	if math.IsNaN(x) {
		return 0
	}
	return LLR(math.RoundToEven(min(max(x*Unit, -MaxLLR), MaxLLR)))
}

// Soft holds the LLR of one position in each frame of a batch.
type Soft = [Lanes]LLR

// Bits holds the bit of one position in each frame of a batch; frame l is 1<<l.
type Bits = uint16

// Codec is an encoder with its decoder. It owns its working memory, so it is
// not safe for concurrent use: make one for each worker. Its methods panic on
// a slice of the wrong length, and leave their inputs unchanged.
//
// The result for a frame must not depend on what was decoded before it.
type Codec interface {
	// Size returns the number of information bits and of sent bits.
	Size() (k, n int)
	// Encode writes the n sent bits of the k input bits to dst.
	Encode(dst, input []Bits)
	// Decode writes the k decided input bits to dst, given n channel LLRs.
	Decode(dst []Bits, llr []Soft)
}

// Streamer is a Codec that can finish frames at different times and give their
// lanes to new ones. Every codec of this module is one.
type Streamer interface {
	Codec
	// Stream decodes every frame of the feed.
	Stream(Feed)
}

// Feed supplies a Streamer with frames and takes its decisions. Frames are
// numbered from 0 in the order supplied, Lanes to a batch.
type Feed interface {
	// Next returns the LLRs of the next batch, which stay valid until it is
	// called again, or nil at the end.
	Next() []Soft
	// Correct reports whether a lane of decided equals the frame's input.
	// Only StopGenie may ask.
	Correct(frame int, decided []Bits, lane int) bool
	// Done takes a frame's final decisions from a lane of decided.
	Done(frame int, decided []Bits, lane, iterations int)
}

// Pack writes one frame, a bit a byte, to a lane of dst.
func Pack(dst []Bits, lane int, frame []byte) {
	for i, bit := range frame {
		dst[i] = dst[i]&^(1<<lane) | Bits(bit&1)<<lane
	}
}

// Unpack writes a lane of batch to dst, a bit a byte.
func Unpack(dst []byte, batch []Bits, lane int) {
	for i := range dst {
		dst[i] = byte(batch[i] >> lane & 1)
	}
}

// Combine adds llr to sum, with saturation, as a receiver does with the
// repetitions of a bit.
func Combine(sum, llr []Soft) {
	for i := range llr {
		for l, v := range &llr[i] {
			sum[i][l] = LLR(min(max(int(sum[i][l])+int(v), -MaxLLR), MaxLLR))
		}
	}
}
