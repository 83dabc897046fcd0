// Package cluster is the command arpsearch cluster.
package cluster

import (
	"context"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cluster"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/submit"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/study"
)

type options struct {
	*app.App
	resubmit bool
	sbatch   []string
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	o := &options{App: a}
	cmd := &cobra.Command{
		Use:   "cluster",
		Short: "Follow work that was sent to Slurm",
		Long: `With --slurm N, search, simulate, harq and eval --exact write their work into a job's folder as
numbered shards, and submit N tasks and a last job that collects their results into the database.
The outcome is that of one local run with the same seed and budget.

FOLDER may be left out when the working folder holds just one job.`,
		Example: `  arpsearch eval r1-167413:6:1504:2/3 --exact --slurm 200 --sbatch=--partition=short
  arpsearch cluster status
  arpsearch cluster collect --resubmit`,
		GroupID: app.GroupKeep,
	}
	onJob := func(use, short, example string, body func(context.Context, *cluster.Job) error) *cobra.Command {
		sub := &cobra.Command{Use: use + " [FOLDER]", Short: short, Example: example,
			Args: cobra.MaximumNArgs(1), RunE: func(cmd *cobra.Command, args []string) error {
				job, err := findJob(args)
				if err != nil {
					return err
				}
				return body(cmd.Context(), job)
			}}
		cmd.AddCommand(sub)
		return sub
	}
	onJob("status", "Show which tasks are done, queued or missing", "  arpsearch cluster status job", o.showStatus)
	onJob("cancel", "End a job; its tasks save their work",
		"  arpsearch cluster cancel job", func(ctx context.Context, job *cluster.Job) error {
			if !job.Submitted() {
				return bad.Inputf("%s was never submitted to Slurm from here, so there is nothing to cancel", job.Dir)
			}
			if err := job.Cancel(ctx); err != nil {
				return err
			}
			o.Status.Printf("cancelled; 'arpsearch cluster collect' stores what was done, and with --resubmit goes on")
			return o.showStatus(ctx, job)
		})

	collect := onJob("collect", "Store a job's results, and name the shards that are missing",
		"  arpsearch cluster collect job\n  arpsearch cluster collect job --resubmit --sbatch=--time=8:00:00",
		func(ctx context.Context, job *cluster.Job) error {
			job.Sbatch = append(job.Sbatch, o.sbatch...)
			return o.collect(ctx, job)
		})
	collect.Flags().BoolVar(&o.resubmit, "resubmit", false,
		"submit the unfinished tasks again; they continue from their checkpoints")
	submit.SbatchVar(collect, &o.sbatch)
	option.Group(collect, option.Cluster, "resubmit sbatch")
	cmd.AddCommand(&cobra.Command{
		Use:   "task FOLDER NUMBER",
		Short: "Run one task of a job, under any scheduler or none",
		Long: `Run a task, numbered from 0, or continue it. It saves its state each minute and on SIGUSR1; on
SIGTERM it saves and exits with status 130. It uses --workers threads, else $SLURM_CPUS_PER_TASK.`,
		Example: "  arpsearch cluster task job 0",
		Args:    cobra.ExactArgs(2),
		RunE:    func(cmd *cobra.Command, args []string) error { return o.task(cmd.Context(), args[0], args[1]) },
	})
	return cmd
}

func findJob(args []string) (*cluster.Job, error) {
	if len(args) == 1 {
		return cluster.Open(args[0])
	}
	plans, _ := filepath.Glob(submit.JobPrefix + "*/plan.json")
	if len(plans) != 1 {
		return nil, bad.Inputf("name the job's folder; there are %d called %s* here", len(plans), submit.JobPrefix)
	}
	return cluster.Open(filepath.Dir(plans[0]))
}

func workOf(job *cluster.Job) (study.Job, error) {
	work := study.Job{Kind: job.Kind, Work: job.Work, Shards: job.Shards}
	switch err := work.Validate(); {
	case errors.Is(err, study.ErrKind):
		return work, bad.Inputf("this release knows no job of kind %q; use the arpsearch in %s", job.Kind, job.Dir)
	case err != nil:
		return work, bad.Inputf("the plan in %s is damaged: %w", job.Dir, err)
	}
	return work, nil
}

func (o *options) task(ctx context.Context, dir, number string) error {
	requests := saveRequests()
	task, err := strconv.Atoi(number)
	if err != nil {
		return bad.Inputf("the task is %q, which is not a whole number", number)
	}
	job, err := cluster.Open(dir)
	if err != nil {
		return err
	}
	if job.Version != o.Version {
		return bad.Inputf("the plan is of version %s, and this is %s; use the arpsearch in %s",
			job.Version, o.Version, dir)
	}
	work, err := workOf(job)
	if err != nil {
		return err
	}
	err = job.Run(ctx, task, func(ctx context.Context, first, end int, state []byte, offer func([]byte)) error {
		verb := "starts"
		if state != nil {
			verb = "continues"
		}
		o.Status.Printf("task %d %s: shards %d to %d on %d workers", task, verb, first, end-1, o.Workers)
		return o.Study().Run(ctx, work, study.Task{First: first, End: end, State: state}, offer)
	}, requests)
	if err != nil {
		return err
	}
	o.Status.Printf("task %d is done", task)
	if !o.JSON {
		return nil
	}
	return o.PrintJSON(job.Result(task))
}

// taskResults reads a job's results, and warns of those that cannot be used.
func (o *options) taskResults(job *cluster.Job) []cluster.Result {
	results := job.Results()
	for _, r := range results {
		if r.Fault != nil {
			o.Status.Printf("warning: %v", r.Fault)
		}
	}
	return results
}

func (o *options) showStatus(ctx context.Context, job *cluster.Job) error {
	queue, absent := cluster.Queue{}, "unfinished"
	if job.Submitted() {
		var err error
		if queue, err = job.Queue(ctx); err == nil {
			absent = "not queued"
		} else {
			o.Status.Printf("warning: %v", err)
		}
	}
	results, states := o.taskResults(job), map[string][]int{}
	for task, r := range results {
		state := strings.ToLower(queue.Tasks[task])
		switch {
		case r.Done:
			state = "done"
		case state == "" && r.State != nil:
			state = absent + ", with a checkpoint"
		case state == "":
			state = absent
		}
		states[state] = append(states[state], task)
	}
	if o.JSON {
		return o.PrintJSON(struct {
			submit.Summary
			States  map[string][]int `json:"states"`
			Missing []int            `json:"missing"`
			Collect string           `json:"collect,omitempty"`
		}{submit.Summarise(job), states, cluster.Missing(results), strings.ToLower(queue.Collect)})
	}
	table := term.Table{Title: job.Command, Header: []string{"state", "count", "tasks", "shards"}}
	for _, state := range slices.Sorted(maps.Keys(states)) {
		table.Add(state, len(states[state]), cluster.Ranges(states[state]), job.ShardsOf(states[state]))
	}
	if queue.Collect != "" {
		table.Notes = []string{"The job that collects the results is " + strings.ToLower(queue.Collect) + "."}
	}
	return term.Write(o.Stdout, term.Text, table)
}
