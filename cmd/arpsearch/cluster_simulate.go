package main

import (
	"context"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cluster"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/points"
)

// simulationWork is a simulation on a cluster.
type simulationWork struct{ points.Job }

// submit plans the trials' points on top of the stored frames.
func (c *simulateCommand) submit(ctx context.Context, f *slurmFlags, trials []trial) error {
	if c.ebn0 == nil && c.esn0 == nil || c.noStore {
		return bad.Inputf("--slurm needs the points, as --ebn0 or --esn0, and stores its results, so --no-store does not go with it")
	}
	store, err := c.readDB()
	if err != nil {
		return err
	}
	work := &simulationWork{points.Job{Seed: c.seed}}
	for _, t := range trials {
		ebn0, err := c.points(t)
		if err != nil {
			return err
		}
		if err := work.Add(t.Simulator, store, t.record, ebn0, t.limit, c.resume); err != nil {
			return err
		}
	}
	return c.app.submit(ctx, f, work, work.Shards())
}

func (w *simulationWork) run(ctx context.Context, a *app, first, end int, state []byte, offer func([]byte)) error {
	return w.Run(ctx, a.workers, points.Task{First: first, End: end, State: state}, offer)
}

func (w *simulationWork) collect(ctx context.Context, a *app, plan cluster.Plan, results []cluster.Result) error {
	tasks := make([]points.Task, len(results))
	for i, r := range results {
		tasks[i].First, tasks[i].End = plan.Range(i)
		tasks[i].State = r.State
	}
	collected, err := w.Collect(ctx, tasks, a.simulator)
	if err != nil {
		return err
	}
	curves := make([]measuredCurve, len(collected))
	for i, c := range collected {
		curves[i] = measuredCurve{c.Curve, w.Curves[i].Record.Design, c.Earlier}
	}
	return a.printCurves(curves, term.Text)
}
