//go:build !amd64 || purego

package couples

func (s *SISO) passVector(decided []uint16) { s.passPlain(decided) }

func maskVector(vectors []Vector, keep *Vector) { maskPlain(vectors, keep) }
