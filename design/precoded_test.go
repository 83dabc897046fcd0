package design_test

import (
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
)

func parsePrecoded(precoder string) (design.Design, error) {
	return design.Parse([]byte(`{"system": "precoded", "k": 16, "interleaver": {"p": 3, "s": [0]}, "precoder": ` + precoder + `}`))
}

func TestRolesOfThePapersStructures(t *testing.T) {
	for _, c := range []struct {
		precoder        design.Precoder
		structure       string
		added, replaced int
	}{
		{design.Precoder{Rho: 0.11, Phi: 1}, "reference", 0, 165},
		{design.Precoder{Rho: 1, Phi: 0.04}, "hybrid", 1444, 60},
		{design.Precoder{Rho: 0.5, Precode: "0001"}, "composite", 564, 188},
		{design.Precoder{Rho: 1, Phi: 0.04, Grid: 16}, "hybrid", 1444, 60},
		{design.Precoder{Rho: 0.5, Phi: 0.04, Grid: 32}, "composite", 722, 30},
		{design.Precoder{Select: "10"}, "plain", 752, 0},
	} {
		var count [3]int
		for _, role := range c.precoder.Roles(1504) {
			count[role]++
		}
		if got := c.precoder.Structure(1504); got != c.structure || count[design.Added] != c.added || count[design.Replaced] != c.replaced {
			t.Errorf("%+v is %s with roles %v", c.precoder, got, count)
		}
	}
	if got, want := (design.Precoder{Rho: 0.5, Phi: 0.5}).Roles(8), []design.Role{0, 1, 0, 2, 0, 1, 0, 2}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPrecodedFileRoundTrip(t *testing.T) {
	d, err := parsePrecoded(`{"phi": 0.25, "select": "110", "interleaver": {"p": 5, "s": [0, 4]}}`)
	if err != nil {
		t.Fatal(err)
	}
	text, _ := json.Marshal(d)
	if again, err := design.Parse(text); err != nil || !reflect.DeepEqual(again, d) {
		t.Errorf("%s reads back as %+v, %v", text, again, err)
	}
}

func TestPrecodedIDFollowsTheMapping(t *testing.T) {
	groups := [][]string{
		{`{"phi": 0.25}`, `{"phi": 0.25, "grid": 4}`, `{"precode": "0001"}`, `{"precode": "1001000100010001", "interleaver": {"p": 17, "s": [0, 16]}}`},
		{`{"phi": 0}`, `{"rho": 0, "phi": 0}`},
		{`{"precode": "0010"}`, `{"precode": "0010", "select": "1111111111111110"}`},
		{`{"phi": 0.25, "interleaver": {"p": 3, "s": [0]}}`},
	}
	owner := map[string]int{}
	for i, group := range groups {
		for _, precoder := range group {
			d, err := parsePrecoded(precoder)
			if err != nil {
				t.Fatal(err)
			}
			if owner[d.ID()] = i; len(owner) != i+1 {
				t.Errorf("%s has the wrong id", precoder)
			}
		}
	}
	// Ids never change.
	if d, _ := parsePrecoded(groups[0][0]); d.ID() != "cfb7995e5381e2dd" {
		t.Errorf("the id is %s", d.ID())
	}
}

func TestImpossiblePrecoders(t *testing.T) {
	for precoder, want := range map[string]string{
		`{"rho": 1.5}`:                        "rho is 1.5",
		`{"phi": -0.1}`:                       "phi is -0.1",
		`{"phi": 0.01}`:                       "replaces none",
		`{"select": "10101010101010101"}`:     "17 digits",
		`{"interleaver": {"p": 2, "s": [0]}}`: "Pi1: P and S give no permutation",
		`{"phi": 0.25, "grid": 5}`:            "must be 1 to 4",
		`{"precode": "0001", "grid": 2}`:      "both a grid and masks",
		`{"psi": 1}`:                          "psi",
		`null`:                                `no "precoder"`,
	} {
		if _, err := parsePrecoded(precoder); !errors.Is(err, design.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", precoder, err, want)
		}
	}
}
