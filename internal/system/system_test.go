package system

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance"
)

var component = design.StandardComponent(2)

var plain = design.Turbo{
	K: 16, Component: component, Termination: design.TailBiting,
	Interleaver: design.Interleaver{P: 5, S: []int{0}},
	Masks:       design.Masks{X: "1", Parity: []design.Mask{"1", "0"}},
}

// examples has a design of each system that is small enough for brute force.
var examples = map[design.System]struct {
	design   design.Design
	relation Relation
}{
	design.SystemTurbo: {plain, Plain},
	design.SystemQCTC: {design.QCTC{
		K: 16, Component: component, Termination: design.TailBiting, Interleaver: plain.Interleaver, N: 40,
	}, Equivalent},
	design.SystemPrecoded: {design.Precoded{
		Turbo: plain, Precoder: design.Precoder{Rho: 1, Phi: 0.25, Interleaver: design.Interleaver{P: 7, S: []int{0}}},
	}, Contains},
	design.SystemShortened: {design.Shortened{Known: 3, Turbo: design.Turbo{
		K: 20, Component: component, Termination: design.TailBiting, Interleaver: design.Interleaver{P: 7, S: []int{0}},
		Masks:        design.Masks{X: "1110", Parity: []design.Mask{"1111", "0000"}},
		RateMatching: &design.RateMatching{Type: design.MatchSpread, N: 58, Position: 5},
	}}, Contains},
	design.SystemProduct: {design.Product{
		Rows:    design.LineCode{N: 8, K: 4, T: 1, Extended: true},
		Columns: design.LineCode{N: 8, K: 4, T: 1, Extended: true},
	}, None},
	design.SystemDoubleBinary: {design.DoubleBinary{
		K: 16, States: 8, Interleaver: design.Interleaver{P: 3, S: []int{1}}, Y: "1", W: "100",
	}, None},
}

func TestEverySystemHasAnEntry(t *testing.T) {
	constant := regexp.MustCompile(`\bSystem(?: = |\()"([^"]+)"`)
	files, _ := filepath.Glob("../../design/*.go")
	declared := 0
	for _, file := range files {
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range constant.FindAllSubmatch(source, -1) {
			declared++
			if name := design.System(match[1]); table[name] == nil || examples[name].design == nil {
				t.Errorf("system %s needs an entry in the table, and an example here", name)
			}
		}
	}
	if declared != len(table) {
		t.Errorf("package design declares %d systems, and the table has %d", declared, len(table))
	}
}

func TestDistanceIsTheLeastWeight(t *testing.T) {
	for name, example := range examples {
		code := Of(example.design)
		got, err := code.Distance(t.Context(), distance.Prove, distance.Options{Workers: 1})
		if err != nil {
			t.Fatal(name, err)
		}
		if weight, err := code.Weight(got.Witness); err != nil || weight != got.Upper {
			t.Errorf("%s: the witness weighs %d (%v), want %d", name, weight, err, got.Upper)
		}
		if want := leastWeight(t, code); !got.Proven() || got.Upper != want {
			t.Errorf("%s: the distance is %d to %d, want %d", name, got.Lower, got.Upper, want)
		}
		if _, err := code.Enumerator(); errors.Is(err, ErrClosedForm) != (name == design.SystemProduct) {
			t.Errorf("%s: Enumerator gives %v", name, err)
		}
	}
}

// leastWeight runs every input through the first lane of the codec's encoder.
func leastWeight(t *testing.T, code Code) int {
	_, build, err := code.Codec(codec.Options{})
	if err != nil {
		t.Fatal(err)
	}
	c, err := build()
	if err != nil {
		t.Fatal(err)
	}
	if _, ok := c.(codec.Streamer); !ok {
		t.Errorf("a %T is no codec.Streamer, which the simulators need", c)
	}
	k, n := code.Design().Size()
	input, word, least := make([]codec.Bits, k), make([]codec.Bits, n), n
	for ones := 1; ones < 1<<k; ones++ {
		for i := range input {
			input[i] = codec.Bits(ones >> i & 1)
		}
		c.Encode(word, input)
		weight := 0
		for _, bits := range word {
			weight += int(bits & 1)
		}
		least = min(least, weight)
	}
	return least
}

func TestTheTurboCodeIsReplacedAndTheSystemKept(t *testing.T) {
	for name, example := range examples {
		code := Of(example.design)
		inner, relation := code.Turbo()
		if relation != example.relation || code.WithTurbo(inner).ID() != example.design.ID() {
			t.Errorf("%s: relation %d, want %d; or its own turbo code changes it", name, relation, example.relation)
		}
		inner.Interleaver.P = 3
		changed := code.WithTurbo(inner)
		if got, ok := Turbo(changed, Contains); changed.System() != name || ok && got.Interleaver.P != 3 {
			t.Errorf("%s: changed into %+v", name, changed)
		}
	}
}

func TestADesignInAnUnexportedFieldIsReached(t *testing.T) {
	type hidden struct{ design.Turbo }
	if got, ok := Turbo(struct{ hidden }{hidden{plain}}, Plain); !ok || got.ID() != plain.ID() {
		t.Errorf("got %+v", got)
	}
}
