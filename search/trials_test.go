package search

import (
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
	for _, o.Q = range []int{1, 8} {
		field = append(field, o.setups(family{o.Component, []design.Masks{masks}})...)
	}
	if len(field[0].ClassMap) != 1 {
		t.Fatal("period 1 does not head the field")
	}
	codes := r.firstCodes(t.Context(), t.Context(), field)
	if len(codes) != 1 || len(codes[0].(design.Turbo).Interleaver.S) != 8 {
		t.Errorf("the marks would rest on %+v", codes)
	}
	if q := len(field[0].ClassMap); q != 8 {
		t.Errorf("a search without time for trials would keep period %d", q)
	}
}
