//go:build !amd64 || purego

package accumulator

import "github.com/arpsearch/arpsearch/internal/kernel"

func (*SISO) vector([]kernel.Cell, []kernel.Vector, []kernel.Vector, []uint16) bool { return false }
