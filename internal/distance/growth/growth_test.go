package growth_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/sample"
)

// mostSteps ends the walks of collect.
const mostSteps = 500_000

// collect returns the weights of the codewords that a walk visits, by their ones, and its steps.
func collect(t *testing.T, walk growth.Walk) (words map[string]int, steps int64) {
	words = map[string]int{}
	walk.Poll = func(more int64) bool { steps += more; return steps < mostSteps }
	walk.Visit = func(ones []int32, weight int) bool {
		key := fmt.Sprint(slices.Sorted(slices.Values(ones)))
		if _, again := words[key]; again {
			t.Errorf("%s is visited twice", key)
		}
		words[key] = weight
		return true
	}
	if !new(growth.Walker).Run(walk) {
		return words, mostSteps
	}
	return words, steps
}

// TestWalkFindsEveryLightInput compares a walk with all inputs of up to three ones, on
// blocks that are too long for brute force and long enough for the tables' far gaps.
func TestWalkFindsEveryLightInput(t *testing.T) {
	r, compared := rand.New(rand.NewPCG(3, 3)), 0
	for range 40 {
		d := sample.Turbo(r, 60, 260, 0.5+0.5*r.Float64())
		code := growth.NewCode(d)
		root, weigher, light := int32(r.IntN(d.K)), code.NewWeigher(), map[string]int{}
		// Some positions are banned.
		allowed := []int32{-1}
		for i := range int32(d.K) {
			if i == root || r.IntN(8) > 0 {
				if code.SetRank(int(i), 1); i != root {
					allowed = append(allowed, i)
				}
			}
		}
		limit := 1 << 20
		for a, second := range allowed {
			for _, third := range allowed[:max(a, 1)] {
				ones := slices.DeleteFunc([]int32{root, second, third}, func(one int32) bool { return one < 0 })
				if weight := weigher.Weigh(ones, limit); weight <= limit {
					slices.Sort(ones)
					light[fmt.Sprint(ones)], limit = weight, min(limit, weight+2)
				}
			}
		}
		tables := code.NewTables(growth.Exact, 1)
		found, steps := collect(t, growth.Walk{Code: code, Tables: tables, Root: int(root), Limit: limit, Sums: 1})
		for key, weight := range light {
			if steps < mostSteps && weight <= limit {
				if compared++; found[key] != weight {
					t.Fatalf("%+v: %s weighs %d, and the walk says %d", d, key, weight, found[key])
				}
			}
		}
	}
	if compared < 10 {
		t.Errorf("only %d codewords were compared", compared)
	}
}

func TestWeigherMatchesTheEncoder(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 300 {
		d := sample.Turbo(r, 16, 200, 0.7)
		witness := r.Perm(d.K)[:1+r.IntN(8)]
		var ones []int32
		for _, one := range witness {
			ones = append(ones, int32(one))
		}
		encoder, _ := turbo.NewEncoder(d)
		want, err := distance.Weight(d, encoder.Encode, witness)
		if got := growth.NewCode(d).NewWeigher().Weigh(ones, 1<<20); err != nil || got != want {
			t.Fatalf("%+v, %v: weight %d, want %d (%v)", d, witness, got, want, err)
		}
	}
}

func TestCapsAndPenalties(t *testing.T) {
	code := growth.NewCode(design.Turbo{K: 96, Component: design.StandardComponent(1), Termination: design.TailBiting,
		Interleaver: design.Interleaver{P: 13, S: []int{0, 24, 40, 64}},
		Masks:       design.Masks{X: "1", Parity: []design.Mask{"10"}}})
	walk := func(mode growth.Mode) map[string]int {
		words, steps := collect(t, growth.Walk{Code: code, Tables: code.NewTables(mode, 0), Limit: 13})
		if steps == mostSteps {
			t.Fatalf("%+v is incomplete", mode)
		}
		return words
	}
	count := -1
	for _, inner := range []int{0, 2, 4} {
		plain := walk(growth.Mode{Inner: inner})
		if !maps.Equal(plain, walk(growth.Mode{Inner: inner, Penalty: 3})) || len(plain) <= count {
			t.Errorf("cap %d: a penalty changes the result, or the cap admits nothing new", inner)
		}
		count = len(plain)
	}
	if !maps.Equal(walk(growth.Mode{Inner: 30}), walk(growth.Exact)) {
		t.Error("a cap that nothing reaches changes the result")
	}
}

// TestWindowsChangeNoResult compares walks with and without a window lane, up to a weight
// that some codewords have: their bounds have no slack to hide an error in.
func TestWindowsChangeNoResult(t *testing.T) {
	r, compared, shortened := rand.New(rand.NewPCG(5, 5)), 0, 0
	for range 100 {
		d := sample.Turbo(r, 24, 400, 0.5+0.5*r.Float64())
		code, root := growth.NewCode(d), r.IntN(d.K)
		for i := range d.K {
			if i == root || r.IntN(16) > 0 {
				code.SetRank(i, 1)
			}
		}
		rank, sums := r.IntN(2), r.IntN(2)
		walk := func(tables *growth.Tables, limit int) (map[string]int, int64) {
			return collect(t, growth.Walk{Code: code, Tables: tables, Root: root, Limit: limit, Sums: sums * limit / 2})
		}
		plain, limit := code.NewTables(growth.Exact, rank), 0
		want, steps := walk(plain, limit)
		for ; steps < 30_000 && len(want) < 100 && limit < 200; want, steps = walk(plain, limit) {
			limit++
		}
		for _, window := range []int{1 + r.IntN(6), 7 + r.IntN(6), 13 + r.IntN(growth.MaxWindow-12)} {
			if steps >= mostSteps/4 || !code.AllowsWindow(window) {
				continue
			}
			got, windowedSteps := walk(code.NewTables(growth.Windowed(window), rank), limit)
			if !maps.Equal(got, want) {
				t.Fatalf("%+v: window %d finds %d codewords, not %d", d, window, len(got), len(want))
			}
			compared += len(want)
			if windowedSteps < 2*steps*9/10 {
				shortened++
			}
		}
	}
	if compared < 3000 || shortened < 15 {
		t.Errorf("%d codewords were compared, and windows shortened %d walks", compared, shortened)
	}
}
