package metrics

import (
	"context"
	"errors"
	"fmt"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/byvalue"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// AsTurbo returns d as a turbo code, if it is one under any system's name.
func AsTurbo(d design.Design) (t design.Turbo, ok bool) { return system.Turbo(d, system.Equivalent) }

// Describe returns the record of a valid design with the metrics that take no
// search: all but the distance. Of a precoded code, Span is the least of its
// three spans and Girth its effective girth; Details has the others.
func Describe(d design.Design) Record {
	code := system.Of(d)
	if code == nil {
		return Record{}
	}
	g := code.Geometry()
	return Record{Design: code.Design(), Span: g.Span, Girth: g.Girth, Details: g.Details}
}

// Estimate returns the record of a design after the standard check, which for
// a turbo code is dmin.Estimate. When ctx ends first, the record holds the
// bounds so far and is Unchecked, and the error is the context's.
func Estimate(ctx context.Context, d design.Design, options dmin.Options) (Record, error) {
	return measure(ctx, d, options, distance.Check)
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
	r, err := measure(ctx, d, options, distance.Prove)
	r.Unchecked = r.Unchecked && !checked
	return r, err
}

func measure(ctx context.Context, d design.Design, options dmin.Options, drive system.Driver) (r Record, err error) {
	if err := byvalue.Validate(d); err != nil {
		return Record{}, err
	}
	r = Describe(d)
	r.Dmin, err = system.Of(d).Distance(ctx, drive, options)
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
	weight, err := system.Of(r.Design).Weight(r.Dmin.Witness)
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
