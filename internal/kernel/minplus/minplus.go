// Package minplus multiplies vectors and matrices over trellis states in the
// (min, +) semiring, in which a product is the cost of a cheapest path.
//
// An entry is four independent costs of 8 bits, its lanes, packed in a uint32.
// Sums saturate at 255, so a result never exceeds the true cost: it is always
// a valid lower bound. Vectors have 8 or 16 entries and matrices are square,
// row after row. Both are passed by their first entry, since the callers keep
// them in large flat tables and call from their innermost loops.
package minplus

import (
	"unsafe"

	"github.com/arpsearch/arpsearch/internal/kernel"
)

//go:generate go run -C ../_gen ./minplus -out ../minplus/avx2_amd64.s -stubs ../minplus/avx2_amd64.go -pkg minplus

// Infinite is the entry of a path that does not exist.
const Infinite = 0xffffffff

// Kernel computes on vectors of one length.
type Kernel struct {
	// States is the length of a vector.
	States int
	vector bool
}

// New returns a kernel of the kind that package kernel has chosen, whose vectors
// hold the given number of states, at most 16.
func New(states int) Kernel {
	return Kernel{States: (states + 7) &^ 7, vector: kernel.AVX2()}
}

// Widen spreads the lanes of an entry to 16 bits each.
func Widen(entry uint32) uint64 {
	w := uint64(entry)
	w = (w | w<<16) & 0x0000ffff0000ffff
	return (w | w<<8) & 0x00ff00ff00ff00ff
}

// Add returns the saturating sum of two entries.
func Add(a, b uint32) uint32 { return narrow(Widen(a) + Widen(b)) }

// Min returns the lesser of two entries, lane by lane.
func Min(a, b uint32) uint32 { return narrow(least(Widen(a), Widen(b))) }

const (
	laneOnes = 0x0001000100010001
	laneTops = 0x8000800080008000
)

// least is the minimum of widened lanes that are below 1<<15.
func least(a, b uint64) uint64 {
	notBelow := ((a | laneTops) - b) >> 15 & laneOnes * 0xffff
	return a ^ (a^b)&notBelow
}

// narrow saturates widened lanes and packs them.
func narrow(w uint64) uint32 {
	w = least(w, 0xff*laneOnes)
	w = (w | w>>8) & 0x0000ffff0000ffff
	return uint32(w | w>>16)
}

func productPlain(n int, dst, v, m, add *uint32) {
	var sums [16]uint64
	for j := range n {
		sums[j] = 0xff * laneOnes
	}
	rows := unsafe.Slice(m, n*n)
	for i, entry := range unsafe.Slice(v, n) {
		if entry == Infinite {
			continue
		}
		from := Widen(entry)
		for j, step := range rows[i*n : (i+1)*n] {
			sums[j] = least(sums[j], from+Widen(step))
		}
	}
	for j, entry := range unsafe.Slice(add, n) {
		unsafe.Slice(dst, n)[j] = narrow(sums[j] + Widen(entry))
	}
}

func dotPlain(n int, v, w *uint32) uint64 {
	sum := uint64(0xff * laneOnes)
	for i, entry := range unsafe.Slice(v, n) {
		sum = least(sum, Widen(entry)+Widen(unsafe.Slice(w, n)[i]))
	}
	return sum
}

func productDotPlain(n int, v, m, w *uint32) uint64 {
	var sums, zero [16]uint32
	productPlain(n, &sums[0], v, m, w)
	return dotPlain(n, &sums[0], &zero[0])
}
