// Package points keeps simulated points: in the database, and on their way there
// from the tasks of a cluster.
//
// A point's key is the JSON of its settings, which hold the decoder's revision.
// Counts are added only under one key.
package points

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/shard"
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

// restore gives s the stored points of r, and returns by Eb/N0 the counts and the
// states of the estimates that are of its own seed.
func restore(s *sim.Simulator, store *db.DB, r metrics.Record) (map[float64]sim.Count, map[float64]string, error) {
	key, err := json.Marshal(s.Settings())
	if err != nil {
		return nil, nil, err
	}
	counts, err := restoreCounts(s, store, r, key)
	if err != nil {
		return nil, nil, err
	}
	estimates, err := restoreEstimates(s, store, r, key)
	return counts, estimates, err
}

func restoreCounts(s *sim.Simulator, store *db.DB, r metrics.Record, key []byte) (map[float64]sim.Count, error) {
	points, err := store.Points(r.Design.ID())
	if err != nil {
		return nil, err
	}
	own := map[float64]sim.Count{}
	for _, p := range points {
		if string(p.Settings) != string(key) {
			continue
		}
		count, err := countOf(p)
		if err != nil {
			return nil, err
		}
		s.Restore(p.EbN0, p.Seed, count)
		if p.Seed == s.Seed {
			own[p.EbN0] = count
		}
	}
	return own, nil
}

// Keep gives s the stored points of r, and makes it store its own as they grow.
// A Progress that s already has is still called.
func Keep(s *sim.Simulator, store *db.DB, r metrics.Record) error {
	if _, _, err := restore(s, store, r); err != nil {
		return err
	}
	key, err := json.Marshal(s.Settings())
	if err != nil {
		return err
	}
	show, pace := s.Progress, shard.Every(saveInterval)
	s.Progress = func(u sim.Update) error {
		if show != nil {
			if err := show(u); err != nil {
				return err
			}
		}
		if u.Estimated() {
			return putEstimate(store, r, key, s.Seed, u)
		}
		if !pace.Due() && !u.Final {
			return nil
		}
		return put(store, r, db.Point{Settings: key, EbN0: u.EbN0, EsN0: u.EsN0, Seed: s.Seed}, u.Own)
	}
	return nil
}

// put stores the count of the stream of frames that p names.
func put(store *db.DB, r metrics.Record, p db.Point, c sim.Count) (err error) {
	p.Frames, p.BlockErrors, p.BitErrors, p.Seconds = c.Frames, c.BlockErrors, c.BitErrors, c.Seconds
	if p.Details, err = json.Marshal(pointDetails{c.Iterations, c.Undetected}); err != nil {
		return err
	}
	return store.PutPoints(r, p)
}

// Curves returns a curve for each set of settings under which r has been
// simulated, with the frames of all seeds together, and its estimated points.
func Curves(store *db.DB, r metrics.Record) ([]sim.Curve, error) {
	curves, err := countedCurves(store, r)
	if err != nil {
		return nil, err
	}
	return withEstimates(curves, store, r)
}

// pointsUnder returns the points of the curve that has those settings, if there is one.
func pointsUnder(curves []sim.Curve, settings sim.Settings) []sim.Point {
	if i := slices.IndexFunc(curves, func(c sim.Curve) bool { return c.Settings == settings }); i >= 0 {
		return curves[i].Points
	}
	return nil
}

func countedCurves(store *db.DB, r metrics.Record) ([]sim.Curve, error) {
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
