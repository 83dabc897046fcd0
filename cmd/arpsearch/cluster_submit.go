package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cluster"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// clusterWork is a command's work in numbered shards. It is kept in the plan as
// JSON, and holds everything that a task needs.
type clusterWork interface {
	// run is a cluster.Work.
	run(ctx context.Context, a *app, first, end int, state []byte, offer func([]byte)) error
	// collect stores and prints what the results show, done or not. Doing that
	// again must change nothing.
	collect(ctx context.Context, a *app, plan cluster.Plan, results []cluster.Result) error
}

// clusterKinds makes empty work by the name of its command.
var clusterKinds = map[string]func() clusterWork{
	"search":   func() clusterWork { return new(searchWork) },
	"harq":     func() clusterWork { return new(harqWork) },
	"simulate": func() clusterWork { return new(simulationWork) },
	"eval":     func() clusterWork { return new(proofWork) },
}

// slurmFlags send a command's work to a cluster.
type slurmFlags struct {
	cmd    *cobra.Command
	tasks  int
	dir    string
	sbatch []string
	dryRun bool
}

func newSlurmFlags(cmd *cobra.Command) *slurmFlags {
	f, flags := &slurmFlags{cmd: cmd}, cmd.Flags()
	flags.IntVar(&f.tasks, "slurm", 0, "submit the work to Slurm as `N` tasks; see 'arpsearch cluster --help'")
	flags.StringVar(&f.dir, "slurm-dir", "", "the job's `FOLDER`, which all nodes must see (default a new one here)")
	sbatchVar(cmd, &f.sbatch)
	flags.BoolVar(&f.dryRun, "dry-run", false, "with --slurm: write the job and print its script, but submit nothing")
	return f
}

func sbatchVar(cmd *cobra.Command, options *[]string) {
	cmd.Flags().Func("sbatch", "pass `OPTIONS` on to sbatch, such as '--partition=short --time=2:00:00'", func(text string) error {
		words, err := cluster.SplitOptions(text)
		*options = append(*options, words...)
		return err
	})
}

// wanted reports whether --slurm is given.
func (f *slurmFlags) wanted() (bool, error) {
	switch given := f.cmd.Flags().Changed("slurm"); {
	case !given && (f.dir != "" || f.sbatch != nil || f.dryRun):
		return false, bad.Inputf("--slurm-dir, --sbatch and --dry-run need --slurm N")
	case given && (f.tasks < 1 || f.tasks > cluster.MaxTasks):
		return false, bad.Inputf("--slurm is %d; it must be 1 to %d, and --sbatch=--cpus-per-task=C gives each task more cores", f.tasks, cluster.MaxTasks)
	}
	for _, name := range []string{"time", "plot", "format"} {
		if f.tasks > 0 && f.cmd.Flags().Changed(name) {
			f.cmd.PrintErrf("--%s has no effect under --slurm\n", name)
		}
	}
	return f.tasks > 0, nil
}

// submit writes a job for work of so many shards, and submits it.
func (a *app) submit(ctx context.Context, f *slurmFlags, work clusterWork, shards int) (err error) {
	plan := cluster.Plan{Kind: f.cmd.Name(), Shards: shards, Tasks: min(f.tasks, shards), Version: version(), Command: a.command, Sbatch: f.sbatch}
	if plan.Work, err = json.Marshal(work); err != nil {
		return err
	}
	if plan.Database, err = filepath.Abs(a.dbPath()); err != nil {
		return err
	}
	if !f.dryRun {
		// Better to learn now than in some days that it cannot be written.
		if _, err := a.writeDB(); err != nil {
			return err
		}
	}
	program, err := os.Executable()
	if err != nil {
		return err
	}
	job, err := cluster.Create(cmp.Or(f.dir, jobPrefix+plan.Kind+"-"+plan.ID()), plan, program)
	if err != nil {
		return err
	}
	if !f.dryRun {
		return a.queue(ctx, job)
	}
	a.status.Printf("%s holds %d shards in %d tasks; nothing was submitted", job.Dir, job.Shards, job.Tasks)
	all := cluster.Missing(make([]cluster.Result, job.Tasks))
	if a.json {
		return a.printJSON(struct {
			jobSummary
			Script string   `json:"script"`
			Sbatch []string `json:"sbatch"`
		}{summarise(job), cluster.TaskScript, job.ArrayCommand(all)})
	}
	fmt.Fprintf(a.stdout, "%s\n# It would be submitted from the job's folder by:\n#   %s\n#   %s\n", cluster.TaskScript,
		term.Plain(commandLine(job.ArrayCommand(all))), term.Plain(commandLine(job.CollectCommand("JOB"))))
	return nil
}

// jobSummary opens the JSON about a job.
type jobSummary struct {
	Dir     string `json:"dir"`
	Kind    string `json:"kind"`
	Command string `json:"command"`
	Shards  int    `json:"shards"`
	Tasks   int    `json:"tasks"`
}

func summarise(job *cluster.Job) jobSummary {
	return jobSummary{job.Dir, job.Kind, job.Command, job.Shards, job.Tasks}
}

// queue submits the tasks that a job still needs.
func (a *app) queue(ctx context.Context, job *cluster.Job) error {
	dir := commandLine([]string{job.Dir})
	s, err := job.Submit(ctx)
	switch {
	case errors.Is(err, cluster.ErrNoSlurm):
		return fmt.Errorf("%w; the job is written, so run %s/task.sh N for N = 0 to %d by other means, and then 'arpsearch cluster collect %[2]s'", err, dir, job.Tasks-1)
	case err != nil:
		return err
	case a.json:
		return a.printJSON(struct {
			jobSummary
			Submitted cluster.Submission `json:"submitted"`
		}{summarise(job), s})
	case len(s.Tasks) == 0:
		fmt.Fprintf(a.stdout, "Every task is done or in the queue.\n")
	default:
		if s.Cluster != "" {
			s.Array += " on " + term.Plain(s.Cluster)
		}
		fmt.Fprintf(a.stdout, "Submitted tasks %s as job %s; job %s will collect them.\n",
			cluster.Ranges(s.Tasks), s.Array, s.Collect)
	}
	fmt.Fprintf(a.stdout, "Follow it with: arpsearch cluster status %s\n", dir)
	return nil
}
