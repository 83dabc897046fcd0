package doublebinary

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/search"
)

var half, third = design.NewRate(1, 2), design.NewRate(1, 3)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// quick returns a search whose shards have a small part of their usual work.
func quick(s search.Settings, kind search.DoubleBinary) *Search {
	search := must(New(s, kind))
	search.shardSteps = 2_000_000
	return search
}

func idsOf(records []metrics.Record) (ids []string) {
	for _, r := range records {
		ids = append(ids, r.Design.ID())
	}
	return ids
}

func TestSearchBeatsTheStandardsInTheirOwnForm(t *testing.T) {
	for _, c := range []struct {
		standard string
		k        int
		rate     design.Rate
		theirs   int
	}{{"dvb-rcs", 96, third, 21}, {"dvb-rcs2", 112, half, 12}, {"wimax", 96, half, 10}} {
		s := quick(search.Settings{K: c.k, Rate: c.rate}, search.DoubleBinary{Standard: c.standard, StandardForm: true})
		s.shardSteps *= 5
		found := must(driver.Search(t.Context(), s, driver.Options{Budget: 1}))
		if d := found[0].Dmin; !d.Proven() || d.Lower <= c.theirs {
			t.Errorf("%s has distance %d, and the search %d to %d", c.standard, c.theirs, d.Lower, d.Upper)
		}
		for _, r := range found {
			if d := r.Design.(design.DoubleBinary); d.Parameters() == nil || r.Span < s.minSpan {
				t.Errorf("%s: %v has span %d and the parameters %v", c.standard, d.Interleaver, r.Span, d.Parameters())
			}
		}
	}
}

// The 52 couples cut the masks of rates 3/4 and 6/7.
func TestAShardHasTheDistancesThatItClaims(t *testing.T) {
	s := quick(search.Settings{K: 104}, search.DoubleBinary{})
	p := must(s.Shard(t.Context(), 0))
	if len(p.Distances) != 7 {
		t.Fatalf("%+v is not for the 7 rates of DVB-RCS", p)
	}
	for m, d := range s.family(*p.Interleaver) {
		if r := must(metrics.Estimate(t.Context(), d, dmin.Options{})); r.Dmin.Lower < p.Distances[m] {
			t.Errorf("rate %v has distance %d, not %d", r.NominalRate(), r.Dmin.Lower, p.Distances[m])
		}
	}
}

func TestAFlawStrikesOnlyShiftsThatHaveALightCodeword(t *testing.T) {
	const q, target = 4, 13
	s := quick(search.Settings{K: 96, Rate: half}, search.DoubleBinary{})
	tester, random := newTester(t.Context(), s.problem, s.tables(), q), rng.New(1)
	draw := func() design.Interleaver {
		il := design.Interleaver{P: 7, S: make([]int, q)}
		for layer := range il.S {
			il.S[layer] = q * random.IntN(s.couples/q)
		}
		return il
	}
	struck := 0
	for range 200 {
		flawed, other := draw(), draw()
		f := tester.test(flawed, 0, []int{target})
		if f == nil {
			continue
		}
		layer, dead := f.layers[0], make([]bool, s.couples)
		f.strike(dead, flawed.S, layer)
		if !dead[flawed.S[layer]] {
			t.Fatalf("%v keeps its shift of layer %d", flawed, layer)
		}
		clear(dead)
		f.strike(dead, other.S, layer)
		for shift := range dead {
			if !dead[shift] {
				continue
			}
			other.S[layer] = shift
			struck++
			if tester.test(other, 0, []int{f.weight + 1}) == nil {
				t.Errorf("%v is struck for weight %d in %v, but has no such codeword", other, f.weight, flawed)
			}
		}
	}
	if struck < 100 {
		t.Errorf("only %d other interleavers were struck", struck)
	}
}

func TestAResumedSearchEndsAsAnUnbrokenOne(t *testing.T) {
	open := func() *Search { return quick(search.Settings{K: 48, Rate: half}, search.DoubleBinary{}) }
	want := must(driver.Search(t.Context(), open(), driver.Options{Budget: 4, Workers: 1}))
	var state []byte
	save := func(saved []byte, _ []metrics.Record) error { state = saved; return nil }
	must(driver.Search(t.Context(), open(), driver.Options{Budget: 2, Save: save}))
	got := must(driver.Search(t.Context(), open(), driver.Options{Budget: 4, Workers: 3, Resume: state}))
	if !slices.Equal(idsOf(got), idsOf(want)) {
		t.Errorf("resumed, it finds %v in the place of %v", idsOf(got), idsOf(want))
	}
	damaged := open()
	damaged.Waiting = []Proposal{{Interleaver: &design.Interleaver{P: 2, S: []int{0}}, Distances: []int{9}}}
	_, err := driver.Search(t.Context(), open(), driver.Options{Budget: 1, Resume: must(json.Marshal(damaged))})
	if !errors.Is(err, driver.ErrDamaged) {
		t.Errorf("a state without a permutation gives %v", err)
	}
}

func TestWhatCannotBeSearchedIsRefused(t *testing.T) {
	for want, c := range map[string]struct {
		settings search.Settings
		kind     search.DoubleBinary
	}{
		"unknown":        {search.Settings{K: 96}, search.DoubleBinary{Standard: "lte"}},
		"wimax has 8":    {search.Settings{K: 96, States: search.SixteenStates}, search.DoubleBinary{Standard: "wimax"}},
		"no rate 7/8":    {search.Settings{K: 96, Rate: design.NewRate(7, 8)}, search.DoubleBinary{}},
		"give rate 2/3":  {search.Settings{K: 96, Rate: half}, search.DoubleBinary{Y: "10"}},
		"that 8 divides": {search.Settings{K: 100}, search.DoubleBinary{StandardForm: true}},
		"must divide":    {search.Settings{K: 96, Q: 5}, search.DoubleBinary{}},
		"span of up to":  {search.Settings{K: 96, MinSpan: 10}, search.DoubleBinary{}},
	} {
		if _, err := New(c.settings, c.kind); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// Each cycle must be a codeword of at most its weight, and none of the lightest that event
// growth finds may be missed if its events have two symbols each.
func TestCyclesAgreeWithEventGrowth(t *testing.T) {
	random, cycles := rng.New(2), 0
	for _, standard := range []string{"dvb-rcs", "dvb-rcs2"} {
		s := quick(search.Settings{K: 104, Rate: design.NewRate(3, 4)}, search.DoubleBinary{Standard: standard})
		tester := newTester(t.Context(), s.problem, s.tables(), standardQ)
		member := tester.trials[0]
		for range 30 {
			il := design.Interleaver{P: 7, S: make([]int, standardQ)}
			for layer := range il.S {
				il.S[layer] = standardQ * random.IntN(s.couples/standardQ)
			}
			var grown *flaw
			limit := 0
			for grown == nil {
				limit++
				grown, _ = tester.grow(walk{member, limit, 0}, il, il.Permutation(s.couples), 0, slices.Max(walkSteps))
			}
			tester.cyclesOnly = true
			if f := tester.test(il, 0, []int{limit}); f != nil {
				t.Errorf("%s, %v: a cycle weighs %d, but the distance is %d", standard, il, f.weight, limit)
			}
			if len(grown.cycles) == 1 {
				cycles++
				if tester.test(il, 0, []int{limit + 1}) == nil {
					t.Errorf("%s, %v: a cycle of weight %d is missed", standard, il, limit)
				}
			}
		}
	}
	if cycles < 20 {
		t.Errorf("only %d of the lightest codewords are cycles", cycles)
	}
}
