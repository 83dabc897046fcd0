package design_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/arpsearch/arpsearch/design"
)

func turboFiles(t testing.TB) map[string]design.Turbo {
	table := unpunctured(20, design.Interleaver{Table: rand.New(rand.NewPCG(1, 1)).Perm(20)}, design.Tails)
	table.Component = design.Component{Feedback: 0o23, Feedforward: []design.Polynomial{0o35, 0o27}}
	table.Masks = design.Masks{X: "0", Parity: []design.Mask{"1", "10"}, Parity2: []design.Mask{"1", "01"}}
	matched := unpunctured(40, design.QPP(40, 3, 10), design.Tails)
	matched.RateMatching = &design.RateMatching{Type: design.MatchLTE, N: 200, RV: 2}
	spread := k48()
	spread.RateMatching = &design.RateMatching{Type: design.MatchSpread, N: 77, Position: 2}
	files := map[string]design.Turbo{}
	for _, d := range []design.Turbo{k48(), table, matched, spread} {
		data, err := json.Marshal(d)
		if err != nil {
			t.Fatal(err)
		}
		files[string(data)] = d
	}
	return files
}

func TestTurboFileRoundTrip(t *testing.T) {
	for file, want := range turboFiles(t) {
		if got, err := design.Parse([]byte(file)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s reads as %+v, %v", file, got, err)
		}
	}
}

func TestParseTakesOnlyTheDesign(t *testing.T) {
	d, err := design.Parse([]byte("\ufeff" + `{"k": 48, "id": "false", "n": 1, "rate": "1/9", "span": 99, "dmin": {"lower": 99}, "feedback": 13,
		"interleaver": {"p": -31, "s": [7, 5, -5, 9, 15, 13, 35, 49]}, "masks": {"parity": ["1000 / 1000"]}}`))
	if err != nil || d.ID() != k48().ID() {
		t.Errorf("%+v, %v", d, err)
	}
}

func TestParseNamesTheFault(t *testing.T) {
	for file, words := range map[string]string{
		"":                                     "not valid JSON",
		"{\n\"k\": 48,\n}":                     "line 3",
		`[]`:                                   "one object",
		`{"format": 2}`:                        "newer",
		`{"system": "ldpc"}`:                   "ldpc",
		`{"k": "48"}`:                          `field "k"`,
		`{"k": 48}`:                            `no "interleaver"`,
		`{"k": 48, "interleaver": {"p": 1}}`:   `with "p" and "s"`,
		`{"k": 48, "masks": {"y": "10"}}`:      `unknown field "y"`,
		`{"k": 48, "feedback": "19"}`:          "octal",
		`{"interleaver": {"p": 1, "s": [0]}}`:  "K=0",
		`{"k": 48, "interleaver": {"f1": 12}}`: `unknown field "f1"`,
	} {
		_, err := design.Parse([]byte(file))
		wantRefusal(t, err, words)
	}
}

func TestParseRate(t *testing.T) {
	for text, want := range map[string]string{
		"4/5": "4/5 false", " 8 / 10 ": "4/5 false", "0.8": "4/5 false", "0,8": "4/5 false", ".5": "1/2 false", "0.85": "17/20 false",
		"0.667": "2/3 true", "0.67": "2/3 true", "0.33": "1/3 true", "0.3333333333333333": "1/3 true",
		"0.889": "8/9 true", "0.348": "8/23 true",
		"0.84": "21/25 false", "0.88": "22/25 false", "0.66": "33/50 false", "0.660": "33/50 false",
		"0.666": "333/500 false",
		"0.53":  "8/15 true", "0.6666666666666666": "2/3 true", "0.8888888888888888": "8/9 true",
	} {
		if rate, rounded, err := design.ParseRate(text); err != nil || fmt.Sprint(rate, rounded) != want {
			t.Errorf("%q is %v, %v, %v; want %s", text, rate, rounded, err, want)
		}
	}
	for _, text := range []string{"", "1", "0", "5/4", "1/0", "0/3", "-1/2", "half", "1e-1", "0.5.1", "1/2/3"} {
		_, _, err := design.ParseRate(text)
		wantRefusal(t, err, "rate")
	}
}

func TestParseMask(t *testing.T) {
	for _, text := range []string{"01111100", "0111 / 1100", "0 1 1 1 1 1 0 0", "[0,1,1,1,1,1,0,0]"} {
		if mask, err := design.ParseMask(text); err != nil || mask != "01111100" {
			t.Errorf("%q is %q, %v", text, mask, err)
		}
	}
	for _, text := range []string{"", " / ", "012", "0x1"} {
		_, err := design.ParseMask(text)
		wantRefusal(t, err, "mask")
	}
}

func FuzzParse(f *testing.F) {
	for file := range turboFiles(f) {
		f.Add([]byte(file))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := design.Parse(data)
		if err != nil {
			if !errors.Is(err, design.ErrInvalid) {
				t.Fatal(err)
			}
			return
		}
		written, err := json.Marshal(d)
		if err != nil {
			t.Fatal(err)
		}
		if again, err := design.Parse(written); err != nil || again.ID() != d.ID() {
			t.Fatalf("%s does not read back: %v", written, err)
		}
	})
}

func FuzzParseFields(f *testing.F) {
	for _, text := range []string{"4/5", "0,667", "0111 / 1100", "0o13"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if rate, _, err := design.ParseRate(text); err == nil {
			if again, rounded, err := design.ParseRate(rate.String()); err != nil || rounded || again != rate {
				t.Errorf("rate %v does not read back", rate)
			}
		}
		if mask, err := design.ParseMask(text); err == nil && len(mask)%mask.Period() != 0 {
			t.Errorf("mask %s has period %d", mask, mask.Period())
		}
		if p, err := design.ParsePolynomial(text); err == nil {
			if again, err := design.ParsePolynomial(p.String()); err != nil || again != p {
				t.Errorf("polynomial %v does not read back", p)
			}
		}
	})
}

func ExampleParse() {
	d, err := design.Parse([]byte(`{"k": 100, "interleaver": {"p": 13, "s": [0, 73, 99, 24]}, "masks": {"parity": ["1", "1"]}}`))
	fmt.Println(design.RateOf(d), err)
	// Output: 1/5 <nil>
}
