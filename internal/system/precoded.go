package system

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/precoded"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/internal/distance/relax"
	"github.com/arpsearch/arpsearch/internal/rare"
	"github.com/arpsearch/arpsearch/metrics/ptc"
)

type precodedCode struct{ d design.Precoded }

func (c precodedCode) inner() turboCode { return turboCode{c.d.Turbo} }

func (c precodedCode) Design() design.Design                    { return c.d }
func (c precodedCode) NominalRate() design.Rate                 { return c.inner().NominalRate() }
func (c precodedCode) Turbo() (design.Turbo, Relation)          { return c.d.Turbo, Contains }
func (c precodedCode) Enumerator() (distance.Enumerator, error) { return distance.Precoded(c.d) }
func (c precodedCode) Weight(witness []int) (int, error)        { return ptc.Weight(c.d, witness) }
func (c precodedCode) Cells() map[string]string                 { return nil }

func (c precodedCode) WithTurbo(t design.Turbo) design.Design {
	return design.Precoded{Turbo: t, Precoder: c.d.Precoder}
}

func (c precodedCode) Codec(o codec.Options) (codec.Options, Builder, error) {
	return codecOf(c.d, o, precoded.Defaults, precoded.NewCodec)
}

// Threshold is that of the turbo code, which converges sooner.
func (c precodedCode) Threshold(ctx context.Context) (float64, error) {
	return c.inner().Threshold(ctx)
}

// Geometry has the least of the three spans, and the effective girth.
func (c precodedCode) Geometry() Geometry {
	g, details := ptc.GeometryOf(c.d), map[string]float64{}
	for i, name := range []string{"pi1", "pi2", "pi12"} {
		details["span_"+name], details["girth_"+name] = float64(g.Spans[i]), float64(g.Girths[i])
	}
	return Geometry{Span: slices.Min(g.Spans[:]), Girth: g.EffectiveGirth, Details: details}
}

func (c precodedCode) Events(ctx context.Context) ([]rare.Pattern, error) {
	inverse := relax.NewInverse(c.d)
	return rare.Events(ctx, c.d.Turbo, func(ones []int32) []int32 { return inverse.Data(ones, 0) })
}

func (c precodedCode) Distance(ctx context.Context, drive Driver, o distance.Options) (distance.Result, error) {
	return enumerate(ctx, c, drive, o)
}

func (c precodedCode) Fields() []Field {
	p, count := c.d.Precoder, RoleCounts(c.d)
	structure := fmt.Sprintf("%s: %d positions are selected, and %d of them replaced",
		p.Structure(c.d.Turbo.K), count[design.Added]+count[design.Replaced], count[design.Replaced])
	fields := append(c.inner().Fields(), Field{"precoder", structure})
	if p.Grid > 1 {
		fields = append(fields, Field{"grid", strconv.Itoa(p.Grid)})
	}
	return append(fields,
		Field{"select mask", string(p.Select)},
		Field{"precode mask", string(p.Precode)},
		Field{"interleaver Pi1", spellInterleaver(p.Interleaver)})
}

// RoleCounts returns the number of positions of each design.Role.
func RoleCounts(p design.Precoded) (count [design.Replaced + 1]int) {
	for _, role := range p.Precoder.Roles(p.Turbo.K) {
		count[role]++
	}
	return count
}
