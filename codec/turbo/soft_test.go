package turbo

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/iterative"
)

// The scalar decoder of OSD shares no arithmetic with the lanes, and keeps its posteriors whole.
func TestPosteriorsAreThoseOfTheScalarDecoder(t *testing.T) {
	d := design.Turbo{
		K: 40, Component: design.StandardComponent(1), Termination: design.Tails,
		Interleaver: design.QPP(40, 3, 10), Masks: design.Masks{X: "1", Parity: []design.Mask{"1"}},
	}
	k, n := d.Size()
	random, llr := rand.New(rand.NewPCG(1, 2)), make([]codec.Soft, n)
	for i := range llr {
		for lane := range llr[i] {
			llr[i][lane] = codec.Quantize(math.Round(16*(1.5+1.7*random.NormFloat64())) / 16)
		}
	}
	outcomes := func(o codec.Options) [codec.Lanes]iterative.Outcome {
		o.Iterations, o.Scale = 2, 0.75
		c, err := NewCodec(d, o)
		if err != nil {
			t.Fatal(err)
		}
		batch := iterative.WatchedBatch{Soft: true}
		batch.Decode(t.Context(), c, make([]codec.Bits, k), llr, 1<<codec.Lanes-1)
		return batch.Outcomes
	}
	want := outcomes(codec.Options{OSD: 1})
	for algorithm, tolerance := range map[codec.Algorithm]float64{codec.MaxLog: 1e-3, codec.Fixed: 1} {
		for lane, got := range outcomes(codec.Options{Algorithm: algorithm}) {
			for i, v := range want[lane].Posteriors[:k] {
				if math.Abs(got.Posteriors[i]-v) > tolerance {
					t.Fatalf("%s, frame %d, bit %d: got %g, want %g", algorithm, lane, i, got.Posteriors[i], v)
				}
			}
		}
	}
}
