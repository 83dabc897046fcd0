package study

import (
	"context"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/points"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

// simulationWork is the points of a simulation.
type simulationWork struct{ points.Job }

// PlanSimulation returns a job that adds to the stored frames of the given points.
// It refuses NoStore, and ignores Limit.Time.
func (s *Study) PlanSimulation(records []metrics.Record, o SimOptions) (Job, error) {
	o.Limit.Time = 0
	trials, err := o.trials(records)
	if err != nil {
		return Job{}, err
	}
	if o.EbN0 == nil && o.EsN0 == nil || o.NoStore {
		return Job{}, bad.Inputf("--slurm needs the points, as --ebn0 or --esn0, and stores its results, " +
			"so --no-store does not go with it")
	}
	store, err := s.Reader()
	if err != nil {
		return Job{}, err
	}
	if o.Rare {
		return s.planRare(trials, store)
	}
	w := &simulationWork{points.Job{Seed: s.options.Seed}}
	for _, t := range trials {
		t.Seed = w.Seed
		if err := w.Add(t.Simulator, store, t.record, t.ebn0, t.limit, o.Resume); err != nil {
			return Job{}, err
		}
	}
	return newJob(kindSimulation, w, w.Shards())
}

func (w *simulationWork) run(ctx context.Context, s *Study, t Task, offer func([]byte)) error {
	return w.Run(ctx, s.options.Workers, points.Task(t), offer)
}

func (w *simulationWork) collect(ctx context.Context, s *Study, tasks []Task) (Outcome, error) {
	store, err := s.Writer()
	if err != nil {
		return Outcome{}, err
	}
	collected, err := w.Collect(ctx, store, pointTasks(tasks), s.storingSimulator)
	curves := make([]Curve, len(collected))
	for i, c := range collected {
		curves[i] = Curve{c.Curve, w.Curves[i].Record, c.Earlier}
	}
	return Outcome{Curves: curves}, err
}

func pointTasks(tasks []Task) []points.Task {
	shares := make([]points.Task, len(tasks))
	for i, t := range tasks {
		shares[i] = points.Task(t)
	}
	return shares
}

func (s *Study) storingSimulator(r metrics.Record, settings sim.Settings) (*sim.Simulator, error) {
	simulator, err := sim.New(r.Design, settings)
	if err != nil {
		return nil, err
	}
	return simulator, s.begin(trial{Simulator: simulator, record: r}, false)
}
