package kernel

import (
	"math"
	"math/bits"
	"slices"
)

// Throughout the portable twins every product is wrapped in float32(), which
// forbids the compiler to fuse it with a sum and so round differently.

const (
	// Generators is the number of generators that Uniform runs side by side.
	Generators = 8
	// NormalBlock is the number of samples that Normal makes at a time.
	NormalBlock = 64
)

// Uniform fills dst, a multiple of Generators long, from as many xoshiro256+
// generators (Blackman and Vigna, 2018) in turn. State[w][g] is word w of
// generator g.
func Uniform(dst []uint64, state *[4][Generators]uint64) {
	need(len(dst)%Generators == 0)
	if useAVX512 && len(dst) > 0 {
		xoshiroWide(&dst[0], len(dst)/Generators, &state[0][0])
		return
	}
	if useAVX2 && len(dst) > 0 {
		xoshiro(&dst[0], len(dst)/Generators, &state[0][0])
		return
	}
	for g := range Generators {
		s0, s1, s2, s3 := state[0][g], state[1][g], state[2][g], state[3][g]
		for i := g; i < len(dst); i += Generators {
			dst[i] = s0 + s3
			s2, s3 = s2^s0, s3^s1
			s0, s1, s2, s3 = s0^s3, s1^s2, s2^s1<<17, bits.RotateLeft64(s3, 45)
		}
		state[0][g], state[1][g], state[2][g], state[3][g] = s0, s1, s2, s3
	}
}

// Chebyshev fits, highest power first, each within 1e-5 of its function.
var (
	// -2*ln(1+f)/f for 1+f from sqrt(1/2) to sqrt(2)
	logarithmFit = []float32{0.280432466, -0.43931417, 0.508667127, -0.665318116, 0.999789605, -2.00000748}
	// cos(pi*t/2) and sin(pi*t/2)/t in powers of t*t, for |t| <= 1
	cosineFit = []float32{-0.0190927573, 0.252575771, -1.23348283, 0.999993202}
	sineFit   = []float32{-0.00437058594, 0.0795000068, -0.645925721, 1.57079513}

	// wideFits holds each coefficient in all lanes of a vector.
	wideFits = func() []float32 {
		fits := slices.Concat(logarithmFit, cosineFit, sineFit)
		wide := Aligned[float32](len(fits) * FloatLanes)
		for i := range wide {
			wide[i] = fits[i/FloatLanes]
		}
		return wide
	}()
)

// Normal turns uniform bits, half a word for each sample, into standard normal
// samples by the Box-Muller transform. The length of dst is a multiple of
// NormalBlock. The radius takes 46 bits, so it is exact out to 8 sigma.
func Normal(dst []float32, raw []uint64) {
	need(len(dst)%NormalBlock == 0 && len(dst) == 2*len(raw))
	if useAVX2 && len(dst) > 0 {
		boxMuller(&dst[0], &raw[0], len(dst)/NormalBlock, &wideFits[0])
		return
	}
	half := func(i int) uint32 { return uint32(raw[i/2] >> (i % 2 * 32)) }
	for first := 0; first < len(dst); first += 16 {
		for i := first; i < first+8; i++ {
			dst[i], dst[i+8] = normalPair(half(i), half(i+8))
		}
	}
}

// normalPair takes the sign and the top 31 bits of the radius from a, and the
// angle, on a half circle, and 15 more bits of the radius from b.
func normalPair(a, b uint32) (x, y float32) {
	const rootHalf = 0x3f3504f3 // the bits of sqrt(1/2)
	u := float32(a&math.MaxInt32) + float32(float32(b&0xffff|1)*0x1p-16)
	split := int32(math.Float32bits(u) - (rootHalf + 31<<23))
	f := math.Float32frombits(uint32(split&0x7fffff+rootHalf)) - 1
	r := root(float32(horner(logarithmFit, f)*f) + float32(float32(split>>23)*(-2*math.Ln2)))
	r = math.Float32frombits(math.Float32bits(r) ^ a&(1<<31))
	t := float32(int32(b)) * 0x1p-31
	return r * horner(cosineFit, t*t), r * (horner(sineFit, t*t) * t)
}

func horner(fit []float32, x float32) float32 {
	sum := fit[0]
	for _, c := range fit[1:] {
		sum = float32(sum*x) + c
	}
	return sum
}

func root(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// Magnitudes writes |x+iy|/sqrt(2), which for normal samples is a Rayleigh gain
// of mean power 1. The lengths are equal, and a multiple of Lanes.
func Magnitudes(dst, x, y []float32) {
	need(len(dst)%Lanes == 0 && len(x) == len(dst) && len(y) == len(dst))
	if useAVX2 && len(dst) > 0 {
		magnitudes(&dst[0], &x[0], &y[0], len(dst)/8)
		return
	}
	for i := range dst {
		dst[i] = root((float32(x[i]*x[i]) + float32(y[i]*y[i])) * 0.5)
	}
}
