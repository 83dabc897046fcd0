//go:build amd64 && !purego

package accumulator

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/kernel"
)

// vector does what plain does, and reports false if it cannot run.
func (s *SISO) vector(cells []kernel.Cell, first, data []kernel.Vector, decided []uint16) bool {
	if !kernel.AVX2() {
		return false
	}
	shape := [4]kernel.Vector{kernel.Splat(math.MaxInt16), kernel.Splat(s.Clip), kernel.Splat(-s.Clip), kernel.Splat(s.Knee)}
	passAVX2(&cells[0].Systematic, &first[0], &data[0], &s.stored[0], &s.roles[0], len(s.roles), &decided[0], &shape[0])
	return true
}
