package design

import (
	"slices"

	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// Interleaver is the permutation Pi: step i of encoder 2 reads u[Pi(i)].
//
// When Table is nil it is the ARP Pi(i) = (P*i + S[i mod Q]) mod K with
// Q = len(S); P and S may be negative or unreduced. Otherwise Pi(i) = Table[i].
type Interleaver struct {
	P     int
	S     []int
	Table []int
}

// FromTable returns the zero-based permutation as an ARP with the least Q if
// it is periodic with Q up to MaxPeriod, and as a table if not.
func FromTable(table []int) Interleaver {
	k := len(table)
	plain := Interleaver{Table: slices.Clone(table)}
	if k == 0 || plain.Validate(k) != nil {
		return plain
	}
	for _, q := range arith.Divisors(k) {
		if q == k || q > MaxPeriod {
			break
		}
		step, periodic := Advance(table, q)
		if !periodic {
			continue
		}
		// The table fixes P only modulo K/Q; one such P is coprime to K.
		p := step / q
		for arith.GCD(p, k) != 1 {
			p += k / q
		}
		s := make([]int, q)
		for i := range s {
			s[i] = arith.Mod(table[i]-p*i, k)
		}
		return Interleaver{P: p, S: s}
	}
	return plain
}

// Advance reports whether Pi(i+q) - Pi(i) modulo K is the same all around the
// circle, and returns that step.
func Advance(table []int, q int) (step int, periodic bool) {
	k := len(table)
	step = arith.Mod(table[q%k]-table[0], k)
	for i, v := range table {
		if table[(i+q)%k] != (v+step)%k {
			return 0, false
		}
	}
	return step, true
}

// QPP returns the quadratic polynomial permutation (f1*i + f2*i^2) mod k of
// TS 36.212, in ARP form where FromTable finds one.
func QPP(k, f1, f2 int) Interleaver {
	table := make([]int, k)
	f1, f2 = arith.Mod(f1, k), arith.Mod(f2, k)
	for i := range table {
		table[i] = (f1 + f2*i) % k * i % k
	}
	return FromTable(table)
}

// IsARP reports whether the interleaver is given by P and S.
func (il Interleaver) IsARP() bool { return il.Table == nil }

// Permutation returns Pi(0), ..., Pi(k-1) in a new slice.
func (il Interleaver) Permutation(k int) []int {
	if !il.IsARP() {
		return slices.Clone(il.Table)
	}
	il = il.reduced(k)
	table := make([]int, k)
	for i := range table {
		table[i] = (il.P*i + il.S[i%len(il.S)]) % k
	}
	return table
}

// reduced returns an ARP with P and S in 0..k-1.
func (il Interleaver) reduced(k int) Interleaver {
	s := make([]int, len(il.S))
	for i, v := range il.S {
		s[i] = arith.Mod(v, k)
	}
	return Interleaver{P: arith.Mod(il.P, k), S: s}
}

// Inverse returns the inverse of a zero-based permutation.
func Inverse(table []int) []int {
	inverse := make([]int, len(table))
	for i, v := range table {
		inverse[v] = i
	}
	return inverse
}

// Validate checks that the interleaver permutes k positions. If it does not,
// the error names two positions that collide.
func (il Interleaver) Validate(k int) error {
	return il.validate(k, sizes{interleavers: []Interleaver{il}})
}

func (il Interleaver) validate(k int, others sizes) error {
	if il.IsARP() {
		return il.validateARP(k, others)
	}
	if len(il.Table) != k {
		return bad.Inputf("the interleaver table has %d entries, but K=%d", len(il.Table), k)
	}
	for i, v := range il.Table {
		if v < 0 || v >= k {
			return bad.Inputf("the interleaver table is no permutation: position %d holds %d, outside 0..%d", i, v, k-1)
		}
	}
	if i, j, found := collision(il.Table); found {
		return bad.Inputf("the interleaver table is no permutation: "+
			"positions %d and %d both hold %d, and none holds %d (all counted from 0)",
			i, j, il.Table[i], missing(il.Table))
	}
	return nil
}

// fits reports whether the interleaver can serve a block of k bits: a table of
// that length, or an ARP whose layers each run through a whole class modulo Q.
func (il Interleaver) fits(k int) bool {
	if !il.IsARP() {
		return len(il.Table) == k
	}
	q := max(len(il.S), 1)
	return k%q == 0 && arith.GCD(arith.Mod(il.P, k), k/q) == 1
}

// layersDiffer reports whether the layers of an ARP of step p land on Q different classes.
func (il Interleaver) layersDiffer(p int) bool {
	var taken [MaxPeriod]bool
	q := len(il.S)
	for layer, shift := range il.S {
		class := (p*layer + arith.Mod(shift, q)) % q
		if taken[class] {
			return false
		}
		taken[class] = true
	}
	return true
}

// stepAdvice names the steps around P that are coprime to k and suit S.
func (il Interleaver) stepAdvice(k int) string {
	works := func(p int) bool { return il.layersDiffer(p) && arith.GCD(p, k) == 1 }
	if near := arith.Nearest(arith.Mod(il.P, k), 1, k-1, works); near != nil {
		return "the nearest coprime P is " + either(near)
	}
	return "no coprime P suits this S, so change both"
}

func (il Interleaver) validateARP(k int, others sizes) error {
	q := len(il.S)
	if q == 0 || q > MaxPeriod {
		return bad.Inputf("S has %d entries; Q must be 1 to %d", q, MaxPeriod)
	}
	if k%q != 0 {
		return bad.Inputf("Q=%d (the length of S) does not divide K=%d; use Q=%s%s", q, k,
			either(arith.Nearest(q, 1, MaxPeriod, func(d int) bool { return k%d == 0 })), others.advice(k))
	}
	table := il.Permutation(k)
	i, j, found := collision(table)
	if !found {
		return nil
	}
	const collide = "P and S give no permutation: positions %d and %d both map to %d, because "
	p := arith.Mod(il.P, k)
	if g := arith.GCD(p, k); i%q == j%q {
		return bad.Inputf(collide+"P=%d shares the factor %d with K=%d; %s",
			i, j, table[i], il.P, g, k, il.stepAdvice(k))
	}
	classes := make([]int, q)
	for l := range classes {
		classes[l] = table[l] % q
	}
	a, b, _ := collision(classes)
	if a == b {
		a, b = i%q, j%q
	}
	return bad.Inputf(collide+"layers %d and %d land on the same class modulo Q=%d; "+
		"P*i+S[i] must be distinct modulo Q, and S[%d]=%d would move layer %d to a free class",
		i, j, table[i], a, b, q, b, arith.Mod(il.S[b]+missing(classes)-classes[b], k), b)
}

// collision returns the first two positions that hold one value. All values
// must lie in 0..len(table)-1.
func collision(table []int) (i, j int, found bool) {
	first := make([]int32, len(table))
	for j, v := range table {
		if first[v] != 0 {
			return int(first[v]) - 1, j, true
		}
		first[v] = int32(j + 1)
	}
	return 0, 0, false
}

// missing returns the least value of 0..len(table)-1 that table lacks.
func missing(table []int) int {
	held := make([]bool, len(table))
	for _, v := range table {
		held[v] = true
	}
	return slices.Index(held, false)
}
