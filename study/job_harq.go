package study

import (
	"context"
	"errors"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/harq"
	"github.com/arpsearch/arpsearch/metrics"
)

// harqWork is an experiment on hybrid ARQ.
type harqWork struct{ harq.Experiment }

// PlanHARQ returns an experiment as a job. It needs o.EsN0.
func (s *Study) PlanHARQ(records []metrics.Record, o HARQOptions) (Job, error) {
	if o.EsN0 == nil {
		return Job{}, bad.Inputf("--slurm needs the points, as --esn0")
	}
	e, err := s.experiment(records, o)
	if err != nil {
		return Job{}, err
	}
	if _, err := e.Start(); err != nil {
		return Job{}, err
	}
	return newJob(kindHARQ, &harqWork{e}, e.Shards())
}

func (w *harqWork) resume(s *Study, states ...[]byte) (*harq.Run, error) {
	run, err := w.Start()
	if err != nil {
		return nil, err
	}
	run.Workers = s.options.Workers
	return run, run.Resume(states...)
}

func (w *harqWork) run(ctx context.Context, s *Study, t Task, offer func([]byte)) error {
	run, err := w.resume(s, t.State)
	if err != nil {
		return err
	}
	run.Offer = offer
	return run.Task(ctx, t.First, t.End)
}

func (w *harqWork) collect(ctx context.Context, s *Study, tasks []Task) (Outcome, error) {
	run, err := w.resume(s, statesOf(tasks)...)
	if err != nil {
		return Outcome{}, err
	}
	// What the tasks have not counted is not run here: the curves end at the first gap.
	ended, stop := context.WithCancel(ctx)
	stop()
	if err := run.Measure(ended); err != nil && !errors.Is(err, context.Canceled) {
		return Outcome{}, err
	}
	return Outcome{HARQ: run.Curves}, nil
}
