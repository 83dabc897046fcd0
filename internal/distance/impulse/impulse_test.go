package impulse_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec/doublebinary"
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

// The distances are proven ones, but 52, which the estimator of floors met on its own.
func TestImpulsesOnCouplesFindTrueCodewords(t *testing.T) {
	for name, want := range map[string]int{
		"dvb-rcs:1504:1/3": 33, "dvb-rcs:1504:1/2": 19, "wimax:480:1/2": 15, "dvb-rcs2:1504:1/3": 52,
	} {
		c, err := published.Lookup(name)
		if err != nil {
			t.Fatal(err)
		}
		d, limit := c.Design.(design.DoubleBinary), want+8
		lightest, decoder := limit, impulse.NewCoupleDecoder(d, limit)
		for batch := range slices.Chunk(impulse.CoupleTrials(d, 4, 2500), kernel.Lanes) {
			decoder.Run(batch, limit, func(ones []int32, weight int) {
				input := make([]byte, d.K)
				for _, one := range ones {
					input[one] = 1
				}
				if sent := bytes.Count(doublebinary.Encode(d, input), []byte{1}); sent != weight {
					t.Fatalf("%s: ones at %v send %d, not %d", name, ones, sent, weight)
				}
				lightest = min(lightest, weight)
			})
		}
		if lightest != want {
			t.Errorf("%s: weight %d, want %d", name, lightest, want)
		}
	}
}
