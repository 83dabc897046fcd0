package relax

import (
	"slices"

	"github.com/arpsearch/arpsearch/design"
)

// Inverse undoes Pi1 and the precoder for inputs with few ones. The precoder's
// inverse has no feedback: a 1 of w sets its own data bit and, if it is
// selected, flips the next one that is replaced. It is not safe for concurrent use.
type Inverse struct {
	// Pi1 may be replaced between calls.
	Pi1    []int
	copies []uint8 // of each data bit that are sent; K stands for no bit
	next   []int32 // the next replaced position
	set    []uint8 // the data bits, zero between calls
	// touched lists the data bits that the last input flipped.
	touched []int32
}

// NewInverse returns the inverse of a valid design's precoder.
func NewInverse(d design.Precoded) *Inverse {
	k := d.Turbo.K
	v := &Inverse{Pi1: d.Precoder.Interleaver.Permutation(k), next: make([]int32, k), set: make([]uint8, k+1)}
	_, data := weights(d, v.Pi1)
	v.copies = append(data, 0)
	next := int32(k)
	for i, role := range slices.Backward(d.Precoder.Roles(k)) {
		v.next[i] = next
		switch role {
		case design.Bypassed:
			v.next[i] = int32(k)
		case design.Replaced:
			next = int32(i)
		}
	}
	return v
}

// flip toggles the data of the inner input with the given ones, turned by shift.
func (v *Inverse) flip(ones []int32, shift int) {
	v.touched = v.touched[:0]
	for _, one := range ones {
		at := int(one) + shift
		if at >= len(v.Pi1) {
			at -= len(v.Pi1)
		}
		w := v.Pi1[at]
		v.set[w] ^= 1
		v.set[v.next[w]] ^= 1
		v.touched = append(v.touched, int32(w), v.next[w])
	}
}

// Weight returns the sent data ones behind the inner input with the given ones,
// turned by a shift below K.
func (v *Inverse) Weight(ones []int32, shift int) (weight int) {
	v.flip(ones, shift)
	for _, i := range v.touched {
		weight += int(v.set[i] * v.copies[i])
		v.set[i] = 0
	}
	return weight
}

// Data returns the ones of that data, in rising order and a new slice.
func (v *Inverse) Data(ones []int32, shift int) (data []int32) {
	v.flip(ones, shift)
	for _, i := range v.touched {
		if v.set[i] == 1 && int(i) < len(v.Pi1) {
			data = append(data, i)
		}
		v.set[i] = 0
	}
	slices.Sort(data)
	return data
}
