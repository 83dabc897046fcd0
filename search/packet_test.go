package search_test

import (
	"errors"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/search"
)

func TestEverySizeIsAccepted(t *testing.T) {
	for k := 16; k < 2000; k += 1 + k/30 {
		for _, n := range []int{k*5/4 + 1, k*4/3 + 2, 2 * k, 3*k - 1, 3*k + 1, 7 * k} {
			for _, states := range []search.States{"", search.AnyStates} {
				s := search.Settings{K: k, N: n, States: states}
				if err := (search.Options{Settings: s}).Validate(); err != nil {
					t.Errorf("K=%d, N=%d, states %q: %v", k, n, states, err)
				}
			}
		}
	}
}

func TestAPacketHasExactlyItsSize(t *testing.T) {
	for name, s := range map[string]search.Settings{
		"a prime":          {K: 23, N: 41},
		"a multiple of 7":  {K: 21, N: 42, TargetBLER: 1e-2},
		"below rate 1/3":   {K: 16, N: 51},
		"tails, 16 states": {K: 17, N: 50, Termination: design.Tails, States: search.SixteenStates},
	} {
		s.Keep = 1
		o := search.Options{Settings: s, Budget: 1}
		var state []byte
		o.Save = func(saved []byte, _ []metrics.Record) error { state = saved; return nil }
		best := run(t, o)[0]
		if k, n := best.Design.Size(); k != s.K || n != s.N || metrics.Verify(best) != nil || best.Dmin.Lower < 5 {
			t.Errorf("%s: K=%d, N=%d, distance %+v: %v", name, k, n, best.Dmin, metrics.Verify(best))
		}
		if o.Resume = state; run(t, o)[0].Design.ID() != best.Design.ID() {
			t.Errorf("%s resumes to another design", name)
		}
	}
}

func TestADropInChangesOnlyTheInterleaver(t *testing.T) {
	rates := []design.Rate{{Num: 1, Den: 2}, {Num: 2, Den: 3}}
	s := search.Settings{K: 40, RateMatching: design.MatchLTE, Rates: rates, Q: 4, TargetBLER: 0.1, Keep: 1}
	found := run(t, search.Options{Settings: s, Budget: 1})
	if len(found) != 2 {
		t.Fatalf("%d codes for two rates", len(found))
	}
	for i, name := range []string{"lte:40:2/3", "lte:40:1/2"} {
		code, err := published.Lookup(name)
		if err != nil {
			t.Fatal(err)
		}
		lte := code.Design.(design.Turbo)
		lte.Interleaver = found[0].Design.(design.Turbo).Interleaver
		if lte.ID() != found[i].Design.ID() {
			t.Errorf("%+v is not %s with the winner's interleaver", found[i].Design, name)
		}
	}
}

func TestPacketsAndDropInsRefuseWhatTheyFix(t *testing.T) {
	half := design.Rate{Num: 1, Den: 2}
	for name, s := range map[string]search.Settings{
		"N and a rate":         {K: 41, N: 100, Rate: half},
		"N and masks":          {K: 40, N: 100, Masks: parity("10")},
		"N up to K":            {K: 40, N: 40},
		"one parity bit":       {K: 40, N: 41},
		"rates alone":          {K: 40, Rates: []design.Rate{half}},
		"another matcher":      {K: 40, RateMatching: design.MatchSpread},
		"LTE with 16 states":   {K: 40, RateMatching: design.MatchLTE, States: search.SixteenStates},
		"LTE without tails":    {K: 40, RateMatching: design.MatchLTE, Termination: design.TailBiting},
		"LTE with no parity":   {K: 40, RateMatching: design.MatchLTE, Rates: []design.Rate{{Num: 99, Den: 100}}},
		"LTE with 44 bits":     {K: 44, RateMatching: design.MatchLTE},
		"LTE with a zero rate": {K: 40, RateMatching: design.MatchLTE, Rates: []design.Rate{{}}},
	} {
		if err := (search.Options{Settings: s}).Validate(); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
