package rare_test

import (
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rare"
)

// A pair must send what the encoders do: encoder 2 from all its ones, and encoder 1
// from all but one or two of them.
func TestPairsAgreeWithTheEncoder(t *testing.T) {
	d := turboNamed(t, "r1-167414:400:2/3")
	pairs, err := rare.Pairs(t.Context(), d, eventsOf(t, d))
	if err != nil || len(pairs) < d.K {
		t.Fatal(len(pairs), err)
	}
	l, mother, encode := d.Layout(), d.Sent(), encoderOf(t, d)
	sentOnes := func(ones []int32, ofFirst bool) (places []int32) {
		sent := encode(ones)
		for place, bit := range mother {
			if first := bit >= d.K && bit < l.Parity(1, 0, 0); sent[place] == 1 && first == ofFirst {
				places = append(places, int32(place))
			}
		}
		return places
	}
	for _, pair := range pairs {
		rest, sent, explained := sentOnes(pair.Ones, false), slices.Sorted(slices.Values(pair.Sent)), false
		for i, a := range pair.Ones {
			for _, b := range pair.Ones[i:] {
				kept := slices.DeleteFunc(slices.Clone(pair.Ones), func(one int32) bool { return one == a || one == b })
				want := append(sentOnes(kept, true), rest...)
				slices.Sort(want)
				explained = explained || slices.Equal(sent, want)
			}
		}
		if !explained {
			t.Fatalf("the pair with ones at %v does not send %v", pair.Ones, sent)
		}
	}
}

// The pair that rules this code's floor is there with tails too, but for the
// rotations that an end of the block cuts.
func TestPairsSurviveTails(t *testing.T) {
	d := turboNamed(t, "r1-167413:6:1504:4/5")
	d.Termination = design.Tails
	pairs, err := rare.Pairs(t.Context(), d, eventsOf(t, d))
	if err != nil {
		t.Fatal(err)
	}
	const period = 16
	listed := 0
	for turn := 0; turn < d.K; turn += period {
		ones := []int32{7, 16, 31, 389, 396, 729}
		for i := range ones {
			ones[i] = (ones[i] + int32(turn)) % int32(d.K)
		}
		slices.Sort(ones)
		if slices.ContainsFunc(pairs, func(p rare.Pattern) bool { return slices.Equal(p.Ones, ones) }) {
			listed++
		}
	}
	if listed < 80 {
		t.Errorf("%d of %d rotations are listed", listed, d.K/period)
	}
}
