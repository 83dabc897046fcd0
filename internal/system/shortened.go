package system

import (
	"context"
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/shortened"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/rare"
	"github.com/arpsearch/arpsearch/internal/spelling"
)

type shortenedCode struct{ d design.Shortened }

func (c shortenedCode) long() turboCode { return turboCode{c.d.Turbo} }

func (c shortenedCode) Design() design.Design                    { return c.d }
func (c shortenedCode) NominalRate() design.Rate                 { return design.RateOf(c.d) }
func (c shortenedCode) Turbo() (design.Turbo, Relation)          { return c.d.Turbo, Contains }
func (c shortenedCode) Enumerator() (distance.Enumerator, error) { return distance.Shortened(c.d) }
func (c shortenedCode) Geometry() Geometry                       { return c.long().Geometry() }
func (c shortenedCode) Cells() map[string]string                 { return nil }

func (c shortenedCode) WithTurbo(t design.Turbo) design.Design {
	return design.Shortened{Turbo: t, Known: c.d.Known, Filler: c.d.Filler}
}

func (c shortenedCode) Weight(witness []int) (int, error) {
	encoder, err := shortened.NewEncoder(c.d)
	if err != nil {
		return 0, err
	}
	return distance.Weight(c.d, encoder.Encode, witness)
}

func (c shortenedCode) Codec(o codec.Options) (codec.Options, Builder, error) {
	if o.Uniform {
		return o, nil, errUniform(c.d)
	}
	return codecOf(c.d, o, shortened.Defaults, shortened.NewCodec)
}

// Threshold has the Es/N0 of the turbo code's. The known bits can only lower it.
func (c shortenedCode) Threshold(ctx context.Context) (float64, error) {
	threshold, err := c.long().Threshold(ctx)
	return threshold + portable.DB(design.RateOf(c.d.Turbo).Float()/design.RateOf(c.d).Float()), err
}

func (c shortenedCode) Events(ctx context.Context) ([]rare.Pattern, error) {
	events, err := c.long().Events(ctx)
	return c.surviving(events), err
}

// surviving returns the turbo code's patterns that have no 1 at a known bit, and renumbers them in place.
func (c shortenedCode) surviving(patterns []rare.Pattern) (kept []rare.Pattern) {
	zeros, unsent := c.d.Zeros(), c.d.Unsent()
	for _, p := range patterns {
		if closeUp(p.Ones, zeros) && closeUp(p.Sent, unsent) {
			kept = append(kept, p)
		}
	}
	return kept
}

// closeUp renumbers places as if the rising holes were not there. It fails if one is a hole.
func closeUp(places []int32, holes []int) (ok bool) {
	for i, place := range places {
		before, found := slices.BinarySearch(holes, int(place))
		if found {
			return false
		}
		places[i] -= int32(before)
	}
	return true
}

func (c shortenedCode) Distance(ctx context.Context, drive Driver, o distance.Options) (distance.Result, error) {
	return enumerate(ctx, c, drive, o)
}

func (c shortenedCode) Fields() []Field {
	if c.d.Filler {
		return append(c.long().Fields(), Field{"filler bits", fmt.Sprintf("the first %d of K=%d", c.d.Known, c.d.Turbo.K)})
	}
	return append(c.long().Fields(), Field{"shortened",
		fmt.Sprintf("from K=%d: 0 and unsent at %s", c.d.Turbo.K, spelling.Join(c.d.Zeros(), ", "))})
}
