package kernel

import (
	"math"
	"math/bits"
	"unsafe"
)

// Slots lists places in a slice of vectors, checked once so that the assembly
// can trust them.
type Slots struct {
	places []int32
	end    int
}

// slotsAhead is how far beyond a list the assembly reads, to prefetch.
const slotsAhead = 16

// NewSlots returns the list of the given places.
func NewSlots(places []int) Slots {
	s := Slots{places: make([]int32, len(places), len(places)+slotsAhead)}
	for i, place := range places {
		need(place >= 0)
		s.places[i], s.end = int32(place), max(s.end, place+1)
	}
	return s
}

// EveryPair returns the slots with which MoveLanes moves an even number of vectors.
func EveryPair(vectors int) Slots {
	var places []int
	for i := 0; i < vectors; i += 2 {
		places = append(places, i)
	}
	return NewSlots(places)
}

// Route says which lane of a source fills each lane of a destination.
type Route struct {
	// Lanes is the mask of the destination's lanes that are filled.
	Lanes uint16
	From  [Lanes]uint8
}

// Scatter sets the vector of dst at slot i to src[i], multiplied by factor/32768
// and saturated to ±clip.
func Scatter(dst []Vector, slots Slots, src []Vector, factor, clip int16) {
	need(len(src) == len(slots.places) && len(src) > 0 && len(dst) >= slots.end)
	if useAVX2 {
		shape := shape{shapeScale: Splat(factor), shapeUpper: Splat(clip), shapeLower: Splat(-clip)}
		scatterScaled(&dst[0], &slots.places[0], &src[0], len(src), &shape[0])
		return
	}
	for i, place := range slots.places {
		for l, x := range &src[i] {
			dst[place][l] = max(min(product(x, factor), clip), -clip)
		}
	}
}

// MoveLanes fills the routed lanes of dst from src, in the vector at each slot and in the one after it.
func MoveLanes(dst, src []Vector, pairs Slots, route Route) {
	need(len(src) == len(dst) && len(pairs.places) > 0 && len(dst) > pairs.end)
	switch {
	case useAVX512:
		var sources [2]Vector
		for l, from := range route.From {
			sources[0][l], sources[1][l] = int16(from), int16(from)+Lanes
		}
		lanes := uint32(route.Lanes)<<Lanes | uint32(route.Lanes)
		moveLanesWide(&dst[0], &src[0], &pairs.places[0], len(pairs.places), &sources[0], lanes)
	case useAVX2:
		plan := [3]Vector{Splat(-1), Splat(-1), laneMask(^route.Lanes)}
		for lanes := route.Lanes; lanes != 0; lanes &= lanes - 1 {
			l := bits.TrailingZeros16(lanes)
			from := route.From[l]
			plan[from/8][l] = int16(from%8)*0x202 + 0x100 // the two bytes of that word
		}
		moveLanes(&dst[0], &src[0], &pairs.places[0], len(pairs.places), &plan[0])
	default:
		for _, i := range pairs.places {
			for lanes := route.Lanes; lanes != 0; lanes &= lanes - 1 {
				l := bits.TrailingZeros16(lanes)
				dst[i][l], dst[i+1][l] = src[i][route.From[l]], src[i+1][route.From[l]]
			}
		}
	}
}

// ScatterSum adds src[i] to the vector of dst at slot i, with saturation.
func ScatterSum(dst []Vector, slots Slots, src []Vector) {
	need(len(src) == len(slots.places) && len(src) > 0 && len(dst) >= slots.end)
	if useAVX2 {
		scatterSum(&dst[0], &slots.places[0], &src[0], len(src))
		return
	}
	for i, place := range slots.places {
		for l, v := range &src[i] {
			dst[place][l] = int16(min(max(int(dst[place][l])+int(v), -math.MaxInt16), math.MaxInt16))
		}
	}
}

// ClearExtrinsics zeroes every extrinsic.
func ClearExtrinsics(cells []Cell) {
	for i := range cells {
		cells[i].Extrinsic = Vector{}
	}
}

// Mismatches counts the positions at which a lane of x differs from a lane of y.
func Mismatches(x []uint16, laneX int, y []uint16, laneY int) (count int) {
	need(len(x) == len(y))
	done := 0
	if useAVX2 && len(x) >= Lanes {
		done = len(x) &^ (Lanes - 1)
		count = countMismatches(&x[0], &y[0], done/Lanes, 15-laneX, 15-laneY)
	}
	for i := done; i < len(x); i++ {
		count += int((x[i]>>laneX ^ y[i]>>laneY) & 1)
	}
	return count
}

// Differing returns the lanes in which x and y differ anywhere.
func Differing(x, y []uint16) (lanes uint16) {
	need(len(x) == len(y))
	var wide uint64
	wideY := Words(y)
	for i, w := range Words(x) {
		wide |= w ^ wideY[i]
	}
	for i := len(x) &^ 3; i < len(x); i++ {
		lanes |= x[i] ^ y[i]
	}
	return lanes | uint16(wide|wide>>16|wide>>32|wide>>48)
}

// CopyLanes copies the given lanes of src to dst.
func CopyLanes(dst, src []uint16, lanes uint16) {
	need(len(dst) == len(src))
	wide, mask := Words(dst), uint64(lanes)*0x0001000100010001
	for i, w := range Words(src) {
		wide[i] ^= (wide[i] ^ w) & mask
	}
	for i := len(src) &^ 3; i < len(src); i++ {
		dst[i] ^= (dst[i] ^ src[i]) & lanes
	}
}

// Words views positions four at a time, leaving out the last len(x)%4. The
// order within a word is the machine's, so use it for bitwise work only.
func Words(x []uint16) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/4)
}

func laneMask(lanes uint16) (mask Vector) {
	for l := range mask {
		mask[l] = -int16(lanes >> l & 1)
	}
	return mask
}
