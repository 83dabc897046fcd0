// Package system is the one place, outside package design, that asks which
// system a design is. [Of] looks a design up in a table, and gives a [Code]
// that answers for it.
//
// A new system is a design type, its codec and its enumerator, and here a file
// with a Code and a line in the table.
package system

import (
	"context"
	"errors"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/byvalue"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/internal/rare"
)

var table = map[design.System]func(design.Design) Code{
	design.SystemTurbo:    func(d design.Design) Code { return turboCode{d.(design.Turbo)} },
	design.SystemQCTC:     func(d design.Design) Code { return newQCTC(d.(design.QCTC)) },
	design.SystemPrecoded: func(d design.Design) Code { return precodedCode{d.(design.Precoded)} },
	design.SystemProduct:  func(d design.Design) Code { return productCode{d.(design.Product)} },

	design.SystemShortened:    func(d design.Design) Code { return shortenedCode{d.(design.Shortened)} },
	design.SystemDoubleBinary: func(d design.Design) Code { return doubleBinaryCode{d.(design.DoubleBinary)} },
}

// Of returns the code of a design, which may be given by pointer or embedded in
// a struct. It returns nil for a nil design.
func Of(d design.Design) Code {
	if d = byvalue.Design(d); d == nil {
		return nil
	}
	return table[d.System()](d)
}

// Code is what a system must supply for each of its designs. The methods that
// return no error need a valid design.
type Code interface {
	// Design returns the design as a plain value.
	Design() design.Design
	// NominalRate returns the rate by which the design is known: that of its
	// masks, which leaves out tail bits, or else the true one.
	NominalRate() design.Rate

	// Codec returns the options with the system's defaults, and a way to make codecs.
	Codec(codec.Options) (codec.Options, Builder, error)
	// Threshold returns the Eb/N0 in dB from which the default decoder converges
	// on AWGN, or +Inf. The rate must be below 1.
	Threshold(context.Context) (float64, error)

	Geometry() Geometry
	// Distance brackets the minimum distance. When the context ends it returns the
	// bounds so far with the context's error. A closed form needs no driver.
	Distance(context.Context, Driver, distance.Options) (distance.Result, error)
	// Enumerator is for distance.Plan, RunShards and Codewords. It returns
	// ErrClosedForm if the system has none.
	Enumerator() (distance.Enumerator, error)
	// Events lists the light error events of the decoder that decides last, to
	// guide the estimate of a floor. Without them that estimate is a lower bound.
	Events(context.Context) ([]rare.Pattern, error)
	// Weight returns the number of ones sent for the input with ones at the given
	// zero-based positions. Its encoder shares no code with Distance.
	Weight(witness []int) (int, error)

	// Turbo returns the binary turbo code in the design, and how much of it that is.
	Turbo() (design.Turbo, Relation)
	// WithTurbo returns the design with another code in the place of Turbo's.
	// What the system fixes, such as the masks of a QCTC, stays.
	WithTurbo(design.Turbo) design.Design

	// Fields describes the design to a reader, after its size and rate.
	Fields() []Field
	// Cells returns the design by the columns of a CSV table, or nil if only its
	// design file can express it.
	Cells() map[string]string
}

// A Builder makes a new codec at each call, which is also a codec.Streamer.
type Builder func() (codec.Codec, error)

// A Driver is distance.Check or distance.Prove.
type Driver func(context.Context, distance.Enumerator, distance.Options) (distance.Result, error)

// ErrClosedForm says that a system's distance is computed, not enumerated.
var ErrClosedForm = errors.New("the distance of this system has a closed form, and no enumerator")

// Geometry says how well the interleavers keep neighbours apart. It is zero for
// a system that has none.
type Geometry struct {
	Span, Girth int
	// Details holds the figures that only this system has, by their JSON keys.
	Details map[string]float64
}

// Field is one labelled line about a design. One without text is not to be shown.
type Field struct{ Label, Text string }

// Relation says what a design has to do with a binary turbo code.
type Relation int

const (
	// None is for a design with no such code in it.
	None Relation = iota
	// Contains is for a design of which the turbo code is a part.
	Contains
	// Equivalent is for a turbo code under another system's name.
	Equivalent
	// Plain is for a design.Turbo.
	Plain
)

// Turbo returns the turbo code in d, if their relation is at least as close as
// the one given. Those of Contains, Equivalent and Plain are ever closer.
func Turbo(d design.Design, least Relation) (design.Turbo, bool) {
	if code := Of(d); code != nil {
		if t, relation := code.Turbo(); relation != None && relation >= least {
			return t, true
		}
	}
	return design.Turbo{}, false
}

// Interleaver returns the interleaver between the two encoders of d, and the
// number of places that it permutes: bits, or couples. That is 0 if d has none.
func Interleaver(d design.Design) (il design.Interleaver, places int) {
	if code, ok := As[design.DoubleBinary](d); ok {
		return code.Interleaver, code.Couples()
	}
	t, _ := Turbo(d, Contains)
	return t.Interleaver, t.K
}

// As returns d as a design of one type. It is for work that serves that system
// alone, such as its search. What serves them all belongs in Code.
func As[D design.Design](d design.Design) (D, bool) {
	own, ok := byvalue.Design(d).(D)
	return own, ok
}

// codecOf is Code.Codec, from the two functions of a system's codec package.
func codecOf[D design.Design, C codec.Codec](d D, o codec.Options,
	defaults func(D, codec.Options) (codec.Options, error), build func(D, codec.Options) (C, error),
) (codec.Options, Builder, error) {
	o, err := defaults(d, o)
	return o, func() (codec.Codec, error) { return build(d, o) }, err
}

// enumerate is Code.Distance for a system that has an enumerator.
func enumerate(ctx context.Context, c Code, drive Driver, o distance.Options) (distance.Result, error) {
	e, err := c.Enumerator()
	if err != nil {
		return distance.Result{}, err
	}
	return drive(ctx, e, o)
}
