package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/byvalue"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/points"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

// usualBLER is the target of a simulation that names none.
const usualBLER = 1e-4

// LeastCounted is the lowest target BLER that a comparison reaches by counting. Below it, estimates of rare events
// are quicker.
const LeastCounted = 1e-5

// SimOptions says what to simulate, and for how long. The zero value is the
// default decoder on BPSK and AWGN, down to a BLER of 1e-4.
type SimOptions struct {
	Settings sim.Settings
	// Limit ends each point. Errors and Frames have defaults, the latter only without a Time.
	Limit sim.Limit
	// BLER is the target of a comparison, and of a simulation without points.
	BLER float64
	// NoStore neither uses stored points nor stores new ones.
	NoStore bool

	// The rest is for [Study.Simulate].

	// EbN0 or EsN0 is the points in dB. Without any, the waterfall is found and followed down to BLER.
	EbN0, EsN0 []float64
	// Rare estimates the points that are too low to count, as [sim.Simulator.Rare] does. It always resumes.
	Rare bool
	// Resume counts stored frames towards Limit. Otherwise Limit comes on top of them.
	Resume bool
	// Measured, unless nil, is told of each finished point, and of the seconds that this call spent on it.
	Measured func(r metrics.Record, p sim.Point, seconds float64)
}

// Validate returns the error with which a simulation of these designs would be refused, or nil.
func (o SimOptions) Validate(records ...metrics.Record) error {
	_, err := o.trials(records)
	return err
}

func (o SimOptions) target() float64 { return cmp.Or(o.BLER, usualBLER) }

// Curve is a simulated curve with its design. Its JSON is that of the sim.Curve.
type Curve struct {
	sim.Curve
	Record metrics.Record `json:"-"`
	// Earlier is the number of its frames that the database already held.
	Earlier int64 `json:"-"`
}

// Simulate measures the error rates of each design, on top of its stored points, and stores them as they grow.
// All is checked before any work is done. With an error it returns the curves that it has begun.
func (s *Study) Simulate(ctx context.Context, records []metrics.Record, o SimOptions) (curves []Curve, err error) {
	trials, err := o.trials(records)
	for i := 0; i < len(trials) && err == nil; i++ {
		t := trials[i]
		trials[i].Simulator = nil // so that its decoders go when it is done
		if err = s.begin(t, o.NoStore); err != nil {
			break
		}
		var earlier int64
		earlier, err = t.run(ctx, o)
		curves = append(curves, Curve{s.curve(t, err), t.record, earlier})
	}
	return curves, err
}

// Curves returns the stored curves of a design, one for each set of settings, with the frames of all seeds together.
func (s *Study) Curves(r metrics.Record) ([]sim.Curve, error) {
	if err := byvalue.Validate(r.Design); err != nil {
		return nil, err
	}
	store, err := s.Reader()
	if err != nil {
		return nil, err
	}
	return points.Curves(store, r)
}

// trial is a design with its simulator.
type trial struct {
	*sim.Simulator
	record metrics.Record
	limit  sim.Limit
	ebn0   []float64
	rare   bool
}

// trials returns a trial of each record.
func (o SimOptions) trials(records []metrics.Record) ([]trial, error) {
	trials := make([]trial, len(records))
	for i, r := range records {
		simulator, err := sim.New(r.Design, o.Settings)
		if err != nil {
			return nil, err
		}
		ebn0, err := o.points(simulator.Settings().Offset(r.Design))
		if err != nil {
			return nil, err
		}
		trials[i] = trial{simulator, r, o.limit(simulator.DefaultLimit()), ebn0, o.Rare}
		if !o.Rare {
			continue
		}
		if err := simulator.CheckRare(); err != nil {
			return nil, err
		}
		trials[i].limit = o.Limit
	}
	return trials, nil
}

func (o SimOptions) limit(usual sim.Limit) sim.Limit {
	limit := o.Limit
	limit.Errors = cmp.Or(limit.Errors, usual.Errors)
	if o.target() < usualBLER {
		// A low target needs more frames than usual to be reached at all.
		usual.Frames = max(usual.Frames, int64(min(2*float64(limit.Errors)/o.target(), 1e18)))
	}
	if limit.Time == 0 {
		limit.Frames = cmp.Or(limit.Frames, usual.Frames)
	}
	return limit
}

// points returns the distinct Eb/N0 in the order given, where Es/N0 is Eb/N0 plus offset.
func (o SimOptions) points(offset float64) (points []float64, err error) {
	given := o.EsN0
	if given == nil {
		given, offset = o.EbN0, 0
	} else if o.EbN0 != nil {
		return nil, bad.Inputf("give the points as --ebn0 or as --esn0, not both")
	}
	for _, snr := range given {
		ebn0 := snr - offset
		if ebn0 < sim.MinEbN0 || ebn0 > sim.MaxEbN0 {
			return nil, bad.Inputf("Eb/N0 = %.15g dB is out of range; it must be %d to %d dB",
				ebn0, sim.MinEbN0, sim.MaxEbN0)
		}
		if !slices.ContainsFunc(points, func(other float64) bool { return math.Abs(other-ebn0) < 1e-9 }) {
			points = append(points, ebn0)
		}
	}
	return points, nil
}

// begin gives a trial the study's seed and threads, and its stored points unless the user declined.
func (s *Study) begin(t trial, noStore bool) error {
	label := cell.Label(t.record)
	t.Seed, t.Workers = s.options.Seed, s.options.Workers
	warned := map[float64]bool{}
	t.Progress = func(u sim.Update) error {
		if u.Estimated() {
			s.options.Progress("%s  %.4g dB  %d repeats  BLER ~%.2e  %.0f s",
				label, u.EbN0, u.Floor.Repeats, u.BLER, u.Seconds)
			return nil
		}
		s.options.Progress("%s  %.4g dB  %d errors in %d frames  BLER %.2e  %.0f s",
			label, u.EbN0, u.BlockErrors, u.Frames, u.BLER, u.Seconds)
		if warning := t.forecast(u.Point); warning != "" && !warned[u.EbN0] {
			warned[u.EbN0] = true
			s.options.Notice("%s at %.4g dB: %s", label, u.EbN0, warning)
		}
		return nil
	}
	if noStore {
		return nil
	}
	store, err := s.Writer()
	if err != nil {
		return err
	}
	return points.Keep(t.Simulator, store, t.record)
}

// forecast says how long a far point would take to reach its errors, or nothing of a near one.
func (t trial) forecast(p sim.Point) string {
	// After these seconds the speed is known, and beyond those the wait is worth a word.
	const settled, far = 3, 120
	seconds := p.Seconds * float64(t.limit.Errors) / float64(max(p.BlockErrors, 1))
	if p.Seconds < settled || seconds < far || t.limit.Errors >= t.limit.Frames && t.limit.Frames > 0 {
		return ""
	}
	about := "about"
	if p.BlockErrors == 0 {
		about = "over"
	}
	wait := (time.Duration(min(seconds, 1e9)) * time.Second).Round(time.Minute)
	text := fmt.Sprintf("%d errors would take %s %s", t.limit.Errors, about, strings.TrimSuffix(wait.String(), "0s"))
	if p.BLER < LeastCounted && t.CheckRare() == nil {
		text += "; simulate --rare estimates such a point from about a million frames"
	}
	return text
}

// run measures the points of a trial, and returns the number of frames that they had before.
func (t trial) run(ctx context.Context, o SimOptions) (earlier int64, err error) {
	count := t.Extend
	if o.Resume {
		count = t.Reach
	}
	if o.Rare {
		count = t.Rare
	}
	measure := func(ctx context.Context, ebn0 float64, limit sim.Limit) (sim.Point, error) {
		before := t.Point(ebn0)
		p, err := count(ctx, ebn0, limit)
		if p.Estimated() {
			before = sim.Point{}
		}
		earlier += before.Frames
		if err == nil && o.Measured != nil {
			o.Measured(t.record, p, p.Seconds-before.Seconds)
		}
		return p, err
	}
	if t.ebn0 == nil && o.Rare {
		err = t.SweepRare(ctx, o.target(), t.limit, measure)
	} else if t.ebn0 == nil {
		err = t.Sweep(ctx, o.target(), t.limit, measure)
	}
	for i := 0; i < len(t.ebn0) && err == nil; i++ {
		_, err = measure(ctx, t.ebn0[i], t.limit)
	}
	return earlier, err
}

// curve returns what a trial has measured. It explains if its time was too short for anything, and warns of an
// estimate that stored frames refute.
func (s *Study) curve(t trial, cause error) sim.Curve {
	curve := t.Curve()
	if len(curve.Points) == 0 && cause == nil && t.limit.Time > 0 {
		nothing := "not one frame was decoded"
		if t.rare {
			nothing = "no estimate was finished"
		}
		s.options.Notice("%s: %s within --time %v; give more time, or take a faster decoder",
			cell.Label(t.record), nothing, t.limit.Time)
	}
	for _, p := range curve.Points {
		if count := t.Point(p.EbN0); count.Refutes(p) {
			s.options.Notice("%s at %.4g dB: the estimate %.2e disagrees with a stored count of %d errors in %d frames; "+
				"trust the count", cell.Label(t.record), p.EbN0, p.BLER, count.BlockErrors, count.Frames)
		}
	}
	curve.Name = t.record.Name
	return curve
}
