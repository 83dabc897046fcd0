package published_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/published"
)

func TestEveryRowIsValidAndFoundByItsName(t *testing.T) {
	atLeast := map[string]int{"r1-167413": 57, "r1-167414": 4*22 + 9, "lte": 188}
	for source, want := range atLeast {
		codes, err := published.Table(source)
		if err != nil || len(codes) < want {
			t.Fatalf("%s: %d codes, want %d; %v", source, len(codes), want, err)
		}
		for _, code := range codes {
			found, err := published.Lookup(code.Name)
			if err != nil {
				t.Fatal(err)
			}
			if found.Name != code.Name || found.Design.ID() != code.Design.ID() {
				t.Errorf("%s: Lookup gives %s", code.Name, found.Name)
			}
			if rate := code.Design.(design.Turbo).Masks.Rate(); rate != code.Rate {
				t.Errorf("%s: the masks give rate %v", code.Name, rate)
			}
		}
	}
}

func lookup(t *testing.T, name string) design.Turbo {
	t.Helper()
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return code.Design.(design.Turbo)
}

func TestLengths(t *testing.T) {
	for name, want := range map[string]int{
		"lte:40": 132, "LTE:1504:0.8": 1880, "lte:40:1/3": 120, "lte:40:3/4:rv2": 53, "R1-167413:6:48:0,667": 72,
		"r1-167414:96:1/5b": 480, "r1-167414:96:1/5A": 480, "r1-167414:32:1/12": 384, "r1-167414:208:3/4": 277, "r1-167414:32:4/7": 56,
	} {
		if _, n := lookup(t, name).Size(); n != want {
			t.Errorf("%s: N=%d, want %d", name, n, want)
		}
	}
	if got := lookup(t, "lte:40").Permutation()[:6]; !slices.Equal(got, []int{0, 13, 6, 19, 12, 25}) {
		t.Errorf("lte:40 starts %v", got)
	}
	if lookup(t, "r1-167414:96:2/3").ID() != lookup(t, "r1-167413:7.2:96:2/3").ID() {
		t.Error("the two papers' K=96 codes differ")
	}
}

func TestEveryLengthLiesBetweenItsNeighbouringMasks(t *testing.T) {
	const k = 96
	sent := func(n int) []int { return lookup(t, fmt.Sprintf("r1-167414:%d:%d/%d", k, k, n)).Sent() }
	within := func(a, b []int) bool {
		return !slices.ContainsFunc(a, func(bit int) bool { return !slices.Contains(b, bit) })
	}
	for n := 108; n < 3*k; n++ {
		if bits, below := sent(n), n/12*12; len(bits) != n || !within(sent(below), bits) || !within(bits, sent(below+12)) {
			t.Errorf("N=%d: %d bits, or not nested", n, len(bits))
		}
	}
}

func TestUnknownNamesSayWhatExists(t *testing.T) {
	for name, want := range map[string]string{
		"lte:15": "40", "lte:9999": "6144", "lte": "lte:K", "lte:x": "whole number", "lte:40:2": "below 1", "lte:40:1/2:rv4": "rv3",
		"r1-167413:8:48:2/3": "6, 7.1, 7.2", "r1-167413:6:50:2/3": "100, 48", "r1-167413:6:48:1/2": "2/3, 4/5", "r1-167413:48": "SECTION",
		"r1-167414:96:1/4": "8/9 to 1/3", "r1-167414:32:8/9": "2/3 to 1/2", "r1-167414:200:1/2": "96 or 208", "gsm:40": "r1-167413",
		"umts:39": "40 to 5114", "umts:40:1/2": "1/3", "ccsds:1780:1/2": "1784", "cdma2000:378:1/6": "1/5",
	} {
		if _, err := published.Lookup(name); !errors.Is(err, design.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v lacks %q", name, err, want)
		}
	}
}

func TestPatterns(t *testing.T) {
	var long []design.Mask
	for _, p := range published.Patterns() {
		if p.Masks.Rate() != p.Rate {
			t.Errorf("%s: masks of rate %v", p.Name, p.Masks.Rate())
		}
		if p.Family == published.LongBlocks && p.Rate == design.NewRate(4, 5) {
			long = append(long, p.Masks.Parity[0])
		}
	}
	if want := []design.Mask{"1100000000000010", "1010000000010000"}; !slices.Equal(long, want) {
		t.Errorf("long-block masks of rate 4/5: %v, want %v", long, want)
	}
}

func FuzzLookup(f *testing.F) {
	for _, name := range []string{"lte:40:1/2:rv1", "r1-167414:96:0.7", "r1-167413:6:48:2/3", "lte:-4:1/2147483647", "btc:26/32x26/32:2+17:p3:crc11021", "btc:424:1/2", "qctc:40:2/3:tails:start7"} {
		f.Add(name)
	}
	f.Fuzz(func(t *testing.T, name string) {
		code, err := published.Lookup(name)
		if err != nil {
			if !errors.Is(err, design.ErrInvalid) {
				t.Fatal(err)
			}
		} else if again, err := published.Lookup(code.Name); err != nil || again.Design.ID() != code.Design.ID() {
			t.Fatalf("%q and its name %q differ", name, code.Name)
		}
	})
}

func ExampleLookup() {
	code, _ := published.Lookup("r1-167413:6:1504:4/5")
	fmt.Println(code.Design.Size())
	// Output: 1504 1880
}
