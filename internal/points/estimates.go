package points

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/rare"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

// estimatesOf returns the stored estimates of r that this release can use.
func estimatesOf(store *db.DB, r metrics.Record) ([]db.Estimate, error) {
	estimates, err := store.Estimates(r.Design.ID())
	return slices.DeleteFunc(estimates, func(e db.Estimate) bool { return e.Version != rare.Version }), err
}

// restoreEstimates gives s the stored estimates of its settings and seed, and
// returns their states by Eb/N0.
func restoreEstimates(s *sim.Simulator, store *db.DB, r metrics.Record, key []byte) (map[float64]string, error) {
	estimates, err := estimatesOf(store, r)
	states := map[float64]string{}
	for _, e := range estimates {
		if string(e.Settings) == string(key) && e.Seed == s.Seed && err == nil {
			states[e.EbN0], err = e.State, located(s.RestoreRare(e.EbN0, e.State), r, e)
		}
	}
	return states, err
}

// located adds to an error, unless nil, which row of the database it is about.
func located(err error, r metrics.Record, e db.Estimate) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("design %s at %g dB, in the table estimates: %w", r.Design.ID(), e.EbN0, err)
}

func putEstimate(store *db.DB, r metrics.Record, key []byte, seed uint64, u sim.Update) error {
	return store.PutEstimates(r, db.Estimate{
		Settings: key, EbN0: u.EbN0, Seed: seed, Version: rare.Version, Method: string(u.Method),
		BLER: u.BLER, Low: u.Low, High: u.High, BER: u.BER, Repeats: u.Floor.Repeats, State: u.State,
	})
}

// withEstimates adds the stored estimates of r to its counted curves, with the
// repeats of all seeds together.
func withEstimates(curves []sim.Curve, store *db.DB, r metrics.Record) ([]sim.Curve, error) {
	estimates, err := estimatesOf(store, r)
	if err != nil {
		return nil, err
	}
	for len(estimates) > 0 {
		first := estimates[0]
		var states []string
		for len(estimates) > 0 && estimates[0].EbN0 == first.EbN0 && slices.Equal(estimates[0].Settings, first.Settings) {
			states, estimates = append(states, estimates[0].State), estimates[1:]
		}
		var settings sim.Settings
		if err := json.Unmarshal(first.Settings, &settings); err != nil {
			return nil, err
		}
		point, err := sim.RarePoint(first.EbN0, states...)
		if err != nil {
			return nil, located(err, r, first)
		}
		i := slices.IndexFunc(curves, func(c sim.Curve) bool { return c.Settings == settings })
		if i < 0 {
			i, curves = len(curves), append(curves, sim.Curve{Design: r.Design.ID(), Name: r.Name, Settings: settings})
		}
		curves[i].Points = With(curves[i].Points, point)
	}
	return curves, nil
}

// With returns rising points with one more. Of two at one Eb/N0 it keeps the narrower
// interval, but never an estimate that the count refutes.
func With(points []sim.Point, p sim.Point) []sim.Point {
	at := slices.IndexFunc(points, func(q sim.Point) bool { return q.EbN0 >= p.EbN0 })
	switch {
	case at < 0:
		return append(points, p)
	case points[at].EbN0 > p.EbN0:
		return slices.Insert(points, at, p)
	case points[at].Refutes(p):
	case p.Refutes(points[at]), p.High*points[at].Low < points[at].High*p.Low:
		points[at] = p
	}
	return points
}

// RareJob is the points of a simulation of rare events, planned for a cluster.
// Each point is a shard, since its repeats depend on those before them.
type RareJob struct {
	Seed   uint64      `json:"seed"`
	Points []RarePoint `json:"points"`
}

// RarePoint is one shard of a RareJob.
type RarePoint struct {
	Record   metrics.Record `json:"design"`
	Settings sim.Settings   `json:"settings"`
	EbN0     float64        `json:"ebn0_db"`
	Limit    sim.Limit      `json:"limit"`
	// Before is what the seed had when the plan was made.
	Before rareState `json:"before"`
}

// rareState is the work of one seed at one point: a count, or an estimate.
type rareState struct {
	Count    sim.Count `json:"count"`
	Estimate string    `json:"estimate,omitempty"`
}

// Add plans points of r on top of the stored work.
func (job *RareJob) Add(s *sim.Simulator, store *db.DB, r metrics.Record, ebn0 []float64, limit sim.Limit) error {
	if err := s.CheckRare(); err != nil {
		return err
	}
	counts, estimates, err := restore(s, store, r)
	for _, at := range ebn0 {
		at = s.Point(at).EbN0
		job.Points = append(job.Points, RarePoint{r, s.Settings(), at, limit, rareState{counts[at], estimates[at]}})
	}
	return err
}

// Shards returns the number of shards.
func (job *RareJob) Shards() int { return len(job.Points) }

// states returns those of a task's points.
func (job *RareJob) states(task Task) (states []rareState, err error) {
	if task.End > len(job.Points) {
		return nil, bad.Inputf("the plan is damaged: it has no shard %d", task.End-1)
	}
	for _, p := range job.Points[task.First:task.End] {
		states = append(states, p.Before)
	}
	if task.State != nil && (json.Unmarshal(task.State, &states) != nil || len(states) != task.End-task.First) {
		return nil, bad.Inputf("a task's result does not fit its plan")
	}
	return states, nil
}

// Run does what remains of a task, and offers each new state.
func (job *RareJob) Run(ctx context.Context, workers int, task Task, offer func(state []byte)) error {
	states, err := job.states(task)
	if err != nil {
		return err
	}
	report := func() error {
		data, err := json.Marshal(states)
		offer(data)
		return err
	}
	for i, p := range job.Points[task.First:task.End] {
		if err := checkRevision(p.Record, p.Settings); err != nil {
			return err
		}
		s, err := sim.New(p.Record.Design, p.Settings)
		if err != nil {
			return err
		}
		s.Seed, s.Workers = job.Seed, workers
		s.Restore(p.EbN0, job.Seed, states[i].Count)
		if states[i].Estimate != "" {
			if err := s.RestoreRare(p.EbN0, states[i].Estimate); err != nil {
				return err
			}
		}
		s.Progress = func(u sim.Update) error {
			states[i] = rareState{u.Own, u.State}
			return report()
		}
		if _, err := s.Rare(ctx, p.EbN0, p.Limit); err != nil {
			return err
		}
	}
	return report()
}

// Collect stores what the tasks have found, done or not. Doing so again changes
// nothing. The key is that of the plan, since the decoder may have been revised.
func (job *RareJob) Collect(store *db.DB, tasks []Task) (curves []Collected, err error) {
	for _, task := range tasks {
		states, err := job.states(task)
		if err != nil {
			return nil, err
		}
		for i, p := range job.Points[task.First:task.End] {
			id, last := p.Record.Design.ID(), len(curves)-1
			if last < 0 || curves[last].Design != id || curves[last].Settings != p.Settings {
				curve := sim.Curve{Design: id, Name: p.Record.Name, Settings: p.Settings, Points: []sim.Point{}}
				last, curves = last+1, append(curves, Collected{Curve: curve})
			}
			point, err := p.store(store, job.Seed, states[i])
			if err != nil {
				return nil, err
			}
			if point.Frames > 0 || point.Estimated() {
				curves[last].Points = With(curves[last].Points, point)
			}
		}
	}
	return curves, nil
}

// store stores a point's state, and returns what it shows.
func (p RarePoint) store(store *db.DB, seed uint64, state rareState) (sim.Point, error) {
	key, err := json.Marshal(p.Settings)
	if err != nil {
		return sim.Point{}, err
	}
	if state.Estimate != "" {
		point, err := sim.RarePoint(p.EbN0, state.Estimate)
		if err != nil {
			return sim.Point{}, err
		}
		if point.Floor.Repeats == 0 {
			return sim.Point{}, bad.Inputf("the job's estimates are of another version of the estimator, " +
				"which this release cannot use; run simulate --rare again")
		}
		return point, putEstimate(store, p.Record, key, seed, sim.Update{Point: point, State: state.Estimate})
	}
	if state.Count.Frames > 0 {
		stream := db.Point{Settings: key, EbN0: p.EbN0, EsN0: esn0Of(p.Record, p.Settings, p.EbN0), Seed: seed}
		if err := put(store, p.Record, stream, state.Count); err != nil {
			return sim.Point{}, err
		}
	}
	counted, err := countedCurves(store, p.Record)
	for _, point := range pointsUnder(counted, p.Settings) {
		if point.EbN0 == p.EbN0 {
			return point, err
		}
	}
	return sim.Point{}, err
}
