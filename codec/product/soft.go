package product

import "math"

// Inside the decoder an LLR is an int32 that counts 1/16 of a factor of two in
// likelihood, positive for a 0. With that unit the logarithm of a float64 is
// its top 16 bits, and no result depends on the processor's exp or log.
const (
	unitsPerOctave = 16
	unitsPerNat    = unitsPerOctave / math.Ln2
	// maxMagnitude, 44 nats, keeps the likelihood of any candidate far from
	// the denormal numbers.
	maxMagnitude = 1<<10 - 1
	// certain is the channel value of a stuffed cell; no extrinsic outweighs it.
	certain = 1 << 20
)

// odds[m] is the probability that a decision of magnitude m is wrong, over the
// probability that it is right.
var odds = func() (table [maxMagnitude + 1]float64) {
	step := math.Sqrt(math.Sqrt(math.Sqrt(math.Sqrt(0.5))))
	table[0] = 1
	for m := 1; m < len(table); m++ {
		table[m] = table[m-1] * step
	}
	return table
}()

// logRatio returns the LLR of a over b. It takes the logarithm as a straight
// line between powers of two, which is within 0.06 nats.
func logRatio(a, b float64) int32 {
	return int32((int64(math.Float64bits(a)) - int64(math.Float64bits(b)) + 1<<47) >> 48)
}

// magnitude returns |y|, limited to maxMagnitude.
func magnitude(y int32) int32 {
	sign := y >> 31
	over := (y ^ sign) - sign - maxMagnitude
	return over&(over>>31) + maxMagnitude
}

// signed returns v, negated if sign is -1; sign is 0 or -1.
func signed(v, sign int32) int32 { return (v ^ sign) - sign }

// lineDecoder is the soft-in soft-out decoder of one row or column.
type lineDecoder interface {
	// extrinsic writes what the rest of the line says of each position.
	extrinsic(dst, y []int32)
}

// parityDecoder is the exact a-posteriori decoder of a single parity check.
type parityDecoder struct {
	// before[j] holds the likelihoods of an even and of an odd number of wrong
	// decisions ahead of position j.
	before [][2]float64
}

func (p *parityDecoder) extrinsic(dst, y []int32) {
	before, dst := p.before[:len(y)], dst[:len(y)]
	// The conversions forbid fused multiply-adds, which would round differently.
	even, odd, parity := 1.0, 0.0, int32(0)
	for j, v := range y {
		before[j] = [2]float64{even, odd}
		q := odds[magnitude(v)&maxMagnitude]
		even, odd = even+float64(q*odd), odd+float64(q*even)
		parity ^= v
	}
	even, odd = 1, 0
	for j := len(y) - 1; j >= 0; j-- {
		b, q := before[j], odds[magnitude(y[j])&maxMagnitude]
		m := logRatio(float64(b[0]*even)+float64(b[1]*odd), float64(b[0]*odd)+float64(b[1]*even))
		dst[j] = signed(m, (parity^y[j])>>31)
		even, odd = even+float64(q*odd), odd+float64(q*even)
	}
}
