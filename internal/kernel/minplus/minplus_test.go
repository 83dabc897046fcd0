package minplus

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// TestKernelsMatchDefinition runs every kernel against sums on single lanes.
func TestKernelsMatchDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	entries := func(n int) []uint32 {
		v := make([]uint32, n)
		mask := []uint32{0x0f0f0f0f, 0x7f3f7fff, Infinite}[random.IntN(3)]
		for i := range v {
			if v[i] = random.Uint32() & mask; random.IntN(4) == 0 {
				v[i] = Infinite
			}
		}
		return v
	}
	const guard = 0x5a5a5a5a
	for _, k := range []Kernel{New(4), New(16), {States: 8}, {States: 16}} {
		n := k.States
		for range 200 {
			v, m, w := entries(n), entries(n*n), entries(n)
			want := append(append([]uint32{guard}, make([]uint32, n)...), guard)
			var wantDot, wantProductDot uint64
			for lane := range 4 {
				at := func(entry uint32) uint32 { return entry >> (8 * lane) & 0xff }
				dot, productDot := uint32(255), uint32(255)
				for j := range n {
					cell := uint32(255)
					for i := range n {
						cell = min(cell, at(v[i])+at(m[i*n+j])+at(w[j]))
					}
					want[1+j] |= cell << (8 * lane)
					dot, productDot = min(dot, at(v[j])+at(w[j])), min(productDot, cell)
				}
				wantDot |= uint64(dot) << (16 * lane)
				wantProductDot |= uint64(productDot) << (16 * lane)
			}
			got := slices.Repeat([]uint32{guard}, n+2)
			k.Product(&got[1], &v[0], &m[0], &w[0])
			if !slices.Equal(got, want) {
				t.Fatalf("%+v: Product = %x, want %x", k, got, want)
			}
			if got := k.Dot(&v[0], &w[0]); got != wantDot {
				t.Fatalf("%+v: Dot = %x, want %x", k, got, wantDot)
			}
			if got := k.ProductDot(&v[0], &m[0], &w[0]); got != wantProductDot {
				t.Fatalf("%+v: ProductDot = %x, want %x", k, got, wantProductDot)
			}
		}
	}
}
