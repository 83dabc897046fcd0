package race

import (
	"math"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/sim"
)

func code(p int, s ...int) []design.Design {
	return []design.Design{design.Turbo{
		K: 48, Component: design.StandardComponent(1), Termination: design.TailBiting,
		Interleaver: design.Interleaver{P: p, S: s}, Masks: design.Masks{X: "1", Parity: []design.Mask{"1000"}},
	}}
}

// The code of R1-167413 needs 5.35 dB at 1e-4 and 6.41 dB at 1e-6. Without an interleaver it needs far more.
func TestTheGoodCodeWinsAndItsMarkIsFound(t *testing.T) {
	for bler, want := range map[float64]float64{1e-4: 5.35, 1e-6: 6.41} {
		plain, good := Enter(code(1, 0)), Enter(code(17, 7, 5, 43, 9, 15, 13, 35, 1))
		r := Race{Goal: Goal{K: 48, BLER: bler}, Seed: 1}
		m, err := r.Guess(t.Context(), good.Codes[0], 1)
		if err == nil {
			m, err = r.Aim(t.Context(), good.Codes[0], m, 1, 4)
		}
		if err != nil || math.Abs(m.EbN0-want) > 0.25 {
			t.Fatalf("the mark for %g is %+v, %v", bler, m, err)
		}
		r.Marks = []Mark{m}
		if winner, err := r.Halve(t.Context(), []*Entrant{plain, good}, 2); err != nil || winner != good {
			t.Errorf("at %g the plain code won: %v", bler, err)
		}
		if err := r.Settle(t.Context(), []*Entrant{plain, good}, 4); err != nil || plain.Laps() != 2 || good.Laps() != 4 {
			t.Errorf("the loser has run %d laps and the leader %d: %v", plain.Laps(), good.Laps(), err)
		}
	}
}

func TestALossAgainstABarOutweighsAGainElsewhere(t *testing.T) {
	const bler = 1e-6
	needing := func(dbs ...float64) *Entrant {
		e := &Entrant{}
		for _, db := range dbs {
			e.Tallies = append(e.Tallies, Tally{Laps: 1, Sum: bler * math.Exp(db-5)})
		}
		return e
	}
	even, uneven := needing(4.9, 4.9), needing(4.4, 5.2)
	r := Race{Goal: Goal{BLER: bler}, Marks: []Mark{{EbN0: 5, Slope: 1}, {EbN0: 5, Slope: 1}}}
	if r.Compare(uneven, even) >= 0 {
		t.Error("without a bar the lower mean must win")
	}
	if r.Marks[1].Bar = new(5.0); r.Compare(even, uneven) >= 0 {
		t.Error("the entrant that loses 0.2 dB at a bar has won")
	}
}

func TestAStepThatMeetsAFloorFlattensTheSlope(t *testing.T) {
	for _, c := range []struct{ step, fall, least, most float64 }{
		{0.2, 6, 29, 31},   // the fall is measured
		{0.2, 0.5, 3, 12},  // far less than the 8 that was due
		{0.02, -1, 40, 40}, // noise
	} {
		if got := slopeAfter(40, c.step, c.fall); got < c.least || got > c.most {
			t.Errorf("%+v gives a slope of %v", c, got)
		}
	}
}

// At 3.4 dB, 2000 codewords of weight 13 at rate 3/4 make a BLER of 2000 Q(6.53) = 6.5e-8.
func TestKnownCodewordsCountWhereLapsMissThem(t *testing.T) {
	long := design.Turbo{
		K: 6000, Component: design.StandardComponent(1), Termination: design.TailBiting,
		Interleaver: design.Interleaver{P: 1, S: []int{0}}, Masks: design.Masks{X: "1", Parity: []design.Mask{"100000"}},
	}
	for _, c := range []struct {
		goal  Goal
		known float64
	}{
		{Goal{K: 6000, BLER: 1e-8}, aboveUnion * 6.5e-8},
		{Goal{K: 6000, BLER: 1e-4}, 0},
		{Goal{K: 6000, BLER: 1e-8, Link: sim.Settings{Modulation: "16qam"}}, 0},
	} {
		r := Race{Goal: c.goal, Marks: []Mark{{EbN0: 3.4, Slope: 10}}}
		flawed := &Entrant{[]design.Design{long}, []Tally{{Laps: 1, Sum: 5e-9}}}
		sound := &Entrant{[]design.Design{long}, []Tally{{Laps: 1, Sum: 2e-8}}}
		r.Know(flawed, []dmin.Result{{Upper: 13, Multiplicity: 2000}})
		r.Know(sound, []dmin.Result{{Upper: 10}}) // a limit, and no codeword
		if got := flawed.Tallies[0].Known; math.Abs(got-c.known) > c.known/10 {
			t.Errorf("%+v: the codewords make %g", c.goal, got)
		}
		if loses := r.Compare(flawed, sound) > 0; loses != (c.known > 0) {
			t.Errorf("%+v: the flawed code loses: %t", c.goal, loses)
		}
	}
}
