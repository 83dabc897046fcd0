package rare_test

import (
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rare"
	"github.com/arpsearch/arpsearch/published"
)

func turboNamed(t *testing.T, name string) design.Turbo {
	t.Helper()
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return code.Design.(design.Turbo)
}

func eventsOf(t *testing.T, d design.Turbo) []rare.Pattern {
	t.Helper()
	events, err := rare.Events(t.Context(), d, nil)
	if err != nil {
		t.Fatal(err)
	}
	return events
}

// encoderOf returns a function that gives the bits that d sends for an input with those ones.
func encoderOf(t *testing.T, d design.Turbo) func(ones []int32) []codec.Bits {
	t.Helper()
	c, err := turbo.NewCodec(d, codec.Options{})
	if err != nil {
		t.Fatal(err)
	}
	k, n := c.Size()
	return func(ones []int32) []codec.Bits {
		input, sent := make([]codec.Bits, k), make([]codec.Bits, n)
		for _, one := range ones {
			input[one] = 1
		}
		c.Encode(sent, input)
		return sent
	}
}
