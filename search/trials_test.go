package search

import (
	"context"
	"testing"

	"github.com/arpsearch/arpsearch/design"
)

// An interleaver of period 1 is linear, and has cycles of four edges whatever its step.
func TestTheMarksPassOverASetupThatGivesNoInterleaver(t *testing.T) {
	masks := design.Masks{X: "1", Parity: []design.Mask{"1"}}
	o, err := Options{Settings: Settings{K: 96, Masks: &masks, MinGirth: 5, TargetBLER: 1e-2}}.complete()
	if err != nil {
		t.Fatal(err)
	}
	r := newRacing(&o)
	r.Settings = o.Settings
	var field []*setup
	// More fail than are tried, so the last is reached only for its free class map.
	for _, o.Q = range []int{1, 1, 1, 1, 1, 8} {
		su := o.setups(family{o.Component, []design.Masks{masks}})[0]
		su.FreeMap = o.Q > 1
		field = append(field, su)
	}
	if len(field[0].ClassMap) != 1 {
		t.Fatal("period 1 does not head the field")
	}
	late, cancel := context.WithCancel(t.Context())
	cancel()
	codes := r.firstCodes(t.Context(), late, field)
	if len(codes) != 1 || len(codes[0].(design.Turbo).Interleaver.S) != 8 {
		t.Errorf("the marks would rest on %+v", codes)
	}
	if q := len(field[0].ClassMap); q != 8 {
		t.Errorf("a search without time for trials would keep period %d", q)
	}
}
