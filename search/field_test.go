package search

import (
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
)

func TestALongBlockOfRateOneThirdRacesPuncturedSystematicBits(t *testing.T) {
	third, given := design.NewRate(1, 3), design.StandardComponent(1)
	for name, c := range map[string]struct {
		Settings
		punctures bool
	}{
		"by rate":            {Settings{K: 1504, Rate: third}, true},
		"with 16 states":     {Settings{K: 1504, Rate: third, States: SixteenStates}, true},
		"a packet":           {Settings{K: 1503, N: 4509}, true},
		"the paper's method": {Settings{K: 1504, Rate: third, Method: Paper}, false},
		"a short block":      {Settings{K: 96, Rate: third}, false},
		"a given encoder":    {Settings{K: 1504, Rate: third, Component: given}, false},
		"a code with tails":  {Settings{K: 1504, Rate: third, Termination: design.Tails}, false},
	} {
		c.TargetBLER = 1e-8
		s, err := c.complete()
		if err != nil {
			t.Fatal(name, err)
		}
		o := Options{Settings: s}
		field, err := o.with(s.components()[0]).field(t.Context(), t.Context(), 1, o.programme().rounds[0].stay)
		if err != nil {
			t.Fatal(name, err)
		}
		hasSecondStream := func(su *setup) bool { return len(su.Component.Feedforward) > 1 }
		trades := func(su *setup) bool { return hasSecondStream(su) && su.Masks[0].X.Period() > 1 }
		if slices.ContainsFunc(field, hasSecondStream) != c.punctures || slices.ContainsFunc(field, trades) != c.punctures {
			t.Errorf("%s: the field starts with %v", name, field[0].family)
		}
		silent := func(su *setup) bool {
			m := su.Masks[0]
			return hasSecondStream(su) && m.Of(0)[1].Ones()+m.Of(1)[1].Ones() == 0
		}
		if s.N == 0 && slices.ContainsFunc(field, silent) {
			t.Errorf("%s: an encoder has a parity stream that sends nothing", name)
		}
	}
}
