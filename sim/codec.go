package sim

import (
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/system"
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
func codecOf(d design.Design, o codec.Options) (codec.Options, system.Builder, error) {
	code := system.Of(d)
	if code == nil {
		return o, nil, bad.Inputf("the design is nil")
	}
	return code.Codec(o)
}
