package main

import "github.com/arpsearch/arpsearch/design"

func (s *sheet) precoded(p design.Precoded) {
	s.turbo(p.Turbo)
	count := roleCounts(p)
	s.line("precoder", "%s: %d positions are selected, and %d of them replaced", p.Precoder.Structure(p.Turbo.K), count[design.Added]+count[design.Replaced], count[design.Replaced])
	if p.Precoder.Grid > 1 {
		s.line("grid", "%d", p.Precoder.Grid)
	}
	s.line("select mask", "%s", p.Precoder.Select)
	s.line("precode mask", "%s", p.Precoder.Precode)
	s.line("interleaver Pi1", "%s", spellInterleaver(p.Precoder.Interleaver))
}

// roleCounts returns the number of positions of each role.
func roleCounts(p design.Precoded) (count [design.Replaced + 1]int) {
	for _, role := range p.Precoder.Roles(p.Turbo.K) {
		count[role]++
	}
	return count
}
