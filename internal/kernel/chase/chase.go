// Package chase holds the soft-in soft-out decoders of the rows and columns of
// a product code. They work on eight lines at once: position j of line l is
// element j*Lanes+l of a slice.
//
// An LLR is an int32 that counts 1/16 of a factor of two in likelihood,
// positive for a 0. In that unit the top bits of a float32 are its logarithm,
// on a straight line between powers of two that is within 0.06 nats, and no
// result depends on the processor's exp or log.
//
// As in package kernel, each loop of vector.go exists in AVX2 and in plain Go,
// and the two give the same bits.
package chase

//go:generate go run -C ../_gen . -chase -out ../chase/avx2_amd64.s -stubs ../chase/avx2_amd64.go -pkg chase

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/bch"
)

const (
	// Lanes is the number of lines that are decoded together.
	Lanes = 8
	// Unit is the LLR of one nat.
	Unit = 16 / math.Ln2
	// MaxLLR, 16.6 nats, bounds the input, so that the likelihood of four wrong
	// decisions is still a normal float32.
	MaxLLR = 24 * 16
	// MaxPositions bounds the least reliable positions of a line.
	MaxPositions = 10
)

const (
	// impossible is the cost whose likelihood is 0.
	impossible = 127 * 16
	logShift   = 19 // from the bits of a float32 to an LLR
)

// likelihood returns exp(-cost) for a cost of 0 or more.
func likelihood(cost int32) float32 {
	left := impossible - cost
	return math.Float32frombits(uint32(left&^(left>>31)) << logShift)
}

func logRatio(a, b float32) int32 {
	return (int32(math.Float32bits(a)-math.Float32bits(b)) + 1<<(logShift-1)) >> logShift
}

// signed returns v, negated if y is negative.
func signed(v, y int32) int32 { return (v ^ y>>31) - y>>31 }

// Decoder decodes the lines of one code. It is not safe for concurrent use.
type Decoder interface {
	// Extrinsic writes what the rest of its line says of each position of y,
	// whose values must be within ±MaxLLR.
	Extrinsic(dst, y []int32)
}

// New returns the decoder of an extended code: the exact one for a parity
// check, and else a list decoder on that many least reliable positions.
func New(c *bch.Code, positions int) Decoder {
	if c.T == 0 {
		return &parityDecoder{before: make([]evenOdd, c.N)}
	}
	return newListDecoder(c, positions)
}

// parityDecoder is the a-posteriori decoder of a single parity check.
type parityDecoder struct {
	before []evenOdd // of the positions ahead of each one
}

// evenOdd holds the likelihoods of an even and an odd number of wrong decisions.
type evenOdd struct{ even, odd float64 }

func (p *parityDecoder) Extrinsic(dst, y []int32) {
	// The conversions forbid fused multiply-adds, which would round differently.
	step := func(s evenOdd, y int32) evenOdd {
		q := float64(likelihood(signed(y, y)))
		return evenOdd{s.even + float64(q*s.odd), s.odd + float64(q*s.even)}
	}
	for lane := range Lanes {
		sums, parity := evenOdd{1, 0}, int32(0)
		for j := range p.before {
			v := y[j*Lanes+lane]
			p.before[j], sums, parity = sums, step(sums, v), parity^v
		}
		sums = evenOdd{1, 0}
		for j := len(p.before) - 1; j >= 0; j-- {
			v, b := y[j*Lanes+lane], p.before[j]
			even, odd := float64(b.even*sums.even)+float64(b.odd*sums.odd), float64(b.even*sums.odd)+float64(b.odd*sums.even)
			dst[j*Lanes+lane], sums = signed(logRatio(float32(even/odd), 1), parity^v), step(sums, v)
		}
	}
}
