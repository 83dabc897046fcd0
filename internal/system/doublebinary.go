package system

import (
	"context"
	"fmt"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/doublebinary"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/biawgn"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/internal/rare"
	"github.com/arpsearch/arpsearch/internal/spelling"
	"github.com/arpsearch/arpsearch/metrics/girth"
	"github.com/arpsearch/arpsearch/metrics/span"
)

// doubleBinaryGap stands in for the threshold, in dB above the Shannon limit. It is
// the mean of what seven codes of DVB-RCS and DVB-RCS2 need at BLER 0.02, at rates
// 1/3 to 4/5 and K of 424 and 1504; they range from 0.5 to 0.85 dB.
const doubleBinaryGap = 0.65

// simpleRates is the greatest denominator among the standards' rates.
const simpleRates = 8

type doubleBinaryCode struct{ d design.DoubleBinary }

func (c doubleBinaryCode) Design() design.Design                { return c.d }
func (c doubleBinaryCode) Turbo() (design.Turbo, Relation)      { return design.Turbo{}, None }
func (c doubleBinaryCode) WithTurbo(design.Turbo) design.Design { return c.d }
func (c doubleBinaryCode) Cells() map[string]string             { return nil }

func (c doubleBinaryCode) Enumerator() (distance.Enumerator, error) {
	return distance.DoubleBinary(c.d)
}

// NominalRate is that of whole periods of the masks, or the simple rate to which a buffer's N was rounded.
func (c doubleBinaryCode) NominalRate() design.Rate {
	if b := c.d.Buffer; b != nil {
		for den := 2; den <= simpleRates; den++ {
			if num := arith.DivRound(c.d.K*den, b.N); num < den && arith.DivRound(c.d.K*den, num) == b.N {
				return design.NewRate(num, den)
			}
		}
		return design.RateOf(c.d)
	}
	y, w := c.d.Y, c.d.W
	return design.NewRate(len(y)*len(w), len(y)*len(w)+y.Ones()*len(w)+w.Ones()*len(y))
}

func (c doubleBinaryCode) Weight(witness []int) (int, error) {
	return distance.Weight(c.d, func(word, input []byte) { copy(word, doublebinary.Encode(c.d, input)) }, witness)
}

func (c doubleBinaryCode) Codec(o codec.Options) (codec.Options, Builder, error) {
	if o.Uniform {
		return o, nil, errUniform(c.d)
	}
	return codecOf(c.d, o, doublebinary.Defaults, doublebinary.NewCodec)
}

func (c doubleBinaryCode) Threshold(context.Context) (float64, error) {
	return biawgn.Limit(design.RateOf(c.d).Float()) + doubleBinaryGap, nil
}

// Geometry counts couples.
func (c doubleBinaryCode) Geometry() Geometry {
	il, couples := c.d.Interleaver, c.d.Couples()
	return Geometry{Span: span.Of(il, couples), Girth: girth.Of(il, couples)}
}

func (c doubleBinaryCode) Events(ctx context.Context) ([]rare.Pattern, error) {
	return rare.CoupleEvents(ctx, c.d)
}

func (c doubleBinaryCode) Distance(ctx context.Context, drive Driver, o distance.Options) (distance.Result, error) {
	return enumerate(ctx, c, drive, o)
}

// StandardForm spells an interleaver in the parameters of its standard, or returns "" if it has none.
func StandardForm(d design.DoubleBinary) string {
	p, form := d.Parameters(), "P0=%d, (P1, P2, P3)=(%s)"
	if p == nil {
		return ""
	}
	if d.States == 16 {
		form = "P=%d, (Q0, Q1, Q2, Q3)=(%s)"
	}
	return fmt.Sprintf(form, p[0], spelling.Join(p[1:], ", "))
}

func (c doubleBinaryCode) Fields() []Field {
	d := c.d
	component := "8 states, as in DVB-RCS and IEEE 802.16"
	if d.States == 16 {
		component = "16 states, as in DVB-RCS2"
	}
	fields := []Field{
		{"component", component},
		{"couples", fmt.Sprint(d.Couples())},
		{"interleaver", spellInterleaver(d.Interleaver)},
	}
	if form := StandardForm(d); form != "" {
		fields = append(fields, Field{"standard form", form})
	}
	if b := d.Buffer; b != nil {
		return append(fields, Field{"rate matching", fmt.Sprintf("IEEE 802.16's buffer, m=%d, J=%d", b.M, b.J)})
	}
	return append(fields, Field{"mask Y", string(d.Y)}, Field{"mask W", string(d.W)})
}
