package study

import (
	"cmp"
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/byvalue"
	"github.com/arpsearch/arpsearch/internal/harq"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

// The defaults of HARQOptions.
const (
	usualTransmissions = 3
	usualPackets       = 1000
	usualResidualBLER  = 0.1
)

// HARQOptions describes an experiment on hybrid ARQ.
type HARQOptions struct {
	Settings sim.Settings
	// Modes are each run on each design. The empty mode, which is the default, is the design's usual one.
	Modes []qctc.Mode
	// Lengths is the bits of each sub-packet; the last repeats. The default is the design's N.
	Lengths []int
	// Transmissions is the most sub-packets of a packet: by default 3, or one for each of several Lengths.
	Transmissions int
	// Miss is the probability that the receiver misses a sub-packet.
	Miss float64
	// Packets is the number sent at each point; 0 is 1000.
	Packets int64
	// BLER, unless 0, asks for the Es/N0 at which each number of transmissions leaves that share undelivered.
	BLER float64
	// EsN0 is the points in dB. Without any they span those needs, and BLER is 0.1 by default.
	EsN0 []float64
}

// HARQCurve is the results of one design in one mode: its Points, and in Needed[i]
// the Es/N0 at which i+1 transmissions leave BLER undelivered.
type HARQCurve = harq.Curve

// HARQ returns a curve for each design and mode. The circular buffer of a turbo code follows its published or stored
// rate-compatible family. An interrupted run returns the curves as far as they came, and leaves a checkpoint.
func (s *Study) HARQ(ctx context.Context, records []metrics.Record, o HARQOptions) ([]*HARQCurve, error) {
	e, err := s.experiment(records, o)
	if err != nil {
		return nil, err
	}
	run, err := e.Start()
	if err != nil {
		return nil, err
	}
	store, err := s.existing()
	if err != nil {
		return nil, err
	}
	run.Workers = s.options.Workers
	run.Progress = func(curve *harq.Curve, step string) { s.options.Progress("%s  %s", curve.Label(), step) }
	note := func(text string) { s.options.Notice("%s", text) }
	err = run.MeasureResuming(ctx, harq.Store{Existing: store, Create: s.Writer, Note: note})
	return run.Curves, err
}

// experiment returns a scheme for each design and mode.
func (s *Study) experiment(records []metrics.Record, o HARQOptions) (harq.Experiment, error) {
	if o.EsN0 == nil {
		o.BLER = cmp.Or(o.BLER, usualResidualBLER)
	}
	if len(o.Lengths) > 1 {
		o.Transmissions = cmp.Or(o.Transmissions, len(o.Lengths))
	}
	o.Transmissions = cmp.Or(o.Transmissions, usualTransmissions)
	if len(o.Modes) == 0 {
		o.Modes = []qctc.Mode{""}
	}
	e := harq.Experiment{
		Settings: o.Settings, Miss: o.Miss, Seed: s.options.Seed,
		Packets: cmp.Or(o.Packets, usualPackets), BLER: o.BLER, EsN0: o.EsN0,
	}
	if err := o.validate(); err != nil {
		return e, err
	}
	lengths := make([]int, o.Transmissions)
	for i := 0; i < len(lengths) && len(o.Lengths) > 0; i++ {
		lengths[i] = o.Lengths[min(i, len(o.Lengths)-1)]
	}
	store, err := s.existing()
	if err != nil {
		return e, err
	}
	for _, r := range records {
		if err := byvalue.Validate(r.Design); err != nil {
			return e, err
		}
		if err := e.Add(r, store, o.Modes, lengths); err != nil {
			return e, err
		}
	}
	return e, nil
}

func (o HARQOptions) validate() error {
	outside := func(snr float64) bool { return snr < sim.MinEbN0 || snr > sim.MaxEbN0 }
	switch {
	case o.Transmissions < 1 || o.Transmissions > qctc.MaxTransmissions:
		return bad.Inputf("%d transmissions are out of range; use 1 to %d", o.Transmissions, qctc.MaxTransmissions)
	case len(o.Lengths) > o.Transmissions:
		return bad.Inputf("--lengths gives %d sub-packets, but --transmissions is %d", len(o.Lengths), o.Transmissions)
	case len(o.Lengths) > 0 && slices.Min(o.Lengths) < 1:
		return bad.Inputf("--lengths holds %d; a sub-packet has at least 1 bit", slices.Min(o.Lengths))
	case o.Packets < 0:
		return bad.Inputf("--frames is %d; it must be 1 or more", o.Packets)
	case !(o.BLER >= 0 && o.BLER < 1):
		return bad.Inputf("--bler %v must lie between 0 and 1, such as 0.1", o.BLER)
	case slices.ContainsFunc(o.EsN0, outside):
		return bad.Inputf("Es/N0 must be %d to %d dB", sim.MinEbN0, sim.MaxEbN0)
	}
	return nil
}
