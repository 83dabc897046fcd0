package kernel

import (
	"math"
	"unsafe"

	"github.com/arpsearch/arpsearch/internal/trellis"
)

// FloatLanes is the number of frames in a Vector that holds floats.
const FloatLanes = 8

// farCost is the cost of a path that does not exist.
const farCost = 1e9

// Floats views a vector as the values of a floating-point decoder.
func Floats(v *Vector) *[FloatLanes]float32 { return (*[FloatLanes]float32)(unsafe.Pointer(v)) }

// NewFloatSISO is NewSISO for Max-Log-MAP in floating point, or if exact for
// Log-MAP. It has FloatLanes lanes, and no Limit. All the vectors that it takes,
// the scale among them, hold Floats; a clip is a plain LLR.
func NewFloatSISO(tr *trellis.Trellis, parities int, order []int, k int, exact bool) *SISO {
	if exact {
		return newSISO(tr, parities, order, k, floatLog)
	}
	return newSISO(tr, parities, order, k, floatMax)
}

// OfFloats returns the route of the 16-bit lanes that the routed Floats take up.
func (r Route) OfFloats() (words Route) {
	for word := range Lanes {
		words.Lanes |= r.Lanes >> (word / 2) & 1 << word
		words.From[word] = 2*r.From[word/2] + uint8(word%2)
	}
	return words
}

// ScatterFloats fills the Floats at slot i of dst from the lanes of src[i] from first on, multiplied by factor.
func ScatterFloats(dst []Vector, slots Slots, src []Vector, first int, factor float32) {
	for i, place := range slots.places {
		to := Floats(&dst[place])
		for l, x := range src[i][first:][:FloatLanes] {
			to[l] = float32(x) * factor
		}
	}
}

// SplatFloat returns x in every lane of the Floats.
func SplatFloat(x float32) (v Vector) {
	*Floats(&v) = [FloatLanes]float32{x, x, x, x, x, x, x, x}
	return v
}

func addFloats(dst, x, y *[FloatLanes]float32) {
	for l := range dst {
		dst[l] = x[l] + y[l]
	}
}

// correctionFit times u is within 1.3e-4 of ln(1+exp(-x)) for all x >= 0, where
// u = max(1-x/11, 0)^4.
var correctionFit = []float32{-0.328246183, 0.689696874, 0.285082991, 0.0467067554}

// either returns the cost of one of two paths.
func (a arithmetic) either(x, y float32) float32 {
	if a == floatMax {
		return min(x, y)
	}
	u := max(1+float32(math.Float32frombits(math.Float32bits(x-y)&math.MaxInt32)*(-1.0/11)), 0)
	u *= u
	u *= u
	return min(x, y) - float32(horner(correctionFit, u)*u)
}

// paths returns the cost of going on from a state with input 0 and with 1.
func (t *table) paths(w [2]wire, metrics []Vector) (sum [2][FloatLanes]float32) {
	for u := range w {
		metric, cost := t.ends(w[u], metrics)
		addFloats(&sum[u], Floats(metric), Floats(cost))
	}
	return sum
}

func (t *table) stepFloats(to, from []Vector, wiring [][2]wire) {
	for s, w := range wiring {
		sum, next := t.paths(w, from), Floats(&to[s])
		for l, reference := range Floats(&from[0]) {
			next[l] = t.either(sum[0][l], sum[1][l]) - reference
		}
	}
}

func (t *table) emitFloats(cell *Cell, alpha, beta []Vector, shape *shape) (ones uint16) {
	far := SplatFloat(farCost)
	best := [2][FloatLanes]float32{*Floats(&far), *Floats(&far)}
	for s, w := range t.back {
		for u, sum := range t.paths(w, beta) {
			for l, a := range Floats(&alpha[s]) {
				best[u][l] = t.either(a+sum[l], best[u][l])
			}
		}
	}
	scale, weakest := Floats(&shape[shapeScale]), Floats(&shape[shapeWeakest])
	upper, lower := Floats(&shape[shapeUpper]), Floats(&shape[shapeLower])
	for l, input := range Floats(&t.costs[1]) {
		posterior := best[1][l] - best[0][l]
		if posterior < 0 {
			ones |= 1 << l
		}
		weakest[l] = min(weakest[l], max(posterior, -posterior))
		Floats(&cell.Extrinsic)[l] = max(min((posterior-input)*scale[l], upper[l]), lower[l])
	}
	return ones
}
