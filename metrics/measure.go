package metrics

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/product"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/byvalue"
	"github.com/arpsearch/arpsearch/metrics/btc"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/metrics/girth"
	"github.com/arpsearch/arpsearch/metrics/ptc"
	"github.com/arpsearch/arpsearch/metrics/span"
)

// AsTurbo returns d as a turbo code, if it is one under any system's name.
func AsTurbo(d design.Design) (t design.Turbo, ok bool) {
	d = byvalue.Design(d)
	if q, ok := d.(design.QCTC); ok {
		return q.Turbo(), true
	}
	t, ok = d.(design.Turbo)
	return t, ok
}

// Describe returns the record of a valid design with the metrics that take no
// search: all but the distance. Of a precoded code, Span is the least of its
// three spans and Girth its effective girth; Details has the others.
func Describe(d design.Design) Record {
	d = byvalue.Design(d)
	r := Record{Design: d}
	if t, ok := AsTurbo(d); ok {
		r.Span, r.Girth = span.Of(t.Interleaver, t.K), girth.Of(t.Interleaver, t.K)
	}
	if p, ok := d.(design.Precoded); ok {
		g := ptc.GeometryOf(p)
		r.Span, r.Girth, r.Details = slices.Min(g.Spans[:]), g.EffectiveGirth, map[string]float64{}
		for i, name := range []string{"pi1", "pi2", "pi12"} {
			r.Details["span_"+name], r.Details["girth_"+name] = float64(g.Spans[i]), float64(g.Girths[i])
		}
	}
	return r
}

// Estimate returns the record of a valid design after the standard check, which
// for a turbo code is dmin.Estimate. When ctx ends first, the record holds the
// bounds so far and is Unchecked, and the error is the context's.
func Estimate(ctx context.Context, d design.Design, options dmin.Options) (Record, error) {
	return measure(ctx, d, options, dmin.Estimate, ptc.Estimate)
}

// Prove is Estimate with dmin.Exact. Of a system that has no stronger method
// it returns what Estimate does, so look at Dmin.Proven.
func Prove(ctx context.Context, d design.Design, options dmin.Options) (Record, error) {
	// A proof has a state to save only once its standard check is complete.
	checked, save := options.Resume != nil, options.Checkpoint
	options.Checkpoint = func(state []byte) error {
		checked = true
		if save == nil {
			return nil
		}
		return save(state)
	}
	r, err := measure(ctx, d, options, dmin.Exact, ptc.Exact)
	r.Unchecked = r.Unchecked && !checked
	return r, err
}

func measure(ctx context.Context, d design.Design, options dmin.Options,
	ofTurbo func(context.Context, design.Turbo, dmin.Options) (dmin.Result, error),
	ofPrecoded func(context.Context, design.Precoded, dmin.Options) (dmin.Result, error)) (r Record, err error) {
	d = byvalue.Design(d)
	r = Describe(d)
	if t, ok := AsTurbo(d); ok {
		d = t
	}
	switch d := d.(type) {
	case design.Turbo:
		r.Dmin, err = ofTurbo(ctx, d, options)
	case design.Precoded:
		r.Dmin, err = ofPrecoded(ctx, d, options)
	case design.Product:
		r.Dmin, err = btc.Distance(ctx, d)
		if err == nil && !r.Dmin.CountsExact {
			err = ctx.Err() // which Distance does not report
		}
	default:
		err = fmt.Errorf("there is no way to measure the distance of system %s", d.System())
	}
	cutShort := err != nil && errors.Is(err, ctx.Err())
	r.Unchecked = cutShort && r.Measured() && !r.Dmin.CountsExact
	return r, err
}

// Verify computes again what is cheap of a valid design's record: its span and
// girth, where it has them, and the weight of its witness. It cannot confirm
// the lower bound or the counts.
func Verify(r Record) error {
	if r.Span != 0 || r.Girth != 0 {
		want := Describe(r.Design)
		if r.Span != 0 && r.Span != want.Span || r.Girth != 0 && r.Girth != want.Girth {
			return fmt.Errorf("span and girth are %d and %d, not %d and %d", want.Span, want.Girth, r.Span, r.Girth)
		}
	}
	if !r.Measured() {
		return nil
	}
	weight, err := witnessWeight(r.Design, r.Dmin.Witness)
	switch {
	case err != nil:
		return err
	case weight != r.Dmin.Upper:
		return fmt.Errorf("the witness encodes to weight %d, not %d", weight, r.Dmin.Upper)
	case r.Dmin.Lower > weight:
		return fmt.Errorf("the lower bound %d is above the witness's weight %d", r.Dmin.Lower, weight)
	case r.Dmin.CountsExact && !r.Dmin.Proven():
		return fmt.Errorf("the counts are marked exact, but the distance is not proven")
	}
	return nil
}

func witnessWeight(d design.Design, witness []int) (int, error) {
	d = byvalue.Design(d)
	if t, ok := AsTurbo(d); ok {
		return dmin.Weight(t, witness)
	}
	switch d := d.(type) {
	case design.Precoded:
		return ptc.Weight(d, witness)
	case design.Product:
		encoder, err := product.NewEncoder(d)
		if err != nil {
			return 0, err
		}
		return encodedWeight(d, encoder.Encode, witness)
	}
	return 0, fmt.Errorf("there is no way to encode a witness of system %s", d.System())
}

// encodedWeight runs a witness through the first lane of a codec's encoder.
func encodedWeight(d design.Design, encode func(dst, input []codec.Bits), witness []int) (weight int, err error) {
	k, n := d.Size()
	input, word := make([]codec.Bits, k), make([]codec.Bits, n)
	if len(witness) == 0 {
		return 0, fmt.Errorf("the witness is empty")
	}
	for _, one := range witness {
		if one < 0 || one >= k {
			return 0, fmt.Errorf("the witness has position %d, outside 0..%d", one, k-1)
		}
		input[one] = 1
	}
	encode(word, input)
	for _, bits := range word {
		weight += int(bits & 1)
	}
	return weight, nil
}
