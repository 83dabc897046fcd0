package search_test

import (
	"encoding/json"
	"errors"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/search/race"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/search"
	"github.com/arpsearch/arpsearch/sim"
)

// tiny is a search for a target whose shards take a fraction of a second.
func tiny(bler float64, budget int) search.Options {
	s := search.Settings{K: 16, Masks: parity("10"), Q: 4, TargetBLER: bler, Keep: 2, Seed: 7}
	return search.Options{Settings: s, Budget: budget}
}

func TestTargetHasOneResultHoweverTheWorkIsDone(t *testing.T) {
	o := tiny(1e-2, 2)
	var states [][]byte
	o.Workers, o.Save = 1, func(state []byte, _ []metrics.Record) error { states = append(states, state); return nil }
	want := text(run(t, o))

	resumed, collected := tiny(1e-2, 2), tiny(1e-2, 2)
	resumed.Resume, resumed.Workers = states[1], 3
	var err error
	if collected.Resume, err = search.Plan(t.Context(), collected); err != nil {
		t.Fatal(err)
	}
	for shard := range 2 {
		outcome, err := search.RunShard(t.Context(), collected.Resume, shard)
		if err != nil {
			t.Fatal(err)
		}
		collected.Outcomes = append(collected.Outcomes, outcome)
	}
	for name, o := range map[string]search.Options{"resumed": resumed, "collected": collected} {
		if got := text(run(t, o)); got != want {
			t.Errorf("%s found\n%s\nand not\n%s", name, got, want)
		}
	}
}

// A plain count on the same link must find the target at the Eb/N0 that is reported.
func TestNeededAgreesWithACount(t *testing.T) {
	fading := sim.Settings{Modulation: "qpsk", Channel: "rayleigh", Options: codec.Options{Iterations: 2}}
	for _, c := range []struct {
		bler   float64
		link   sim.Settings
		method sim.Method
	}{{1e-2, fading, sim.Counted}, {5e-5, sim.Settings{}, sim.Splitting}} {
		o := tiny(c.bler, 1)
		o.Link = c.link
		best := run(t, o)[0]
		n := best.Needed
		if n.BLER != c.bler || n.Method != string(c.method) || (n.Link == "") != (c.link == sim.Settings{}) {
			t.Fatalf("needs %+v", n)
		}
		s, err := sim.New(best.Design, c.link)
		if err != nil {
			t.Fatal(err)
		}
		p, err := s.Reach(t.Context(), n.EbN0, sim.Limit{Errors: 60})
		if err != nil || p.BLER < c.bler/1.7 || p.BLER > c.bler*1.7 {
			t.Errorf("%+v, but a count there gives %g, %v", n, p.BLER, err)
		}
	}
}

// A linear interleaver of 176 bits has light codewords, which its race must charge.
func TestARaceOnAFloorKnowsTheCheckedCodewords(t *testing.T) {
	o := tiny(5e-5, 1)
	o.K, o.Start = 176, &design.Interleaver{P: 13, S: []int{0, 0, 0, 0}}
	state, err := search.Plan(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	var plan struct {
		Marks      []race.Mark
		Contenders []struct {
			Records []metrics.Record
			Tallies []race.Tally
		}
	}
	if err := json.Unmarshal(state, &plan); err != nil {
		t.Fatal(err)
	}
	start := plan.Contenders[0]
	union := bound.Of(start.Records[0].Design, start.Records[0].Dmin).BLER(plan.Marks[0].EbN0)
	if known := start.Tallies[0].Known; known < 2.8*union || known > 3.2*union {
		t.Errorf("a union bound of %g is charged as %g", union, known)
	}
}

func TestStatesChooseThePolynomials(t *testing.T) {
	for _, bler := range []float64{0, 1e-2} {
		o := tiny(bler, 1)
		o.States = search.SixteenStates
		if c := run(t, o)[0].Design.(design.Turbo).Component; c.Memory() != 4 {
			t.Errorf("at BLER %g it chose %v", bler, c)
		}
	}
}

func TestTargetRefusesWhatCannotBeRaced(t *testing.T) {
	for name, change := range map[string]func(*search.Options){
		"a link without a target": func(o *search.Options) { o.TargetBLER, o.Link.Modulation = 0, "qpsk" },
		"a genie":                 func(o *search.Options) { o.Link.Stop = codec.StopGenie },
		"too low a target":        func(o *search.Options) { o.TargetBLER = 1e-30 },
		"12 states":               func(o *search.Options) { o.States = "12" },
		"states and polynomials":  func(o *search.Options) { o.States, o.Component = "8", design.StandardComponent(1) },
	} {
		o := tiny(1e-2, 1)
		change(&o)
		if err := o.Validate(); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
