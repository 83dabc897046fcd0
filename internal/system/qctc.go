package system

import (
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/design"
)

// qctcCode is measured and described as the turbo code that sends the same bits.
type qctcCode struct {
	turboCode
	q design.QCTC
}

func newQCTC(q design.QCTC) qctcCode { return qctcCode{turboCode{q.Turbo()}, q} }

func (c qctcCode) Design() design.Design           { return c.q }
func (c qctcCode) Turbo() (design.Turbo, Relation) { return c.d, Equivalent }
func (c qctcCode) Cells() map[string]string        { return nil }

func (c qctcCode) WithTurbo(t design.Turbo) design.Design {
	c.q.K, c.q.Component, c.q.Termination, c.q.Interleaver = t.K, t.Component, t.Termination, t.Interleaver
	return c.q
}

func (c qctcCode) Codec(o codec.Options) (codec.Options, Builder, error) {
	if o.Uniform {
		return o, nil, errUniform(c.q)
	}
	return codecOf(c.q, o, qctc.Defaults, qctc.NewCodec)
}
