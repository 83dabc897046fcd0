package impulse_test

import (
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/impulse"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/published"
)

func TestImpulsesAloneFindTheDistance(t *testing.T) {
	for name, want := range map[string]int{
		"r1-167413:6:1504:2/3": 20, "r1-167413:6:1504:4/5": 11, "r1-167413:6:100:1/5": 49, "lte:128": 16,
	} {
		c, err := published.Lookup(name)
		if err != nil {
			t.Fatal(err)
		}
		d := c.Design.(design.Turbo)
		code := growth.NewCode(d)
		roots := make([]int, code.Period)
		for i := range roots {
			roots[i] = i
		}
		lightest, decoder := 2*want, impulse.NewDecoder(d, code, 2*want)
		trials := impulse.Trials(d, roots, 2000)
		for batch := range slices.Chunk(trials, kernel.Lanes) {
			decoder.Run(batch, lightest, func(_ []int32, weight int) { lightest = min(lightest, weight) })
		}
		if lightest != want || len(trials) > 2000 {
			t.Errorf("%s: weight %d from %d trials, want %d", name, lightest, len(trials), want)
		}
	}
}
