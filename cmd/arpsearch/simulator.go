package main

import (
	"cmp"

	"github.com/arpsearch/arpsearch/internal/points"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

// labelOf returns a design's name, or else its id.
func labelOf(r metrics.Record) string { return cmp.Or(r.Name, r.Design.ID()) }

// unstoredSimulator returns a simulator of r that shows its progress and leaves
// the database alone.
func (a *app) unstoredSimulator(r metrics.Record, settings sim.Settings) (*sim.Simulator, error) {
	s, err := sim.New(r.Design, settings)
	if err != nil {
		return nil, err
	}
	label := labelOf(r)
	s.Seed, s.Workers = a.seed, a.workers
	s.Progress = func(u sim.Update) error {
		a.status.Progress("%s  %.4g dB  %d errors in %d frames  BLER %.2e  %.0f s",
			label, u.EbN0, u.BlockErrors, u.Frames, u.BLER, u.Seconds)
		return nil
	}
	return s, nil
}

// simulator returns a simulator of r that starts from the stored points, and
// stores its own as they grow.
func (a *app) simulator(r metrics.Record, settings sim.Settings) (*sim.Simulator, error) {
	s, err := a.unstoredSimulator(r, settings)
	if err != nil {
		return nil, err
	}
	return s, a.connect(s, r)
}

// connect gives s the stored points of r, and makes it store its own.
func (a *app) connect(s *sim.Simulator, r metrics.Record) error {
	store, err := a.writeDB()
	if err != nil {
		return err
	}
	return points.Keep(s, store, r)
}

// storedCurves returns the curves that the database holds of r.
func (a *app) storedCurves(r metrics.Record) ([]sim.Curve, error) {
	store, err := a.readDB()
	if err != nil {
		return nil, err
	}
	return points.Curves(store, r)
}
