// Package submit sends the work of a command to Slurm.
package submit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cluster"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/study"
)

// JobPrefix opens the name of a job's folder, unless the user chose one.
const JobPrefix = "arpsearch-"

// Flags send a command's work to a cluster.
type Flags struct {
	cmd    *cobra.Command
	tasks  int
	dir    string
	sbatch []string
	DryRun bool
}

// AddFlags adds --slurm and its companions to cmd.
func AddFlags(cmd *cobra.Command) *Flags {
	f, flags := &Flags{cmd: cmd}, cmd.Flags()
	flags.IntVar(&f.tasks, "slurm", 0, "submit the work to Slurm as `N` tasks; see 'arpsearch cluster --help'")
	flags.StringVar(&f.dir, "slurm-dir", "", "the job's `FOLDER`, which all nodes must see (default a new one here)")
	SbatchVar(cmd, &f.sbatch)
	flags.BoolVar(&f.DryRun, "dry-run", false, "with --slurm: write the job and print its script, but submit nothing")
	option.Group(cmd, option.Cluster, "slurm slurm-dir sbatch dry-run")
	return f
}

// SbatchVar adds --sbatch.
func SbatchVar(cmd *cobra.Command, options *[]string) {
	cmd.Flags().Func("sbatch", "pass `OPTIONS` on to sbatch, such as '--partition=short --time=2:00:00'",
		func(text string) error {
			words, err := cluster.SplitOptions(text)
			*options = append(*options, words...)
			return err
		})
}

// Wanted reports whether --slurm is given.
func (f *Flags) Wanted() (bool, error) {
	switch given := f.cmd.Flags().Changed("slurm"); {
	case !given && (f.dir != "" || f.sbatch != nil || f.DryRun):
		return false, bad.Inputf("--slurm-dir, --sbatch and --dry-run need --slurm N")
	case given && (f.tasks < 1 || f.tasks > cluster.MaxTasks):
		return false, bad.Inputf("--slurm is %d; it must be 1 to %d, "+
			"and --sbatch=--cpus-per-task=C gives each task more cores", f.tasks, cluster.MaxTasks)
	}
	for _, name := range []string{"time", "plot", "format"} {
		if f.tasks > 0 && f.cmd.Flags().Changed(name) {
			f.cmd.PrintErrf("--%s has no effect under --slurm\n", name)
		}
	}
	return f.tasks > 0, nil
}

// Submit writes a job into its folder, and submits it.
func (f *Flags) Submit(ctx context.Context, a *app.App, work study.Job) (err error) {
	plan := cluster.Plan{
		Kind: work.Kind, Work: work.Work, Shards: work.Shards, Tasks: min(f.tasks, work.Shards),
		Version: a.Version, Command: a.Command, Sbatch: f.sbatch,
	}
	if plan.Database, err = filepath.Abs(a.DBPath()); err != nil {
		return err
	}
	if !f.DryRun {
		// Better to learn now than in some days that it cannot be written.
		if _, err := a.Study().Writer(); err != nil {
			return err
		}
	}
	program, err := os.Executable()
	if err != nil {
		return err
	}
	job, err := cluster.Create(cmp.Or(f.dir, JobPrefix+plan.Kind+"-"+plan.ID()), plan, program)
	if err != nil {
		return err
	}
	if !f.DryRun {
		return queue(ctx, a, job)
	}
	a.Status.Printf("%s holds %d shards in %d tasks; nothing was submitted", job.Dir, job.Shards, job.Tasks)
	all := cluster.Missing(make([]cluster.Result, job.Tasks))
	if a.JSON {
		return a.PrintJSON(struct {
			Summary
			Script string   `json:"script"`
			Sbatch []string `json:"sbatch"`
		}{Summarise(job), cluster.TaskScript, job.ArrayCommand(all)})
	}
	fmt.Fprintf(a.Stdout, "%s\n# It would be submitted from the job's folder by:\n#   %s\n#   %s\n", cluster.TaskScript,
		term.Plain(app.CommandLine(job.ArrayCommand(all))), term.Plain(app.CommandLine(job.CollectCommand("JOB"))))
	return nil
}

// Summary opens the JSON about a job.
type Summary struct {
	Dir     string `json:"dir"`
	Kind    string `json:"kind"`
	Command string `json:"command"`
	Shards  int    `json:"shards"`
	Tasks   int    `json:"tasks"`
}

// Summarise describes a job.
func Summarise(job *cluster.Job) Summary {
	return Summary{job.Dir, job.Kind, job.Command, job.Shards, job.Tasks}
}

// queue submits the tasks that a job still needs.
func queue(ctx context.Context, a *app.App, job *cluster.Job) error {
	dir := app.CommandLine([]string{job.Dir})
	s, err := job.Submit(ctx)
	switch {
	case errors.Is(err, cluster.ErrNoSlurm):
		return fmt.Errorf("%w; the job is written, so run %s/task.sh N for N = 0 to %d by other means, "+
			"and then 'arpsearch cluster collect %[2]s'", err, dir, job.Tasks-1)
	case err != nil:
		return err
	case a.JSON:
		return a.PrintJSON(struct {
			Summary
			Submitted cluster.Submission `json:"submitted"`
		}{Summarise(job), s})
	case len(s.Tasks) == 0:
		fmt.Fprintf(a.Stdout, "Every task is done or in the queue.\n")
	default:
		if s.Cluster != "" {
			s.Array += " on " + term.Plain(s.Cluster)
		}
		fmt.Fprintf(a.Stdout, "Submitted tasks %s as job %s; job %s will collect them.\n",
			cluster.Ranges(s.Tasks), s.Array, s.Collect)
	}
	fmt.Fprintf(a.Stdout, "Follow it with: arpsearch cluster status %s\n", dir)
	return nil
}

// HARQOutput is what the work of a job of harq holds besides, for printing it.
type HARQOutput struct {
	Energy bool `json:"energy"`
}
