package sim

import (
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/precoded"
	"github.com/arpsearch/arpsearch/codec/product"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/byvalue"
)

// NewCodec returns a codec for a design of any system.
func NewCodec(d design.Design, o codec.Options) (codec.Codec, error) {
	_, build, err := codecOf(d, o)
	if err != nil {
		return nil, err
	}
	return build()
}

// newStreamer is NewCodec for the simulators.
func newStreamer(d design.Design, o codec.Options) (codec.Streamer, error) {
	c, err := NewCodec(d, o)
	if err != nil {
		return nil, err
	}
	return c.(codec.Streamer), nil
}

// codecOf returns the options with the system's defaults, and a way to make codecs.
func codecOf(d design.Design, o codec.Options) (codec.Options, func() (codec.Codec, error), error) {
	d = byvalue.Design(d)
	if d == nil {
		return o, nil, bad.Inputf("the design is nil")
	}
	if t, ok := d.(design.Turbo); ok && o.Uniform {
		// The precoded codec has the random interleavers; the iterations stay the turbo code's.
		defaults, err := turbo.Defaults(t, codec.Options{Iterations: o.Iterations})
		if err != nil {
			return o, nil, err
		}
		d, o.Iterations = design.Unprecoded(t), defaults.Iterations
	}
	if o.Uniform && d.System() != design.SystemPrecoded {
		return o, nil, bad.Inputf("uniform interleaving is for turbo and precoded codes, not for system %s", d.System())
	}
	switch d := d.(type) {
	case design.Precoded:
		return system(d, o, precoded.Defaults, precoded.NewCodec)
	case design.Turbo:
		return system(d, o, turbo.Defaults, turbo.NewCodec)
	case design.Product:
		return system(d, o, product.Defaults, product.NewCodec)
	case design.QCTC:
		return system(d, o, qctc.Defaults, qctc.NewCodec)
	}
	return o, nil, bad.Inputf("a design of system %s has no codec", d.System())
}

func system[D design.Design, C codec.Codec](d D, o codec.Options,
	defaults func(D, codec.Options) (codec.Options, error), build func(D, codec.Options) (C, error),
) (codec.Options, func() (codec.Codec, error), error) {
	o, err := defaults(d, o)
	return o, func() (codec.Codec, error) { return build(d, o) }, err
}
