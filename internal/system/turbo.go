package system

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/internal/rare"
	"github.com/arpsearch/arpsearch/internal/spelling"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/metrics/exit"
	"github.com/arpsearch/arpsearch/metrics/girth"
	"github.com/arpsearch/arpsearch/metrics/span"
)

type turboCode struct{ d design.Turbo }

func (c turboCode) Design() design.Design                    { return c.d }
func (c turboCode) Turbo() (design.Turbo, Relation)          { return c.d, Plain }
func (c turboCode) WithTurbo(t design.Turbo) design.Design   { return t }
func (c turboCode) Enumerator() (distance.Enumerator, error) { return distance.Turbo(c.d) }
func (c turboCode) Weight(witness []int) (int, error)        { return dmin.Weight(c.d, witness) }

func (c turboCode) NominalRate() design.Rate {
	if c.d.RateMatching != nil {
		return design.RateOf(c.d)
	}
	return c.d.Masks.Rate()
}

func (c turboCode) Codec(o codec.Options) (codec.Options, Builder, error) {
	if !o.Uniform {
		return codecOf(c.d, o, turbo.Defaults, turbo.NewCodec)
	}
	// The precoded codec has the random interleavers; the iterations stay the turbo code's.
	defaults, err := turbo.Defaults(c.d, codec.Options{Iterations: o.Iterations})
	if err != nil {
		return o, nil, err
	}
	o.Iterations = defaults.Iterations
	return precodedCode{design.Unprecoded(c.d)}.Codec(o)
}

func errUniform(d design.Design) error {
	return bad.Inputf("uniform interleaving is for turbo and precoded codes, not for system %s", d.System())
}

func (c turboCode) Threshold(ctx context.Context) (float64, error) {
	convergence, err := exit.Threshold(ctx, c.d, exit.ThresholdOptions{})
	if err != nil {
		return math.Inf(1), err
	}
	return convergence.EbN0, nil
}

func (c turboCode) Geometry() Geometry {
	return Geometry{Span: span.Of(c.d.Interleaver, c.d.K), Girth: girth.Of(c.d.Interleaver, c.d.K)}
}

func (c turboCode) Events(ctx context.Context) ([]rare.Pattern, error) {
	return rare.Events(ctx, c.d, nil)
}

func (c turboCode) Distance(ctx context.Context, drive Driver, o distance.Options) (distance.Result, error) {
	return enumerate(ctx, c, drive, o)
}

func (c turboCode) Fields() []Field {
	t := c.d
	spell := func(p design.Polynomial) string { return fmt.Sprintf("%v = %s", p, p.Powers(t.Component.Memory())) }
	var feedforward []string
	for _, g := range t.Component.Feedforward {
		feedforward = append(feedforward, spell(g))
	}
	return []Field{
		{"feedback", spell(t.Component.Feedback)},
		{"feedforward", strings.Join(feedforward, ", ")},
		{"termination", string(t.Termination)},
		{"interleaver", spellInterleaver(t.Interleaver)},
		{"mask X", string(t.Masks.X)},
		{"parity masks", spelling.Join(t.Masks.Parity, ", ")},
		{"in encoder 2", spelling.Join(t.Masks.Parity2, ", ")},
		{"rate matching", spellMatching(t.RateMatching)},
	}
}

func spellInterleaver(il design.Interleaver) string {
	if il.IsARP() {
		return fmt.Sprintf("ARP, Q=%d, P=%d, S=(%s)", len(il.S), il.P, spelling.Join(il.S, ", "))
	}
	return fmt.Sprintf("table, Pi=(%s, ...)", spelling.Join(il.Table[:8], ", "))
}

func spellMatching(m *design.RateMatching) string {
	switch {
	case m == nil:
	case m.Type == design.MatchLTE:
		return fmt.Sprintf("LTE's circular buffer, redundancy version %d", m.RV)
	case m.Type == design.MatchSpread:
		return fmt.Sprintf("parity position %d is added in evenly spread periods", m.Position)
	case m.Type == design.MatchQCTC:
		return fmt.Sprintf("QCTC's circular buffer, from position %d", m.Start)
	}
	return ""
}

func (c turboCode) Cells() map[string]string {
	t := c.d
	if !t.Interleaver.IsARP() || t.RateMatching != nil {
		return nil
	}
	return map[string]string{
		"q":           strconv.Itoa(len(t.Interleaver.S)),
		"p":           strconv.Itoa(t.Interleaver.P),
		"s":           spelling.Join(t.Interleaver.S, " "),
		"x":           string(t.Masks.X),
		"parity":      spelling.Join(t.Masks.Parity, ","),
		"parity2":     spelling.Join(t.Masks.Parity2, ","),
		"feedback":    t.Component.Feedback.String(),
		"feedforward": spelling.Join(t.Component.Feedforward, " "),
		"termination": string(t.Termination),
	}
}
