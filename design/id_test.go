package design_test

import (
	"testing"

	"github.com/arpsearch/arpsearch/design"
)

// The ids were computed from the doc comment of Turbo.ID by a separate program.
// People keep them in papers and databases, so they must never change.
func TestPinnedIDs(t *testing.T) {
	for want, d := range map[string]design.Turbo{
		"f17744114903f6f9": k48(),
		"ca9a1639a93b719e": unpunctured(40, design.QPP(40, 3, 10), design.Tails),
	} {
		if got := d.ID(); got != want {
			t.Errorf("K=%d has the id %s, want %s", d.K, got, want)
		}
	}
}

func changedID(t *testing.T, change func(*design.Turbo)) string {
	t.Helper()
	d := k48()
	change(&d)
	if err := d.Validate(); err != nil {
		t.Fatal(err)
	}
	return d.ID()
}

func TestIDIgnoresHowACodeIsWritten(t *testing.T) {
	for name, change := range map[string]func(*design.Turbo){
		"as a table":    func(d *design.Turbo) { d.Interleaver = design.Interleaver{Table: d.Permutation()} },
		"unreduced":     func(d *design.Turbo) { d.Interleaver.P -= 48; d.Interleaver.S[2] += 96 },
		"Q doubled":     func(d *design.Turbo) { d.Interleaver.S = append(d.Interleaver.S, d.Interleaver.S...) },
		"shorter masks": func(d *design.Turbo) { d.Masks = design.Masks{X: "1", Parity: []design.Mask{"1000"}} },
		"equal parity2": func(d *design.Turbo) { d.Masks.Parity2 = []design.Mask{"1000"} },
		"nothing spread": func(d *design.Turbo) {
			d.RateMatching = &design.RateMatching{Type: design.MatchSpread, N: 72, Position: 1}
		},
		"an unsent parity": func(d *design.Turbo) {
			d.Component, d.Masks.Parity = design.StandardComponent(2), append(d.Masks.Parity, "0")
		},
	} {
		if changedID(t, change) != k48().ID() {
			t.Errorf("%s: the id changes", name)
		}
	}
}

func TestIDTellsCodesApart(t *testing.T) {
	seen := map[string]string{k48().ID(): "the original"}
	for name, change := range map[string]func(*design.Turbo){
		"a shift":     func(d *design.Turbo) { d.Interleaver.S[0] += 8 },
		"the inverse": func(d *design.Turbo) { d.Interleaver = design.Interleaver{Table: design.Inverse(d.Permutation())} },
		"a mask":      func(d *design.Turbo) { d.Masks.Parity[0] = "0100" },
		"parity2":     func(d *design.Turbo) { d.Masks.Parity2 = []design.Mask{"0100"} },
		"tails":       func(d *design.Turbo) { d.Termination = design.Tails },
		"feedforward": func(d *design.Turbo) { d.Component.Feedforward = []design.Polynomial{0o17} },
		"feedback": func(d *design.Turbo) {
			d.Component = design.Component{Feedback: 0o15, Feedforward: []design.Polynomial{0o17}}
		},
		"one bit": func(d *design.Turbo) {
			d.RateMatching = &design.RateMatching{Type: design.MatchSpread, N: 73, Position: 1}
		},
	} {
		id := changedID(t, change)
		if other, ok := seen[id]; ok {
			t.Errorf("%s and %s share an id", name, other)
		}
		seen[id] = name
	}
}
