package design_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/sample"
)

// k48 returns the rate-2/3 code of R1-167413.
func k48() design.Turbo {
	return design.Turbo{
		K:           48,
		Component:   design.StandardComponent(1),
		Termination: design.TailBiting,
		Interleaver: design.Interleaver{P: 17, S: []int{7, 5, 43, 9, 15, 13, 35, 1}},
		Masks:       design.Masks{X: "11111111", Parity: []design.Mask{"10001000"}},
	}
}

func unpunctured(k int, il design.Interleaver, termination design.Termination) design.Turbo {
	return design.Turbo{K: k, Component: design.StandardComponent(1), Termination: termination, Interleaver: il, Masks: design.Masks{X: "1", Parity: []design.Mask{"1"}}}
}

func wantRefusal(t *testing.T, err error, words string) {
	t.Helper()
	if !errors.Is(err, design.ErrInvalid) || !strings.Contains(err.Error(), words) {
		t.Errorf("error %v, want bad input with %q", err, words)
	}
}

func TestImpossibleDesignsSayWhyAndWhatWorks(t *testing.T) {
	for words, change := range map[string]func(*design.Turbo){
		"K must be 16 to 262144":               func(d *design.Turbo) { d.K = 8 },
		"K=262152 is out of range":             func(d *design.Turbo) { d.K = design.MaxK + 8 },
		"7 divides K":                          func(d *design.Turbo) { d.K = 56 },
		"use termination tails, or K=48 or 64": func(d *design.Turbo) { d.K = 56 },
		"3 divides K": func(d *design.Turbo) {
			d.Component = design.Component{Feedback: 7, Feedforward: []design.Polynomial{5}}
		},
		"cannot tail-bite at any K":             func(d *design.Turbo) { d.Component.Feedback = 0o17 },
		"use Q=5 or 10, or K=48 or 64":          func(d *design.Turbo) { d.K = 50 },
		"use Q=1, or K=1720 or 1728":            func(d *design.Turbo) { d.K = 1723 },
		"K=56 with termination tails":           func(d *design.Turbo) { d.Masks.X = "1111110" },
		"Q must be 1 to 256":                    func(d *design.Turbo) { d.Interleaver.S = make([]int, 257) },
		"the nearest coprime P is 17 or 19":     func(d *design.Turbo) { d.Interleaver = design.Interleaver{P: 18, S: []int{0}} },
		"land on the same class":                func(d *design.Turbo) { d.Interleaver.S[1]++ },
		"has 3 entries, but K=48":               func(d *design.Turbo) { d.Interleaver = design.Interleaver{Table: []int{0, 1, 2}} },
		"positions 0 and 1 both hold 0":         func(d *design.Turbo) { d.Interleaver = design.Interleaver{Table: make([]int, 48)} },
		"outside 0..47":                         func(d *design.Turbo) { d.Interleaver = design.Interleaver{Table: slices.Repeat([]int{48}, 48)} },
		"use a period of 4 or 6, or K=40 or 80": func(d *design.Turbo) { d.Masks.X = "11110" },
		"the limit is 256":                      func(d *design.Turbo) { d.Masks.X = design.Mask(strings.Repeat("1", 257)) },
		"a mask is made of":                     func(d *design.Turbo) { d.Masks.X = "121" },
		"send no bit":                           func(d *design.Turbo) { d.Masks = design.Masks{X: "0", Parity: []design.Mask{"0"}} },
		"encoder 2 has 2 parity masks":          func(d *design.Turbo) { d.Masks.Parity2 = []design.Mask{"1", "1"} },
		"memory must be 2 to 4":                 func(d *design.Turbo) { d.Component.Feedback = 0o45 },
		"lacks D^3":                             func(d *design.Turbo) { d.Component.Feedback = 0o12 },
		"does not fit the memory 3":             func(d *design.Turbo) { d.Component.Feedforward = []design.Polynomial{0o35} },
		"equals the feedback":                   func(d *design.Turbo) { d.Component.Feedforward = []design.Polynomial{0o13} },
		"use tailbiting or tails":               func(d *design.Turbo) { d.Termination = "none" },
		"needs the unpunctured rate-1/3 code":   func(d *design.Turbo) { d.RateMatching = &design.RateMatching{Type: design.MatchLTE, N: 96} },
		"reaches N=72 to 84 with these masks": func(d *design.Turbo) {
			d.RateMatching = &design.RateMatching{Type: design.MatchSpread, N: 85, Position: 1}
		},
		"not a punctured place of parity mask 10": func(d *design.Turbo) { d.RateMatching = &design.RateMatching{Type: design.MatchSpread, N: 73} },
	} {
		d := k48()
		change(&d)
		wantRefusal(t, d.Validate(), words)
	}
}

func TestAnARPIsRefusedExactlyWhenTheNamedPositionsCollide(t *testing.T) {
	random, positions := rand.New(rand.NewPCG(1, 1)), regexp.MustCompile(`positions (\d+) and (\d+)`)
	for range 2000 {
		il, k := sample.ARP(random)
		il.P += random.IntN(2)
		il.S[random.IntN(len(il.S))] += random.IntN(2)
		pi := make([]int, k)
		for i := range pi {
			pi[i] = ((il.P*i+il.S[i%len(il.S)])%k + k) % k
		}
		err := il.Validate(k)
		if distinct := len(slices.Compact(slices.Sorted(slices.Values(pi)))); (err == nil) != (distinct == k) || !slices.Equal(il.Permutation(k), pi) {
			t.Fatalf("K=%d %+v has %d distinct values: %v", k, il, distinct, err)
		}
		if err != nil {
			named := positions.FindStringSubmatch(err.Error())
			i, _ := strconv.Atoi(named[1])
			j, _ := strconv.Atoi(named[2])
			if i == j || pi[i] != pi[j] {
				t.Fatalf("K=%d %+v: %v", k, il, err)
			}
		}
	}
}

func TestFromTable(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		il, k := sample.ARP(random)
		pi := il.Permutation(k)
		found := design.FromTable(pi)
		if !slices.Equal(found.Permutation(k), pi) || len(il.S) < k && (!found.IsARP() || len(il.S)%len(found.S) != 0) {
			t.Fatalf("K=%d %+v is recognised as %+v", k, il, found)
		}
	}
	if design.FromTable(random.Perm(64)).IsARP() || design.FromTable([]int{0, 0, 2, 2}).IsARP() {
		t.Error("a random table, or one that is no permutation, is taken for an ARP")
	}
}

func TestQPP(t *testing.T) {
	il := design.QPP(40, 3, 10)
	pi := il.Permutation(40)
	if !il.IsARP() || !slices.Equal(pi[:6], []int{0, 13, 6, 19, 12, 25}) || !slices.Equal(design.Inverse(pi)[:6], []int{0, 37, 14, 11, 28, 25}) {
		t.Errorf("LTE K=40 is %+v: %v", il, pi)
	}
	for i, v := range design.QPP(6144, 263, 480).Permutation(6144) {
		if v != (263*i+480*i*i)%6144 {
			t.Fatalf("LTE K=6144: Pi(%d) = %d", i, v)
		}
	}
}

func TestTailBitsCountInN(t *testing.T) {
	d := unpunctured(2048, design.QPP(2048, 31, 64), design.Tails)
	d.Masks = design.Masks{X: "11", Parity: []design.Mask{"10"}, Parity2: []design.Mask{"01"}}
	for termination, want := range map[design.Termination]int{design.Tails: 4108, design.TailBiting: 4096} {
		d.Termination = termination
		if _, n := d.Size(); n != want || len(d.Sent()) != want || d.Masks.Rate() != design.NewRate(1, 2) {
			t.Errorf("%s: N=%d with %d bits listed, want %d", termination, n, len(d.Sent()), want)
		}
	}
}

func ExampleTurbo() {
	d := design.Turbo{
		K:           48,
		Component:   design.StandardComponent(1),
		Termination: design.TailBiting,
		Interleaver: design.Interleaver{P: 17, S: []int{7, 5, 43, 9, 15, 13, 35, 1}},
		Masks:       design.Masks{X: "1", Parity: []design.Mask{"1000"}},
	}
	fmt.Println(d.Validate(), design.RateOf(d), d.Permutation()[:5])
	// Output: <nil> 2/3 [7 22 29 12 35]
}

func ExampleFromTable() {
	il := design.FromTable([]int{0, 7, 6, 13, 12, 3, 2, 9, 8, 15, 14, 5, 4, 11, 10, 1})
	fmt.Println(il.P, il.S)
	// Output: 3 [0 4]
}

func ExamplePolynomial_Powers() {
	fmt.Println(design.Polynomial(0o13).Powers(3), design.Polynomial(0o15).Powers(3))
	// Output: 1+D^2+D^3 1+D+D^3
}
