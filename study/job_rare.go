package study

import (
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/points"
)

// rareWork is the points of a simulation of rare events.
type rareWork struct{ points.RareJob }

func (s *Study) planRare(trials []trial, store *db.DB) (Job, error) {
	w := &rareWork{points.RareJob{Seed: s.options.Seed}}
	for _, t := range trials {
		t.Seed = w.Seed
		if err := w.Add(t.Simulator, store, t.record, t.ebn0, t.limit); err != nil {
			return Job{}, err
		}
	}
	return newJob(kindRare, w, w.Shards())
}

func (w *rareWork) run(ctx context.Context, s *Study, t Task, offer func([]byte)) error {
	return w.Run(ctx, s.options.Workers, points.Task(t), offer)
}

func (w *rareWork) collect(_ context.Context, s *Study, tasks []Task) (Outcome, error) {
	store, err := s.Writer()
	if err != nil {
		return Outcome{}, err
	}
	collected, err := w.Collect(store, pointTasks(tasks))
	curves := make([]Curve, len(collected))
	for i, c := range collected {
		at := slices.IndexFunc(w.Points, func(p points.RarePoint) bool { return p.Record.Design.ID() == c.Design })
		curves[i] = Curve{Curve: c.Curve, Record: w.Points[at].Record}
	}
	return Outcome{Curves: curves}, err
}
