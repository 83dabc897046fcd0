package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

// saveInterval is the most work that a killed simulation loses.
const saveInterval = 10 * time.Second

// pointDetails is the counts that have no column in the database.
type pointDetails struct {
	Iterations int64 `json:"iterations"`
	Undetected int64 `json:"undetected_errors,omitempty"`
}

func countOf(p db.Point) (sim.Count, error) {
	var details pointDetails
	if len(p.Details) > 0 {
		if err := json.Unmarshal(p.Details, &details); err != nil {
			return sim.Count{}, fmt.Errorf("a stored point is damaged: %w", err)
		}
	}
	return sim.Count{Frames: p.Frames, BlockErrors: p.BlockErrors, BitErrors: p.BitErrors,
		Undetected: details.Undetected, Iterations: details.Iterations, Seconds: p.Seconds}, nil
}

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
		a.status.Progress("%s  %.4g dB  %d errors in %d frames  BLER %.2e  %.0f s", label, u.EbN0, u.BlockErrors, u.Frames, u.BLER, u.Seconds)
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

// restore gives s the stored points of r, and returns by Eb/N0 the counts that
// are of its own seed.
func restore(s *sim.Simulator, store *db.DB, r metrics.Record) (own map[float64]sim.Count, err error) {
	key, err := json.Marshal(s.Settings())
	if err != nil {
		return nil, err
	}
	points, err := store.Points(r.Design.ID())
	if err != nil {
		return nil, err
	}
	own = map[float64]sim.Count{}
	for _, p := range points {
		if string(p.Settings) != string(key) {
			continue
		}
		count, err := countOf(p)
		if err != nil {
			return nil, err
		}
		if s.Restore(p.EbN0, p.Seed, count); p.Seed == s.Seed {
			own[p.EbN0] = count
		}
	}
	return own, nil
}

// connect gives s the stored points of r, and makes it store its own.
func (a *app) connect(s *sim.Simulator, r metrics.Record) error {
	store, err := a.writeDB()
	if err != nil {
		return err
	}
	if _, err := restore(s, store, r); err != nil {
		return err
	}
	key, err := json.Marshal(s.Settings())
	if err != nil {
		return err
	}
	show, saved := s.Progress, time.Now()
	s.Progress = func(u sim.Update) error {
		if err := show(u); err != nil || !u.Final && time.Since(saved) < saveInterval {
			return err
		}
		saved = time.Now()
		details, err := json.Marshal(pointDetails{u.Own.Iterations, u.Own.Undetected})
		if err != nil {
			return err
		}
		return store.PutPoints(r, db.Point{Settings: key, EbN0: u.EbN0, EsN0: u.EsN0, Seed: s.Seed,
			Frames: u.Own.Frames, BlockErrors: u.Own.BlockErrors, BitErrors: u.Own.BitErrors, Seconds: u.Own.Seconds, Details: details})
	}
	return nil
}

// storedCurves returns a curve for each set of settings under which r has been
// simulated, with the frames of all seeds together.
func (a *app) storedCurves(r metrics.Record) ([]sim.Curve, error) {
	store, err := a.readDB()
	if err != nil {
		return nil, err
	}
	id := r.Design.ID()
	points, err := store.Points(id)
	if err != nil {
		return nil, err
	}
	k, _ := r.Design.Size()
	var curves []sim.Curve
	for i, p := range points {
		if i == 0 || !slices.Equal(p.Settings, points[i-1].Settings) {
			curves = append(curves, sim.Curve{Design: id, Name: r.Name})
		}
		curve := &curves[len(curves)-1]
		count, err := countOf(p)
		if err = cmp.Or(err, json.Unmarshal(p.Settings, &curve.Settings)); err != nil {
			return nil, err
		}
		if last := len(curve.Points) - 1; last >= 0 && curve.Points[last].EbN0 == p.EbN0 {
			count, curve.Points = count.Plus(curve.Points[last].Count), curve.Points[:last]
		}
		curve.Points = append(curve.Points, sim.NewPoint(p.EbN0, p.EsN0, k, count))
	}
	return curves, nil
}
