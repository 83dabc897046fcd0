package figures

import (
	"cmp"
	"context"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/draw"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/experiment"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

// usualBLER is how deep a figure goes unless it or --bler says otherwise.
const usualBLER = 1e-4

// errorRates is a figure of error rates against the SNR.
type errorRates struct {
	// subject opens the title, which the modulation and the channel end.
	subject string
	snr     plot.SNR
	measure plot.Measure
	bler    float64
	lines   []line
	// ebn0 has the points of those curves, by legend, that are not followed down their waterfall.
	ebn0 map[string][]float64
	// more, unless nil, measures what goes with the curves, and returns any further ones to draw.
	more func(context.Context, *options, *results, []study.Curve) ([]plot.RateCurve, error)
	// decorate, unless nil, adds to the picture.
	decorate func(*plot.Figure, []study.Curve)
}

// line is a curve to measure. Flags override the options of its decoder.
type line struct {
	legend   string
	record   metrics.Record
	settings sim.Settings
}

// code returns a design that a figure names. Those names are part of the program, so a fault in one panics.
func code(name string) metrics.Record {
	c, err := published.Lookup(name)
	if err != nil {
		panic("figures: " + err.Error())
	}
	return described(c.Design, c.Name)
}

func described(d design.Design, name string) metrics.Record {
	r := metrics.Describe(d)
	r.Name = name
	return r
}

// settings returns those of a paper, with the flags' in their place where given.
func (c *options) settings(paper sim.Settings) sim.Settings {
	s := c.simulation.Settings
	s.Modulation, s.Channel, s.Uniform = paper.Modulation, paper.Channel, s.Uniform || paper.Uniform
	s.Algorithm, s.Iterations = cmp.Or(s.Algorithm, paper.Algorithm), cmp.Or(s.Iterations, paper.Iterations)
	s.Stop, s.LLRBits = cmp.Or(s.Stop, paper.Stop), cmp.Or(s.LLRBits, paper.LLRBits)
	if paper.OSD != 0 {
		s.OSD, s.CRC = paper.OSD, paper.CRC
	}
	return s
}

// simulationOf returns how to measure a line. It estimates what compare would.
func (c *options) simulationOf(f errorRates, l line) study.SimOptions {
	o := c.simulation
	o.Settings, o.BLER, o.EbN0 = c.settings(l.settings), cmp.Or(o.BLER, f.bler, usualBLER), f.ebn0[l.legend]
	if o.BLER < study.LeastCounted && o.Limit.Frames == 0 {
		_, noGuides := system.Of(l.record.Design).Enumerator()
		o.Rare = true
		o.Rare = noGuides == nil && o.Validate(l.record) == nil
	}
	return o
}

func (f errorRates) plan(c *options) (work, error) {
	for _, l := range f.lines {
		if err := c.simulationOf(f, l).Validate(l.record); err != nil {
			return nil, err
		}
	}
	return func(ctx context.Context, r *results) (_ *plot.Figure, err error) {
		var curves []study.Curve
		for i := 0; i < len(f.lines) && err == nil; i++ {
			var begun []study.Curve
			begun, err = c.Study().Simulate(ctx, []metrics.Record{f.lines[i].record}, c.simulationOf(f, f.lines[i]))
			for _, curve := range begun {
				curve.Earlier = 0 // a figure reads the same whether or not it was resumed
				curves = append(curves, curve)
			}
		}
		if curves == nil {
			return nil, err
		}
		r.Curves = append(r.Curves, curves...)
		var further []plot.RateCurve
		if f.more != nil && err == nil {
			further, err = f.more(ctx, c, r, curves)
		}
		return f.draw(curves, further), err
	}, nil
}

func (f errorRates) draw(curves []study.Curve, further []plot.RateCurve) *plot.Figure {
	style := draw.RateStyle{SNR: f.snr, Measure: cmp.Or(f.measure, plot.BLER)}
	lines := make([]plot.RateCurve, len(curves))
	for i, curve := range curves {
		lines[i] = style.Line(f.lines[i].legend, curve.Curve)
		if curve.Settings.Stop == codec.StopGenie {
			lines[i].Label += ", genie-aided"
		}
	}
	picture := plot.ErrorRates(append(lines, further...), style.SNR, style.Measure)
	link, _, _ := strings.Cut(curves[0].Settings.String(), ",")
	picture.Title = f.subject + ", " + link
	if f.decorate != nil {
		f.decorate(&picture, curves)
	}
	return &picture
}

// runAt returns how to measure an experiment that goes with a point of a curve: as long as the
// flags say, and by default as long as a point at a BLER may take.
func (c *options) runAt(ebn0, bler float64) experiment.Run {
	const usualErrors = 100
	limit := c.simulation.Limit
	limit.Errors = cmp.Or(limit.Errors, usualErrors)
	if limit.Time == 0 {
		limit.Frames = cmp.Or(limit.Frames, int64(min(2*float64(limit.Errors)/bler, 1e18)))
	}
	return experiment.Run{EbN0: ebn0, Limit: limit, Seed: c.Seed, Workers: c.Workers}
}
