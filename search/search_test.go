package search_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
)

func parity(y design.Mask) *design.Masks { return &design.Masks{X: "1", Parity: []design.Mask{y}} }

// small is a search whose shards take a fraction of a second.
func small(budget int) search.Options {
	return search.Options{Settings: search.Settings{K: 48, Masks: parity("1000"), Q: 8, Seed: 7}, Budget: budget}
}

func run(t *testing.T, o search.Options) []metrics.Record {
	t.Helper()
	records, err := search.Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range records {
		if err := metrics.Verify(r); err != nil || !r.Measured() {
			t.Fatalf("%+v: %v", r, err)
		}
	}
	return records
}

func text(records []metrics.Record) string {
	data, _ := json.Marshal(records)
	return string(data)
}

func TestOneResultHoweverTheWorkIsDone(t *testing.T) {
	o := small(3)
	o.Workers = 1
	var states [][]byte
	o.Save = func(state []byte, _ []metrics.Record) error { states = append(states, state); return nil }
	want := run(t, o)
	if len(want) != 3 || want[0].Dmin.Upper < 6 || !slices.IsSortedFunc(want, metrics.Compare) {
		t.Fatalf("found %s", text(want))
	}

	parallel := small(3)
	parallel.Workers, parallel.Time = 3, time.Hour
	resumed := small(3)
	resumed.Resume = states[2]
	collected := small(3)
	var err error
	if collected.Resume, err = search.Plan(t.Context(), collected); err != nil {
		t.Fatal(err)
	}
	for _, shard := range []int{2, 0} {
		out, err := search.RunShard(t.Context(), collected.Resume, shard)
		if err != nil {
			t.Fatal(err)
		}
		collected.Outcomes = append(collected.Outcomes, out, out)
	}
	for name, o := range map[string]search.Options{"parallel": parallel, "resumed": resumed, "collected": collected} {
		if got := run(t, o); text(got) != text(want) {
			t.Errorf("%s: got %s\nwant %s", name, text(got), text(want))
		}
	}

	foreign := collected
	foreign.Seed++
	damaged := collected
	damaged.Outcomes = [][]byte{[]byte(`{"shard": 1}`)}
	for _, o := range []search.Options{foreign, damaged} {
		if _, err := search.Run(t.Context(), o); !errors.Is(err, search.ErrState) {
			t.Errorf("a foreign state: %v", err)
		}
	}
}

func TestConstraints(t *testing.T) {
	for _, method := range []search.Method{search.Layers, search.Paper} {
		o := search.Options{Budget: 1, Settings: search.Settings{K: 120, Masks: parity("10"), MinSpan: 10, MinGirth: 5, Parallelism: 10, Method: method}}
		for _, r := range run(t, o) {
			if r.Span < 10 || r.Girth < 5 || !slices.Contains(metrics.Parallelism(r.Design.(design.Turbo).Permutation()), 10) || r.Dmin.Upper < 9 {
				t.Errorf("%s: %+v", method, r)
			}
		}
	}
}

func TestFamilySharesItsInterleaver(t *testing.T) {
	o := small(1)
	o.Lowest = design.Rate{Num: 1, Den: 2}
	records := run(t, o)
	if len(records) < 2 || records[0].NominalRate() != (design.Rate{Num: 2, Den: 3}) || records[len(records)-1].NominalRate() != o.Lowest {
		t.Fatalf("found %s", text(records))
	}
	for i, r := range records[1:] {
		higher, lower := records[i].Design.(design.Turbo), r.Design.(design.Turbo)
		unsent := slices.ContainsFunc(higher.Sent(), func(bit int) bool { return !slices.Contains(lower.Sent(), bit) })
		if unsent || !slices.Equal(higher.Permutation(), lower.Permutation()) || r.Dmin.Upper <= records[i].Dmin.Upper {
			t.Errorf("rate %v does not extend the one before: %s", r.NominalRate(), text(records))
		}
	}
}

func TestTailsAndOtherMemories(t *testing.T) {
	for _, c := range []struct {
		search.Settings
		least int
	}{
		{search.Settings{K: 56, Masks: parity("1"), Q: 4, Termination: design.Tails}, 15}, // LTE has 13
		{search.Settings{K: 40, Masks: parity("10"), Q: 4, Component: design.Component{Feedback: 0o7, Feedforward: []design.Polynomial{0o5}}}, 7},
		{search.Settings{K: 32, Masks: parity("10"), Q: 4, Component: design.Component{Feedback: 0o23, Feedforward: []design.Polynomial{0o35}}}, 8},
	} {
		if best := run(t, search.Options{Settings: c.Settings, Budget: 1})[0]; best.Dmin.Upper < c.least {
			t.Errorf("%+v: distance %d, want %d", c.Settings, best.Dmin.Upper, c.least)
		}
	}
}

func TestImproveKeepsPAndGainsDistance(t *testing.T) {
	o := small(1)
	o.Start = &design.Interleaver{P: 17, S: []int{7, 5, 43, 9, 15, 13, 35, 1}} // 24 codewords of weight 6
	best := run(t, o)[0]
	if d := best.Dmin; best.Design.(design.Turbo).Interleaver.P != 17 || d.Upper < 6 || d.Upper == 6 && d.Multiplicity >= 24 {
		t.Errorf("found %+v", best)
	}
}

func TestALongBlockKeepsAGivenClassMap(t *testing.T) {
	o := search.Options{Budget: 1}
	o.K, o.Keep, o.ClassMap = 1024, 1, []int{0, 3, 1, 2}
	o.Masks = &design.Masks{X: "1", Parity: []design.Mask{"1000"}}
	for i, position := range run(t, o)[0].Design.(design.Turbo).Interleaver.Permutation(o.K) {
		if position%4 != o.ClassMap[i%4] {
			t.Fatalf("position %d lands on %d", i, position)
		}
	}
	for _, o.ClassMap = range [][]int{{}, {0, 1, 1, 2}, {0, 2, 1}} {
		if o.Validate() == nil {
			t.Errorf("the class map %v is taken", o.ClassMap)
		}
	}
}

func TestInterruptKeepsWhatWasFound(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	o, saved := small(0), map[string]bool{}
	o.Save = func(_ []byte, found []metrics.Record) error {
		for _, r := range found {
			saved[r.Design.ID()] = true
			cancel()
		}
		return nil
	}
	records, err := search.Run(ctx, o)
	if !errors.Is(err, context.Canceled) || len(records) == 0 || slices.ContainsFunc(records, func(r metrics.Record) bool { return !saved[r.Design.ID()] }) {
		t.Errorf("got %d designs, %d saved, %v", len(records), len(saved), err)
	}
}

func TestNoTimeStillGivesADesign(t *testing.T) {
	o := small(0)
	o.Time = time.Nanosecond
	var state []byte
	o.Save = func(saved []byte, _ []metrics.Record) error { state = saved; return nil }
	if records := run(t, o); len(records) != 1 {
		t.Errorf("got %d designs", len(records))
	}
	o.Time, o.Resume = time.Hour, state
	if _, err := search.Run(t.Context(), o); !errors.Is(err, search.ErrState) {
		t.Errorf("a hurried plan resumed with an hour: %v", err)
	}
}

func TestImpossibleRequests(t *testing.T) {
	half := design.Rate{Num: 1, Den: 2}
	for want, s := range map[string]search.Settings{
		"7 divides K":        {K: 56, Rate: half},
		"does not divide K":  {K: 96, Rate: half, Q: 5},
		"K=1720":             {K: 1723, Rate: half},
		"masks have rate":    {K: 96, Rate: half, Masks: parity("1")},
		"sqrt(2K) = 13":      {K: 96, Rate: half, MinSpan: 14},
		"Moore bound":        {K: 96, Rate: half, MinGirth: 9},
		"equal windows":      {K: 96, Rate: half, Parallelism: 5},
		"rule out conflicts": {K: 96, Rate: half, Parallelism: 8, Q: 16},
		"below its top rate": {K: 96, Rate: half, Lowest: design.Rate{Num: 2, Den: 3}},
		"rate must be given": {K: 96},
		"is unknown":         {K: 96, Rate: half, Method: "luck"},
	} {
		if _, err := search.Run(t.Context(), search.Options{Settings: s, Budget: 1}); !errors.Is(err, design.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func ExampleRun() {
	found, err := search.Run(context.Background(), search.Options{
		Settings: search.Settings{K: 96, Rate: design.Rate{Num: 8, Den: 9}},
		Budget:   2,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(found[0].Dmin.Upper, found[0].Dmin.Proven())
	// Output: 4 true
}
