package race

import (
	"context"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/sim"
)

const (
	// shoulder is an error rate that is cheap to count, and already on the waterfall.
	shoulder = 1e-2
	// A mark within this factor of the target is near enough to rank by.
	nearTarget = 2.5
	maxSteps   = 6
	// maxLeap is the longest step in dB, and leastSlope that of the flattest floor.
	maxLeap, leastSlope = 4, 0.23
)

// Aim moves a mark to where a code about meets the target, by so many laps at each step.
// When ctx ends it returns the mark so far.
func (g Goal) Aim(ctx context.Context, d design.Design, m Mark, seed uint64, laps int) (Mark, error) {
	var before, missBefore float64
	for step := range maxSteps {
		var t Tally
		if err := g.run(ctx, d, m.EbN0, seed, &t, laps); err != nil {
			return m, err
		}
		miss := portable.Log(g.rate(t) / g.BLER)
		if step > 0 && m.EbN0 != before {
			m.Slope = slopeAfter(m.Slope, m.EbN0-before, missBefore-miss)
		}
		before, missBefore = m.EbN0, miss
		if m = m.moved(miss / m.Slope); math.Abs(miss) < portable.Log(nearTarget) {
			break
		}
	}
	return m, nil
}

// slopeAfter returns a slope, once a step of so many dB has let ln BLER fall by so much. Over less
// than a decade the noise of the laps would make the slope, so that only shows that it is no steeper.
func slopeAfter(slope, step, fall float64) float64 {
	if math.Abs(fall) > math.Ln10 {
		return max(fall/step, leastSlope)
	}
	return min(slope, math.Ln10/math.Abs(step))
}

// moved returns the mark so many dB on, as far as its slope can be trusted.
func (m Mark) moved(db float64) Mark {
	to := m.EbN0 + min(max(db, -maxLeap), maxLeap)
	m.EbN0 = math.Round(100*min(max(to, sim.MinEbN0), sim.MaxEbN0)) / 100
	return m
}

// FromEasier returns where the slope of an easier goal's mark leads to the target; see [Goal.Easier].
func (m Mark) FromEasier() Mark { return m.moved(portable.Log(easierFactor) / m.Slope) }

// Guess counts its way down the waterfall, and follows the last slope to the target.
func (g Goal) Guess(ctx context.Context, d design.Design, seed uint64) (Mark, error) {
	s, err := sim.New(d, g.Link)
	if err != nil {
		return Mark{}, err
	}
	s.Seed, s.Workers = seed, 1
	const errors = 40
	if err := s.Sweep(ctx, shoulder, sim.Limit{Errors: errors, Frames: errors / shoulder}, s.Reach); err != nil {
		return Mark{}, err
	}
	points := s.Curve().Points
	if len(points) < 2 {
		return Mark{Slope: 1}, nil
	}
	before, last := points[len(points)-2], points[len(points)-1]
	bler := max(last.BLER, 1/float64(last.Frames))
	m := Mark{EbN0: last.EbN0, Slope: max(portable.Log(max(before.BLER/bler, 1))/(last.EbN0-before.EbN0), leastSlope)}
	return m.moved(portable.Log(bler/g.BLER) / m.Slope), nil
}

// Moved returns the marks, each moved to where some entrants meet the target in the mean.
func (r Race) Moved(entrants []*Entrant) []Mark {
	marks := slices.Clone(r.Marks)
	for i, m := range marks {
		db := 0.0
		for _, e := range entrants {
			db += r.beyond(m, e.Tallies[i]) / float64(len(entrants))
		}
		marks[i] = m.moved(db)
	}
	return marks
}
