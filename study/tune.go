package study

import (
	"cmp"
	"context"
	"fmt"

	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

// Tuning is the outcome of [Study.Tune].
type Tuning struct {
	Design string  `json:"design"`
	Name   string  `json:"name,omitempty"`
	BLER   float64 `json:"bler"`
	// Given is the decoder that was asked for, and Tuned the winner of the race, which may be the same.
	Given TunedDecoder  `json:"given"`
	Tuned *TunedDecoder `json:"tuned,omitempty"`
	// Gain is that of Tuned over Given, on noise that the race did not see.
	Gain *sim.Estimate `json:"gain,omitempty"`
}

// TunedDecoder is a decoder with the Eb/N0 that it needs.
type TunedDecoder struct {
	Settings sim.Settings `json:"settings"`
	EbN0     sim.Estimate `json:"ebn0"`
	Method   sim.Method   `json:"method"`
}

// Tune finds the extrinsic scaling with which a design needs the least Eb/N0 for o.BLER. It measures the given
// decoder as Compare does, races other scalings at that Eb/N0, and measures the winner afresh. Those two are stored;
// the race is not. With an error it returns what it has.
func (s *Study) Tune(ctx context.Context, r metrics.Record, o SimOptions) (Tuning, error) {
	tuning := Tuning{Design: r.Design.ID(), Name: r.Name, BLER: o.target()}
	measure := func(into *TunedDecoder) (*sim.Simulator, error) {
		trials, err := o.trials([]metrics.Record{r})
		if err != nil {
			return nil, err
		}
		t := trials[0]
		if err := t.CheckTuning(); err != nil {
			return nil, err
		}
		if err := s.begin(t, o.NoStore); err != nil {
			return nil, err
		}
		into.Settings = t.Settings()
		into.EbN0, into.Method, err = t.needed(ctx, o)
		return t.Simulator, err
	}
	given, err := measure(&tuning.Given)
	if err != nil {
		return tuning, err
	}
	if !tuning.Given.EbN0.Reached() {
		return tuning, fmt.Errorf("the frames or the time ran out before %s reached BLER %g, "+
			"so there is no Eb/N0 to tune at; allow more --frames or --time", cell.Label(r), tuning.BLER)
	}
	o.Settings, err = given.BestScaling(ctx, tuning.Given.EbN0.DB, o.Limit, func(runner sim.Settings) {
		s.options.Progress("%s  %.2f dB  racing scales %s",
			cell.Label(r), tuning.Given.EbN0.DB, cmp.Or(runner.Scales, "as given"))
	})
	if err != nil {
		return tuning, err
	}
	tuning.Tuned = new(tuning.Given)
	if o.Settings != tuning.Given.Settings {
		_, err = measure(tuning.Tuned)
		tuning.Gain = new(tuning.Tuned.EbN0.Gain(tuning.Given.EbN0))
	}
	return tuning, err
}
