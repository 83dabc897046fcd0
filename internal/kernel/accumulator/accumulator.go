// Package accumulator is the soft decoder of a precoder, on 16 frames at once.
// Like those of package kernel it exists in AVX2 and in plain Go, and the two
// give the same bits.
package accumulator

//go:generate go run -C ../_gen ./accumulator -out ../accumulator/avx2_amd64.s -stubs ../accumulator/avx2_amd64.go -pkg accumulator

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/kernel"
)

// The roles of a position, numbered as in package design.
const (
	bypassed = iota
	added
	replaced
)

// SISO decodes an accumulator that starts at 0 and ends in any state. Its
// trellis has two states, so one LLR is each recursion's whole metric. It is
// not safe for concurrent use.
type SISO struct {
	// Clip bounds the output.
	Clip int16
	// Knee is the LLR at which the line that stands for ln(1+e^-x), of slope
	// -1/4, reaches 0. About 2.75 is best, and 0 gives Max-Log-MAP.
	Knee int16
	// Correction, if not empty, replaces that line and makes the decoder exact:
	// entry i is ln(1+e^-i) in the steps of the LLRs, and the last is 0.
	Correction []int16

	roles  []uint8
	stored []kernel.Vector
}

// New returns a decoder for the roles of one or more positions.
func New[Role ~uint8](roles []Role) *SISO {
	s := &SISO{Clip: math.MaxInt16, roles: make([]uint8, len(roles)), stored: kernel.Vectors(len(roles))}
	for i, role := range roles {
		s.roles[i] = uint8(role)
	}
	return s
}

// Pass takes the channel LLRs of the data, and as priors on the precoder's
// output the sum of first and each cell's Extrinsic. It writes its extrinsics
// on that output to each cell's Systematic, and to decided the lanes whose data
// bit it takes for 1. Twice the largest channel LLR plus the largest prior must
// fit 16 bits.
func (s *SISO) Pass(cells []kernel.Cell, first, data []kernel.Vector, decided []uint16) {
	if k := len(s.roles); len(cells) < k || len(first) < k || len(data) < k || len(decided) < k {
		panic("accumulator: wrong buffer length")
	}
	if len(s.Correction) > 0 || !s.vector(cells, first, data, decided) {
		s.plain(cells, first, data, decided)
	}
}

func (s *SISO) plain(cells []kernel.Cell, first, data []kernel.Vector, decided []uint16) {
	state := kernel.Splat(math.MaxInt16)
	for i, role := range s.roles {
		if role == bypassed {
			continue
		}
		s.stored[i] = state
		for l, x := range &data[i] {
			if p := first[i][l] + cells[i].Extrinsic[l]; role == added {
				state[l] = s.check(state[l], x+p)
			} else {
				state[l] = s.check(state[l], x) + p
			}
		}
	}
	state = kernel.Vector{}
	for i := len(s.roles) - 1; i >= 0; i-- {
		decided[i] = 0
		for l, x := range &data[i] {
			p, before, after := first[i][l]+cells[i].Extrinsic[l], s.stored[i][l], state[l]
			extrinsic, posterior := x, x+p
			switch s.roles[i] {
			case added:
				extrinsic = x + s.check(before, after)
				posterior, state[l] = extrinsic+p, s.check(after, x+p)
			case replaced:
				extrinsic = s.check(before, x) + after
				posterior, state[l] = x+s.check(before, after+p), s.check(after+p, x)
			}
			cells[i].Systematic[l] = min(max(extrinsic, -s.Clip), s.Clip)
			decided[i] |= uint16(posterior) >> 15 << l
		}
	}
}

// check returns the LLR of the sum of two bits.
func (s *SISO) check(a, b int16) int16 {
	x, y := int(max(a, -a)), int(max(b, -b))
	magnitude := int16(min(x, y)) - s.correction(max(x-y, y-x)) + s.correction(x+y)
	sign := (a ^ b) >> 15
	return magnitude ^ sign - sign
}

func (s *SISO) correction(distance int) int16 {
	if len(s.Correction) > 0 {
		return s.Correction[min(distance, len(s.Correction)-1)]
	}
	return int16(max(int(s.Knee)-distance, 0) >> 2)
}
