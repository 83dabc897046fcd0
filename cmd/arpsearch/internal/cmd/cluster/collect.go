package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cluster"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/submit"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/search"
	"github.com/arpsearch/arpsearch/study"
)

func (o *options) collect(ctx context.Context, job *cluster.Job) error {
	work, err := workOf(job)
	if err != nil {
		return err
	}
	o.Command, o.DB = job.Command, cmp.Or(o.DB, job.Database)
	results := o.taskResults(job)
	tasks := make([]study.Task, len(results))
	for i, r := range results {
		first, end := job.Range(i)
		tasks[i] = study.Task{First: first, End: end, State: r.State}
	}
	outcome, err := o.Study().Collect(ctx, work, tasks)
	if err != nil {
		return err
	}
	missing := cluster.Missing(results)
	if err := o.print(job, outcome, len(missing) > 0); err != nil {
		return err
	}
	if len(missing) == 0 {
		return nil
	}
	news := fmt.Sprintf("%d of %d tasks are unfinished: tasks %s, with shards %s",
		len(missing), job.Tasks, cluster.Ranges(missing), job.ShardsOf(missing))
	if !o.resubmit {
		return fmt.Errorf("%s; wait for them, or add --resubmit", news)
	}
	s, err := job.Submit(ctx)
	if err == nil {
		o.Status.Printf("%s; %d were not in the queue and are submitted again", news, len(s.Tasks))
	}
	return err
}

// print writes an outcome as the command that planned the job would.
func (o *options) print(job *cluster.Job, outcome study.Outcome, unfinished bool) error {
	switch {
	case outcome.Proof != nil:
		return show.Evaluation(o.App, *outcome.Proof)
	case outcome.HARQ != nil:
		var output submit.HARQOutput
		if err := json.Unmarshal(job.Work, &output); err != nil {
			return bad.Inputf("the plan in %s is damaged: %w", job.Dir, err)
		}
		return show.HARQ(o.App, outcome.HARQ, term.Text, output.Energy)
	case outcome.Search == nil:
		return show.Curves(o.App, outcome.Curves, term.Text)
	case len(outcome.Search.Designs) > 0:
		return show.Search(o.App, *outcome.Search, term.Text)
	case unfinished:
		return show.Records(o.App, nil, term.Text)
	}
	return search.ErrNothingFound
}
