package distance_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance"
)

// spreadCode has a rate near 1/5. Its masks send 29,058 bits, and position 21 adds up to 1,002.
func spreadCode(n int) design.Turbo {
	return design.Turbo{
		K: 6012, Termination: design.TailBiting,
		Component: design.Component{Feedback: 0o23, Feedforward: []design.Polynomial{0o35, 0o33}},
		Interleaver: design.Interleaver{
			P: 4915, S: []int{2575, 303, 4303, 2397, 4108, 3996, 5973, 5195, 1508, 3167, 2751, 5628},
		},
		Masks:        design.Masks{X: "1", Parity: []design.Mask{"111111111111", "111111111011"}},
		RateMatching: &design.RateMatching{Type: design.MatchSpread, N: n, Position: 21},
	}
}

func TestTheNearestPeriodicCodeIsAnEndOfTheSpread(t *testing.T) {
	for n, end := range map[int]int{29058: 29058, 29559: 29058, 29560: 30060, 30060: 30060} {
		got := distance.NearestPeriodic(spreadCode(n))
		if got.RateMatching != nil || !slices.Equal(got.Sent(), spreadCode(end).Sent()) {
			t.Errorf("N=%d is nearest to %+v", n, got.Masks)
		}
	}
}

// A separate encoder gives two pairs of input ones a weight of at most 180.
// Without the periodic code's help, the estimators find nothing below 290.
func TestSpreadBitsDoNotHideLightCodewords(t *testing.T) {
	const known = 180
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	enough := func(p distance.Progress) {
		if p.Upper <= known {
			cancel()
		}
	}
	got, err := distance.Check(ctx, must(distance.Turbo(spreadCode(30012))), distance.Options{Progress: enough})
	if !errors.Is(err, context.Canceled) || got.Upper > known {
		t.Errorf("the lightest codeword found weighs %d, %v", got.Upper, err)
	}
}
