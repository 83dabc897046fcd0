package sieve_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/sieve"
	"github.com/arpsearch/arpsearch/published"
)

// TestSieveAgainstGrowth checks that the sieve reports only real codewords, and nearly
// all that capped growth finds.
func TestSieveAgainstGrowth(t *testing.T) {
	for name, limit := range map[string]int{"r1-167413:6:1504:2/3": 21, "r1-167413:6:1504:4/5": 11} {
		c, err := published.Lookup(name)
		if err != nil {
			t.Fatal(err)
		}
		d := c.Design.(design.Turbo)
		code, q := growth.NewCode(d), len(d.Interleaver.S)
		classMap := d.Permutation()[:q]
		for layer := range classMap {
			for i := layer; i < d.K; i += q {
				code.Connect(i, (d.Interleaver.P*i+d.Interleaver.S[layer])%d.K, q-layer)
			}
			classMap[layer] %= q
		}
		key := func(ones []int32) string { canonical, _ := code.Canonical(ones); return fmt.Sprint(canonical) }

		sifted, grown := map[string]bool{}, map[string]bool{}
		s, weigher := sieve.Sieve{MaxSteps: math.MaxInt64}, code.NewWeigher()
		table := sieve.NewTable(d, classMap, limit, 2)
		s.Reset(d.K, q, d.Interleaver.P)
		for layer, shift := range d.Interleaver.S {
			s.Place(layer, shift)
			s.Run(table, sieve.Level{Inner: 2}, layer, limit, func(ones []int32, weight int) bool {
				if real := weigher.Weigh(ones, limit); real > weight || weight > limit {
					t.Errorf("%s: %v is reported with weight %d, and has %d", name, ones, weight, real)
				}
				sifted[key(ones)] = true
				return true
			})
			tables := code.NewTables(growth.Capped(2, limit), q-layer)
			new(growth.Walker).Run(growth.Walk{Code: code, Tables: tables, Root: classMap[layer], Limit: limit,
				Visit: func(ones []int32, _ int) bool { grown[key(ones)] = true; return true }})
		}
		missed := 0
		for word := range grown {
			if !sifted[word] {
				missed++
			}
		}
		if len(grown) < 5 || 5*missed > len(grown) {
			t.Errorf("%s: the sieve misses %d of %d codewords", name, missed, len(grown))
		}
	}
}
