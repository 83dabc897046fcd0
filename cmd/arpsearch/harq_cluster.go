package main

import (
	"context"
	"errors"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cluster"
	"github.com/arpsearch/arpsearch/internal/harq"
)

// harqWork is an experiment on a cluster.
type harqWork struct {
	harq.Experiment
	Energy bool `json:"energy"`
}

func (w *harqWork) resume(a *app, states ...[]byte) (*harq.Run, error) {
	run, err := w.Start()
	if err != nil {
		return nil, err
	}
	run.Workers = a.workers
	return run, run.Resume(states...)
}

func (w *harqWork) run(ctx context.Context, a *app, first, end int, state []byte, offer func([]byte)) error {
	run, err := w.resume(a, state)
	if err != nil {
		return err
	}
	run.Offer = offer
	return run.Task(ctx, first, end)
}

func (w *harqWork) collect(ctx context.Context, a *app, _ cluster.Plan, results []cluster.Result) error {
	states := make([][]byte, len(results))
	for task, r := range results {
		states[task] = r.State
	}
	run, err := w.resume(a, states...)
	if err != nil {
		return err
	}
	// What the tasks have not counted is not run here: the curves end at the first gap.
	ended, stop := context.WithCancel(ctx)
	stop()
	if err := run.Measure(ended); err != nil && !errors.Is(err, context.Canceled) {
		return err
	}
	printer := harqCommand{simulation: simulation{app: a, bler: w.BLER}, energy: w.Energy}
	return printer.print(run.Curves)
}
