package bound

import (
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/punctured"
	"github.com/arpsearch/arpsearch/internal/trellis"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

const (
	maxTerms        = 64
	maxCommonPeriod = design.MaxPeriod * design.MaxPeriod
	// exactCounts is where a float64 stops holding every integer.
	exactCounts = 1 << 53
)

// Spectrum is the distance spectrum of one punctured component encoder.
type Spectrum struct {
	// Period is the common period of the masks.
	Period int `json:"period"`
	// Catastrophic says that the encoder can stay away from state 0 for ever
	// without sending a 1. Some weight then has infinitely many events, and
	// Terms is empty. A turbo code made of it may still be good, since the
	// other encoder sees those inputs too.
	Catastrophic bool `json:"catastrophic"`
	// Terms counts the events (paths from state 0 to their first return) that
	// start within one period, from the free distance on. A free distance of 0
	// means that this encoder alone loses information. Counts stop at 2^53,
	// and are then not Exact.
	Terms []dmin.Term `json:"terms"`
}

// Component returns the first terms, 1 to 64, of the spectrum of c with the
// systematic mask x and a mask for each parity stream. Time is linear in the
// period and in the highest weight.
func Component(c design.Component, x design.Mask, parity []design.Mask, terms int) (Spectrum, error) {
	if err := c.Validate(); err != nil {
		return Spectrum{}, err
	}
	if len(parity) != len(c.Feedforward) {
		return Spectrum{}, bad.Inputf("there are %d parity masks for %d feedforward polynomials; "+
			"give one mask for each", len(parity), len(c.Feedforward))
	}
	if terms < 1 || terms > maxTerms {
		return Spectrum{}, bad.Inputf("%d spectrum terms are out of range; ask for 1 to %d", terms, maxTerms)
	}
	period := 1
	for _, mask := range append([]design.Mask{x}, parity...) {
		if mask == "" || strings.Trim(string(mask), "01") != "" {
			return Spectrum{}, bad.Inputf("mask %q is not made of 1 (sent) and 0 (punctured)", string(mask))
		}
		if period = arith.LCM(period, mask.Period()); period > maxCommonPeriod {
			return Spectrum{}, bad.Inputf("the masks repeat together only after %d steps or more; the limit is %d",
				period, maxCommonPeriod)
		}
	}
	code := punctured.Code{Trellis: trellis.New(c.Feedback, c.Feedforward), Steps: punctured.Steps(period, x, parity)}
	lines, finite := code.Spectrum(terms)
	s := Spectrum{Period: period, Catastrophic: !finite, Terms: make([]dmin.Term, len(lines))}
	for i, line := range lines {
		s.Terms[i] = dmin.Term{
			Weight:            line.Weight,
			Multiplicity:      int64(min(line.Events, exactCounts)),
			InformationWeight: int64(min(line.Ones, exactCounts)),
			Exact:             line.Ones < exactCounts,
		}
	}
	return s, nil
}
