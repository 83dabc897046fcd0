package couples

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/internal/kernel"
)

// The plain code normalizes in every step, so it would not overflow where the assembly did.
func TestAssemblyEqualsThePlainCode(t *testing.T) {
	if !kernel.AVX2() {
		t.Skip("skipped: no vector kernel is in use")
	}
	const llr, clip = 511, (Limit - 4*511) / 2
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 60 {
		states, steps := 8<<(trial%2), 8+r.IntN(40)
		order := r.Perm(steps)
		for i := range order {
			order[i] = 2*order[i] + r.IntN(2)
		}
		var twins [2]*SISO
		for i := range twins {
			twins[i] = NewSISO(NewSoft(states, 2*steps), 1, order)
		}
		draw := func(vectors []Vector, most int) {
			for i := range vectors {
				for l := range vectors[i] {
					// A third of the lanes are at the limits, and one of them all negative.
					choices := []int{r.IntN(2*most+1) - most, r.IntN(9) - 4, most * (2*r.IntN(2) - 1)}
					vectors[i][l] = int16(choices[l%3])
				}
				vectors[i][2] = int16(-most)
			}
		}
		draw(twins[0].Channel, llr)
		draw(twins[0].priors, clip)
		copy(twins[1].Channel, twins[0].Channel)
		copy(twins[1].priors, twins[0].priors)
		for pass := range 3 {
			scale := kernel.Splat(kernel.Scale(1 - 0.2*float64(pass)))
			decided := [2][]uint16{make([]uint16, 2*steps), make([]uint16, 2*steps)}
			for i, s := range twins {
				s.pass(&scale, clip, decided[i], i == 0)
			}
			a, b := twins[0], twins[1]
			sameSoft := slices.Equal(a.priors, b.priors) && slices.Equal(a.edges, b.edges) && *a.Weakest() == *b.Weakest()
			if !sameSoft || !slices.Equal(decided[0], decided[1]) {
				t.Fatalf("%d states, %d steps: pass %d differs", states, steps, pass)
			}
		}
	}
}
