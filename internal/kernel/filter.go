package kernel

import (
	"slices"
	"unsafe"
)

// The sequences of this file are bit-sliced: a word holds one term of each frame.

// Filter sets dst[i] to the sum modulo 2 of src[i+tap] over the taps, which must
// be in rising order. It works upwards, Lanes words at a time. So dst may lie
// within src, if each word that is meant to be read as written is Lanes or more behind.
func Filter(dst, src []uint16, taps []int32) {
	need(len(taps) > 0 && taps[0] >= 0 && len(src) >= len(dst)+int(taps[len(taps)-1]) && slices.IsSorted(taps))
	whole := len(dst) &^ (Lanes - 1)
	if useAVX2 && whole > 0 {
		filter(&dst[0], &src[0], whole/Lanes, &taps[0], len(taps))
	} else {
		type words = [Lanes / 4]uint64
		for i := 0; i < whole; i += Lanes {
			var a, b, c, d uint64
			for _, tap := range taps {
				w := (*words)(unsafe.Pointer(&src[i+int(tap)]))
				a, b, c, d = a^w[0], b^w[1], c^w[2], d^w[3]
			}
			*(*words)(unsafe.Pointer(&dst[i])) = words{a, b, c, d}
		}
	}
	for i := whole; i < len(dst); i++ {
		var sum uint16
		for _, tap := range taps {
			sum ^= src[i+int(tap)]
		}
		dst[i] = sum
	}
}

// Taps returns those with which Filter multiplies by g(D^spacing). Bit j of the
// polynomial is the coefficient of D^(degree-j), and src starts degree*spacing terms early.
func Taps(polynomial uint64, spacing int) (taps []int32) {
	for j := 0; polynomial>>j != 0; j++ {
		if polynomial>>j&1 == 1 {
			taps = append(taps, int32(j*spacing))
		}
	}
	return taps
}

// Divider divides power series by a polynomial g(D) with g(0) = 1, as a feedback
// register does. It is not safe for concurrent use.
//
// Modulo 2, g(D)^16 = g(D^16), so 1/g(D) = g(D^8) g(D^4) g(D^2) g(D) / g(D^16).
// The only feedback that is left reaches back whole vectors.
type Divider struct {
	degree   int
	feedback []int32
	factors  [][]int32 // from g(D^8) down
	buffer   []uint16
}

// NewDivider takes g as Taps does, with bit degree set.
func NewDivider(polynomial uint64, degree int) *Divider {
	need(polynomial>>degree == 1)
	d := &Divider{degree: degree, feedback: Taps(polynomial, Lanes)}
	for spacing := Lanes / 2; spacing > 0; spacing /= 2 {
		d.factors = append(d.factors, Taps(polynomial, spacing))
	}
	return d
}

// Divide returns the last terms of a series divided by g, given in two parts. They
// are valid until the next call.
func (d *Divider) Divide(head, rest []uint16, last int) []uint16 {
	// Zeros come first, for the feedback to read. Behind, the filters may overrun by a vector.
	zeros, terms := Lanes*d.degree, len(head)+len(rest)
	need(last <= terms)
	d.buffer = slices.Grow(d.buffer[:0], zeros+terms+Lanes)[:zeros+terms+Lanes]
	clear(d.buffer[:zeros])
	copy(d.buffer[zeros:], head)
	copy(d.buffer[zeros+len(head):], rest)
	Filter(d.buffer[zeros:][:wholeVectors(terms)], d.buffer, d.feedback)

	// Each factor works in place, and leaves fewer of the terms before the last ones.
	early := (Lanes - 1) * d.degree
	series := d.buffer[zeros+terms-last-early:]
	for _, taps := range d.factors {
		early -= int(taps[len(taps)-1])
		Filter(series[:wholeVectors(early+last)], series, taps)
	}
	return series[:last]
}

func wholeVectors(words int) int { return (words + Lanes - 1) &^ (Lanes - 1) }
