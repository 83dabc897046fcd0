package turbo

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
)

// The plain twin of the windowed decoder is in internal/exchange/export, beside the test vectors.

func TestOneWindowIsTheWholeBlock(t *testing.T) {
	for _, d := range assorted() {
		whole, _ := Defaults(d, codec.Options{})
		if one, err := Defaults(d, codec.Options{Window: d.K, Parallelism: 1}); err != nil || one != whole {
			t.Errorf("one window has the settings %+v, %v", one, err)
		}
	}
}

// Training that reaches the tails knows all that the whole block knows.
func TestFullTrainingGivesTheBitsOfTheWholeBlock(t *testing.T) {
	for _, d := range assorted() {
		if d.Termination != design.Tails {
			continue
		}
		whole, cuts := newCodec(t, d, codec.Options{}), codec.Options{Window: 8, Parallelism: 2 - d.K%2}
		b := transmit(whole, codec.Options{}, -3, 5)
		want := decode(whole, b.llr)
		if slices.Equal(decode(newCodec(t, d, cuts), b.llr), want) {
			t.Errorf("%+v: windows without training change nothing", d)
		}
		cuts.Training = d.K
		if !slices.Equal(decode(newCodec(t, d, cuts), b.llr), want) {
			t.Errorf("%+v: windows with full training decide otherwise", d)
		}
	}
}

func TestWindowRefusals(t *testing.T) {
	for cause, o := range map[string]codec.Options{
		"window of 7 steps": {Window: 7},
		"use 2 or 4":        {Parallelism: 3},
		"8 steps or more":   {Parallelism: 8},
		"at most K=40":      {Training: 41},
		"negative":          {Window: -8},
		"fixed, not logmap": {Window: 16, Algorithm: codec.LogMAP},
		"fixed, not maxlog": {Parallelism: 2, OSD: 1},
	} {
		_, err := Defaults(lte(40, 3, 10), o)
		if !errors.Is(err, design.ErrInvalid) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%+v: error %v, want one with %q", o, err, cause)
		}
	}
}
