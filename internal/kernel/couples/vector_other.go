//go:build !amd64 || purego

package couples

func (s *SISO) passVector(decided []uint16) { s.passPlain(decided) }
