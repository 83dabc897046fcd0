package masks

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/metrics/exit"
)

func xy(x, y design.Mask) design.Masks { return design.Masks{X: x, Parity: []design.Mask{y}} }

func best(t *testing.T, o Options) []Candidate {
	t.Helper()
	found, err := Best(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	keys := map[string]bool{}
	for i, c := range found {
		key := patternOf(c.Masks, c.Masks.Period()).key()
		if err := check(c.Component, c.Masks, o.K); err != nil || c.Masks.Rate() != o.Rate || keys[key] || (i > 0 && c.Cost < found[i-1].Cost) {
			t.Fatalf("candidate %d of %+v: %+v, %v", i, o, c, err)
		}
		keys[key] = true
		for encoder := range 2 {
			if s, _ := bound.Component(c.Component, c.Masks.X, c.Masks.Of(encoder), 1); s.Catastrophic || s.Terms[0].Weight == 0 {
				t.Fatalf("%+v is catastrophic", c)
			}
		}
	}
	return found
}

func TestLongBlocksPunctureSystematicBitsAndShortOnesDoNot(t *testing.T) {
	rate := design.NewRate(2, 3)
	short, long := best(t, Options{K: 48, Rate: rate, Count: 1})[0], best(t, Options{K: 6144, Rate: rate, Period: 8, Count: 1})[0]
	if short.Masks.X.Period() != 1 || long.Masks.X.Period() == 1 {
		t.Errorf("K=48 gets %v and K=6144 gets %v", short.Masks, long.Masks)
	}
}

func TestBestRepeats(t *testing.T) {
	o := Options{K: 96, Rate: design.NewRate(2, 3), Period: 4}
	if a, b := best(t, o), best(t, o); !reflect.DeepEqual(a, b) {
		t.Errorf("got %v, then %v", a, b)
	}
}

func TestOddRequests(t *testing.T) {
	for _, o := range []Options{
		{K: 1723, Rate: design.NewRate(1, 3)},
		{K: 96, Rate: design.NewRate(1, 4), Period: 2},
		{K: 32, Rate: design.NewRate(1, 11), Period: 1},
		{K: 96, Rate: design.NewRate(4, 7), Period: 4},
		{K: 56, Rate: design.NewRate(7, 9)},
		{K: 1024, Rate: design.NewRate(256, 301)},
		{K: 100, Rate: design.NewRate(1, 2), Period: 2, Component: design.Component{Feedback: 0o23, Feedforward: []design.Polynomial{0o35}}},
		{K: 100, Rate: design.NewRate(1, 2), Period: 4, Component: design.Component{Feedback: 0o7, Feedforward: []design.Polynomial{0o5}}},
	} {
		o.Count = 1
		if found := best(t, o); len(found) != 1 {
			t.Errorf("%+v: got %v", o, found)
		}
	}
}

func TestExtraMasks(t *testing.T) {
	published := xy("01111110", "11000001")
	found := best(t, Options{K: 1504, Rate: design.NewRate(2, 3), Period: 8, Count: 1, Extra: []design.Masks{
		published, xy("00111111", "11100000"), // its rotation
		xy("1", "1"), xy("1", "100010001000"), xy("1", "100100000100"), // another rate; fits; period 12
		xy("0001", "1111"), {}, // catastrophic and of another rate; invalid
	}})
	given := slices.DeleteFunc(slices.Clone(found), func(c Candidate) bool { return !c.Given })
	if len(found) != 3 || len(given) != 2 || !slices.ContainsFunc(given, func(c Candidate) bool { return reflect.DeepEqual(c.Masks, published) }) {
		t.Errorf("got %+v", found)
	}
}

func TestUnreachableRates(t *testing.T) {
	for want, o := range map[string]Options{
		"use rate 1/3, or K=1720 or 1728":  {K: 1723, Rate: design.NewRate(4, 5)},
		"use period 8, or rate 5/7":        {K: 80, Rate: design.NewRate(4, 5), Period: 5},
		"period 12 does not divide K=1504": {K: 1504, Rate: design.NewRate(3, 4), Period: 12},
		"it needs 2 of them":               {K: 96, Rate: design.NewRate(1, 4), Component: design.StandardComponent(1)},
		"lies below 1/13":                  {K: 96, Rate: design.NewRate(1, 14)},
		"must not lie above its top rate":  {K: 96, Rate: design.NewRate(1, 2), Lowest: design.NewRate(2, 3)},
		"gives rates 8/9 and 5/11; use":    {K: 96, Rate: design.NewRate(8, 9), Lowest: design.NewRate(5, 11)},
		"K=8 is out of range":              {K: 8, Rate: design.NewRate(1, 2)},
		"must lie above 0 and below 1":     {K: 96},
		"period of 300 is out of range":    {K: 600, Rate: design.NewRate(1, 2), Period: 300},
		"-1 masks are out of range":        {K: 96, Rate: design.NewRate(1, 2), Count: -1},
	} {
		if _, err := Best(t.Context(), o); !errors.Is(err, design.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", o, err, want)
		}
	}
}

func TestBestStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Best(ctx, Options{K: 96, Rate: design.NewRate(1, 2)}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// The constant behind Distance is fitted to R1-167413; these are the lightest
// known codewords of some of its codes.
func TestDistanceIsNearThePublishedCodes(t *testing.T) {
	for _, c := range []struct {
		k        int
		masks    design.Masks
		distance float64
	}{
		{1504, xy("01111110", "11000001"), 20}, {1504, xy("0111111111111101", "1100000000000010"), 11},
		{1504, xy("0111111101111111", "1010000000000000"), 8}, {6000, xy("1", "1"), 57},
		{6000, xy("1111111100111111", "1011001111001010"), 32},
	} {
		got := newModel(design.StandardComponent(1), c.k, c.masks.Rate()).reach(patternOf(c.masks, c.masks.Period()))
		if math.Abs(got/c.distance-1) > 0.1 {
			t.Errorf("K=%d %v: %.1f, want about %v", c.k, c.masks, got, c.distance)
		}
	}
}

func TestClassMapDerivesPublishedOnes(t *testing.T) {
	for _, c := range []struct {
		masks design.Masks
		want  []int
	}{
		{xy("1111111110111110", "1011101111101111"), []int{13, 3, 4, 1, 2, 6, 5, 11, 12, 15, 14, 7, 8, 0, 10, 9}},
		{xy("11111111", "10001000"), []int{7, 6, 5, 4, 3, 2, 1, 0}},
	} {
		if got := ClassMap(design.StandardComponent(1), c.masks, len(c.want)); !slices.Equal(got, c.want) {
			t.Errorf("%v: got %v, want %v", c.masks, got, c.want)
		}
	}
}

func TestClassMapLowersTheThreshold(t *testing.T) {
	e := entry{Candidate: Candidate{Component: design.StandardComponent(1), Masks: xy("1101111111101010", "1000010000110011")}}
	var thresholds []float64
	for _, classes := range [][]int{e.classMap(), slices.Sorted(slices.Values(e.classMap()))} {
		if err := e.measure(t.Context(), 1504, classes, exit.ThresholdOptions{}); err != nil {
			t.Fatal(err)
		}
		thresholds = append(thresholds, e.Threshold)
	}
	if thresholds[0] > thresholds[1]-0.2 {
		t.Errorf("the rule gives %.2f dB, and the identity %.2f", thresholds[0], thresholds[1])
	}
}

func TestClassMapKeepsPuncturedOnPunctured(t *testing.T) {
	// The last is catastrophic.
	for _, m := range []design.Masks{xy("01111110", "11000001"), xy("011111", "100101"), xy("0010", "0001")} {
		for _, q := range []int{1, 5, 8, 24} {
			classes := ClassMap(design.StandardComponent(1), m, q)
			for layer, class := range classes {
				if slices.Index(classes, class) != layer || (q%m.Period() == 0 && m.X.Sends(layer) != m.X.Sends(class)) {
					t.Fatalf("%v, Q=%d: got %v", m, q, classes)
				}
			}
		}
	}
}

func TestFamiliesAreNested(t *testing.T) {
	for lowest, top := range map[design.Rate]design.Masks{
		design.NewRate(8, 29): xy("01111110", "11000001"),
		design.NewRate(1, 5):  {X: "1111", Parity: []design.Mask{"1010"}, Parity2: []design.Mask{"1000"}},
	} {
		o := Options{K: 96, Rate: top.Rate(), Lowest: lowest, Period: top.Period()}
		c := o.component()
		family, err := Family(t.Context(), o, Candidate{Component: c, Masks: widen(top, len(c.Feedforward))})
		if err != nil {
			t.Fatal(err)
		}
		if first, last := family[0].Masks.Rate(), family[len(family)-1].Masks.Rate(); first != o.Rate || last != o.Lowest {
			t.Fatalf("%+v: the rates run from %v to %v", o, first, last)
		}
		var before []int
		for _, member := range family {
			sent := design.Turbo{K: o.Period, Component: member.Component, Masks: member.Masks}.Sent()
			added := slices.DeleteFunc(slices.Clone(sent), func(bit int) bool { return slices.Contains(before, bit) })
			if before != nil && (len(added) < 1 || len(added) > 2 || len(sent) != len(before)+len(added)) {
				t.Fatalf("%v does not extend the member before it", member.Masks)
			}
			before = sent
		}
	}
}

func BenchmarkBest(b *testing.B) {
	for b.Loop() {
		if _, err := Best(b.Context(), Options{K: 1504, Rate: design.NewRate(2, 3)}); err != nil {
			b.Fatal(err)
		}
	}
}
