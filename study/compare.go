package study

import (
	"cmp"
	"context"
	"math"

	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/internal/theory"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/sim"
)

// Compare gives each design the standard check, and simulates them on the same noise until it has the Eb/N0 that each
// needs for o.BLER. Below [LeastCounted] that is an estimate of rare events. Stored points are used and extended.
// With an error it returns the designs that it has come to.
func (s *Study) Compare(ctx context.Context, records []metrics.Record, o SimOptions) (Comparison, error) {
	c := Comparison{BLER: o.target()}
	trials, err := o.trials(records)
	for i := 0; i < len(trials) && err == nil; i++ {
		t := trials[i]
		trials[i].Simulator = nil // so that its decoders go when it is done
		if t.record, err = s.Checked(ctx, t.record); err != nil {
			break
		}
		if err = s.begin(t, o.NoStore); err != nil {
			break
		}
		result := Standing{Design: t.record.Design.ID(), Name: t.record.Name}
		result.EbN0, result.Method, err = t.needed(ctx, o)
		if i > 0 {
			result.Gain = new(result.EbN0.Gain(c.Results[0].EbN0))
		}
		err = cmp.Or(err, result.predict(ctx, t.record, t.Settings(), c.BLER))
		c.Results = append(c.Results, result)
		c.Designs = append(c.Designs, t.record)
		c.Curves = append(c.Curves, s.curve(t, err))
	}
	return c, err
}

// needed returns the Eb/N0 that a trial needs, and how it was found. A target too low to count is estimated, unless
// the user has given frames to count, or the estimate could only be a bound.
func (t trial) needed(ctx context.Context, o SimOptions) (sim.Estimate, sim.Method, error) {
	if o.target() < LeastCounted && o.Limit.Frames == 0 && t.CheckRare() == nil {
		if _, err := system.Of(t.record.Design).Enumerator(); err == nil {
			e, err := t.NeededRare(ctx, o.target(), o.Limit)
			return e, sim.Splitting, err
		}
	}
	e, err := t.Needed(ctx, o.target(), t.limit)
	return e, sim.Counted, err
}

// Comparison is the outcome of [Study.Compare]; its lists run in the order of the designs.
type Comparison struct {
	BLER    float64          `json:"bler"`
	Results []Standing       `json:"results"`
	Designs []metrics.Record `json:"designs"`
	Curves  []sim.Curve      `json:"curves"`
}

// Standing is how one design does at the target BLER. A figure that does not
// apply to the modulation or the channel is nil.
type Standing struct {
	Design string       `json:"design"`
	Name   string       `json:"name,omitempty"`
	EbN0   sim.Estimate `json:"ebn0"`
	Method sim.Method   `json:"method"`
	// Gain is over the first design, which has none.
	Gain *sim.Estimate `json:"gain,omitempty"`
	// Floor is the union bound of that many Terms at EbN0. FloorEbN0 is where the
	// bound and the waterfall together fall to the target.
	Terms     int      `json:"union_bound_terms,omitempty"`
	Floor     *float64 `json:"floor_bler,omitempty"`
	FloorEbN0 *float64 `json:"floor_ebn0_db,omitempty"`
	Normal    *float64 `json:"normal_approximation_db,omitempty"`
}

// predict fills in what theory says.
func (s *Standing) predict(ctx context.Context, r metrics.Record, settings sim.Settings, bler float64) error {
	finite := func(x float64) *float64 {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return nil
		}
		return &x
	}
	hasFloor, hasLimit := theory.Predictable(settings)
	if hasLimit {
		k, n := r.Design.Size()
		s.Normal = finite(bound.NormalApproximation(k, n, bler))
	}
	if !hasFloor {
		return nil
	}
	prediction, err := theory.Predict(ctx, r, settings)
	s.Terms, s.FloorEbN0 = len(prediction.Union.Terms), finite(prediction.EbN0(bler))
	if s.EbN0.Reached() {
		s.Floor = finite(prediction.Union.BLER(s.EbN0.DB))
	}
	return err
}
