package system

import (
	"context"
	"fmt"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/product"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/biawgn"
	"github.com/arpsearch/arpsearch/internal/distance"
	closedform "github.com/arpsearch/arpsearch/internal/distance/product"
	"github.com/arpsearch/arpsearch/internal/rare"
)

// productGap stands in for the threshold of a product code, in dB above the
// Shannon limit. It fits the best of the seven simulated codes of
// docs/product.md; the others need 0.1 to 1.1 dB more than this waterfall.
const productGap = 0.7

type productCode struct{ d design.Product }

func (c productCode) Design() design.Design                    { return c.d }
func (c productCode) NominalRate() design.Rate                 { return design.RateOf(c.d) }
func (c productCode) Geometry() Geometry                       { return Geometry{} }
func (c productCode) Turbo() (design.Turbo, Relation)          { return design.Turbo{}, None }
func (c productCode) WithTurbo(design.Turbo) design.Design     { return c.d }
func (c productCode) Enumerator() (distance.Enumerator, error) { return nil, ErrClosedForm }
func (c productCode) Weight(witness []int) (int, error)        { return closedform.Weight(c.d, witness) }
func (c productCode) Cells() map[string]string                 { return nil }

func (c productCode) Codec(o codec.Options) (codec.Options, Builder, error) {
	if o.Uniform {
		return o, nil, errUniform(c.d)
	}
	return codecOf(c.d, o, product.Defaults, product.NewCodec)
}

func (c productCode) Threshold(context.Context) (float64, error) {
	return biawgn.Limit(design.RateOf(c.d).Float()) + productGap, nil
}

// Events has none: the Chase decoder follows no trellis.
func (c productCode) Events(context.Context) ([]rare.Pattern, error) { return nil, nil }

func (c productCode) Distance(ctx context.Context, _ Driver, _ distance.Options) (distance.Result, error) {
	r, err := closedform.Distance(ctx, c.d)
	if err == nil && !r.CountsExact {
		err = ctx.Err() // which the closed form does not report
	}
	return r, err
}

func (c productCode) Fields() []Field {
	p := c.d
	fields := []Field{
		{"rows", fmt.Sprint(p.Rows)},
		{"columns", fmt.Sprint(p.Columns)},
		{"stuffing", fmt.Sprintf("%d unsent, %d sent", p.StuffUnsent, p.StuffSent)},
	}
	if p.Punctured > 0 {
		fields = append(fields, Field{"punctured", fmt.Sprintf("%d checks", p.Punctured)})
	}
	if p.CRC != 0 {
		fields = append(fields, Field{"CRC", fmt.Sprint(p.CRC)})
	}
	return fields
}
