package bound_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/trellis"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

func ExampleComponent() {
	s, _ := bound.Component(design.StandardComponent(1), "1", []design.Mask{"1"}, 3)
	for _, t := range s.Terms {
		fmt.Println(t.Weight, t.Multiplicity)
	}
	// Output:
	// 6 2
	// 8 10
	// 10 49
}

func TestMemoryTwoHasTheTextbookSpectrum(t *testing.T) {
	// The (7, 5) code has 2^(d-5) events of weight d.
	s, err := bound.Component(design.Component{Feedback: 0o7, Feedforward: []design.Polynomial{0o5}}, "1", []design.Mask{"1"}, 64)
	if err != nil {
		t.Fatal(err)
	}
	for i, term := range s.Terms {
		if term.Weight != 5+i || term.Multiplicity != 1<<min(i, 53) || (i < 40 && !term.Exact) || (i > 53 && term.Exact) {
			t.Fatalf("term %d is %+v", i, term)
		}
	}
}

// walk lists the events up to a weight by trying every input, and reports
// false if a path outlasts the longest that could be without a silent cycle.
func walk(c design.Component, x design.Mask, parity []design.Mask, period, limit int) ([]dmin.Term, bool) {
	tr := trellis.New(c.Feedback, c.Feedforward)
	terms := make([]dmin.Term, limit+1)
	var step func(time, state, u, weight, ones, silent int) bool
	step = func(time, state, u, weight, ones, silent int) bool {
		before := weight
		if x.Sends(time) {
			weight += u
		}
		for j, mask := range parity {
			if mask.Sends(time) {
				weight += int(tr.Parity[state][u] >> j & 1)
			}
		}
		if silent++; weight > before {
			silent = 0
		}
		state, ones = int(tr.Next[state][u]), ones+u
		switch {
		case weight > limit:
			return true
		case state == 0:
			terms[weight] = dmin.Term{Weight: weight, Multiplicity: terms[weight].Multiplicity + 1, InformationWeight: terms[weight].InformationWeight + int64(ones), Exact: true}
			return true
		}
		return silent <= period*tr.States && step(time+1, state, 0, weight, ones, silent) && step(time+1, state, 1, weight, ones, silent)
	}
	for start := range period {
		if !step(start, 0, 1, 0, 0, 0) {
			return nil, false
		}
	}
	return slices.DeleteFunc(terms, func(t dmin.Term) bool { return !t.Exact }), true
}

func TestComponentAgreesWithWalkingEveryPath(t *testing.T) {
	components := []design.Component{
		{Feedback: 0o7, Feedforward: []design.Polynomial{0o5}},
		design.StandardComponent(1),
		design.StandardComponent(2),
		{Feedback: 0o23, Feedforward: []design.Polynomial{0o35}},
	}
	r := rand.New(rand.NewPCG(1, 2))
	mask := func(period int, density float64) design.Mask {
		digits := make([]byte, period)
		for i := range digits {
			if digits[i] = '0'; r.Float64() < density {
				digits[i] = '1'
			}
		}
		return design.Mask(digits)
	}
	finite := 0
	for i := range 200 {
		c, period := components[i%len(components)], 1+r.IntN(8)
		x, parity := mask(period, 0.85), []design.Mask{mask(period, 0.6), mask(period, 0.3)}[:len(c.Feedforward)]
		s, err := bound.Component(c, x, parity, 2)
		if err != nil {
			t.Fatal(err)
		}
		if s.Catastrophic {
			continue
		}
		finite++
		if want, ok := walk(c, x, parity, s.Period, s.Terms[1].Weight); !ok || !slices.Equal(s.Terms, want) {
			t.Fatalf("%v x=%s parity=%s: got %v, want %v", c, x, parity, s.Terms, want)
		}
	}
	if finite < 100 {
		t.Errorf("only %d masks were compared", finite)
	}
}

func TestCatastrophicMasks(t *testing.T) {
	for _, masks := range [][2]design.Mask{{"0", "1"}, {"1", "0"}, {"0", "0"}, {"1", "1000000"}} {
		c, parity := design.StandardComponent(1), []design.Mask{masks[1]}
		s, err := bound.Component(c, masks[0], parity, 3)
		if err != nil || !s.Catastrophic || len(s.Terms) != 0 {
			t.Errorf("%s: got %+v, %v", masks, s, err)
		}
		if masks[0] == masks[1] {
			continue // Every path is silent, and there are too many to walk.
		}
		if _, finite := walk(c, masks[0], parity, s.Period, 3); finite {
			t.Errorf("%s: walking finds no silent cycle", masks)
		}
	}
}

func TestComponentRefusesBadInput(t *testing.T) {
	for _, c := range []struct {
		x      design.Mask
		parity []design.Mask
		terms  int
	}{{"", []design.Mask{"1"}, 1}, {"1", nil, 1}, {"1", []design.Mask{"12"}, 1}, {"1", []design.Mask{"1"}, 0}} {
		if _, err := bound.Component(design.StandardComponent(1), c.x, c.parity, c.terms); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestUnionOfARepetitionCode(t *testing.T) {
	// On AWGN repetition gains nothing: BPSK has BER 1e-5 at 9.5879 dB.
	u := bound.Union{K: 1, N: 3, Terms: []dmin.Term{{Weight: 3, Multiplicity: 1, InformationWeight: 1}}}
	if got := u.EbN0(1e-5); math.Abs(got-9.5879) > 1e-4 {
		t.Errorf("AWGN: %v dB", got)
	}
	// Under fading, average the AWGN result over the gamma density of the gain.
	u.Rayleigh = true
	const step, snr = 1e-4, 10.0 / 3
	want := 0.0
	for g := step / 2; g < 30; g += step {
		want += step * g * g * math.Exp(-g) / 2 * math.Erfc(math.Sqrt(g*snr)) / 2
	}
	if got := u.BER(10); math.Abs(got/want-1) > 1e-6 {
		t.Errorf("Rayleigh: %v, want %v", got, want)
	}
}

func TestUnionOfAResult(t *testing.T) {
	d := design.Turbo{K: 48, Component: design.StandardComponent(1), Termination: design.TailBiting,
		Masks: design.Masks{X: "1", Parity: []design.Mask{"1000"}}}
	u := bound.Of(d, dmin.Result{Upper: 6, Multiplicity: 24, InformationWeight: 72})
	// At 0 dB each word has the chance Q(sqrt(8)) = 0.00233887.
	if bler, ber := u.BLER(0), u.BER(0); math.Abs(bler-24*0.00233887) > 1e-6 || math.Abs(ber-1.5*0.00233887) > 1e-7 {
		t.Errorf("BLER %v, BER %v", bler, ber)
	}
	if got := bound.Of(d, dmin.Result{Witness: []int{3}}).EbN0(1e-3); !math.IsInf(got, 1) {
		t.Errorf("a code of distance 0 reaches 1e-3 at %v dB", got)
	}
}
