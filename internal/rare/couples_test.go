package rare_test

import (
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec/doublebinary"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rare"
)

func TestCoupleEventsFlipWhatTheSecondEncoderSends(t *testing.T) {
	for _, states := range []int{8, 16} {
		d := design.DoubleBinary{K: 128, States: states, Interleaver: design.Interleaver{P: 7, S: []int{1}}, Y: "110", W: "10"}
		events, err := rare.CoupleEvents(t.Context(), d)
		if err != nil || len(events) < 1000 {
			t.Fatal(len(events), err)
		}
		mother := d.Sent()
		for i := 0; i < len(events); i += 97 {
			input := make([]byte, d.K)
			for _, one := range events[i].Ones {
				input[one] = 1
			}
			var want []int32
			for place, bit := range doublebinary.Encode(d, input) {
				if bit == 1 && mother[place]/d.K != 1 {
					want = append(want, int32(place))
				}
			}
			if got := slices.Sorted(slices.Values(events[i].Sent)); !slices.Equal(got, want) {
				t.Fatalf("%d states, ones %v: it flips %v, want %v", states, events[i].Ones, got, want)
			}
		}
	}
}
