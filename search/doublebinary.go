package search

import "github.com/arpsearch/arpsearch/design"

// DoubleBinary turns a search of package study into one for a double-binary code.
// Of the [Settings] it reads K, Rate, States, Q, MinSpan, Keep and Seed. With neither
// a rate nor masks it seeks one interleaver for all the rates of the standard.
type DoubleBinary struct {
	// Standard gives the component code and the puncturing: dvb-rcs, dvb-rcs2 or wimax.
	// It is by default dvb-rcs, or dvb-rcs2 for 16 states.
	Standard string `json:"standard,omitempty"`
	// StandardForm keeps to the interleavers that have design.DoubleBinary.Parameters.
	StandardForm bool `json:"standard_form,omitempty"`
	// Y and W, if either is set, replace the standard's puncturing. An empty Y is
	// then 1, and an empty W is 0.
	Y design.Mask `json:"y,omitempty"`
	W design.Mask `json:"w,omitempty"`
}
