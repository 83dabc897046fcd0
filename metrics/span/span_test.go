package span_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/sample"
	"github.com/arpsearch/arpsearch/metrics/span"
)

func TestAgainstAllPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		il, k := sample.ARP(random)
		pi, want := il.Permutation(k), k
		around := func(a, b int) int { return min((a-b+k)%k, (b-a+k)%k) }
		for i := range k {
			for j := range i {
				want = min(want, around(i, j)+around(pi[i], pi[j]))
			}
		}
		if arp, table := span.Of(il, k), span.Of(design.Interleaver{Table: pi}, k); arp != want || table != want {
			t.Fatalf("K=%d %+v: span %d as an ARP and %d as a table, want %d", k, il, arp, table, want)
		}
	}
}

func ExampleOf() {
	fmt.Println(span.Of(design.Interleaver{P: 13, S: []int{0, 73, 99, 24}}, 100))
	// Output: 12
}
