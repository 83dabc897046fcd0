package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
)

const (
	taskFile    = "task.sh"
	collectFile = "collect.sh"
	// submittedFile marks a job that Slurm is worth asking about.
	submittedFile = "submitted"
	collectName   = "-collect" // follows the job's name
)

// TaskScript runs one task. Under Slurm it is a copy elsewhere, started in the
// job's folder. No user's text is ever put into a script.
const TaskScript = `#!/bin/sh
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --signal=B:USR1@60
#SBATCH --open-mode=append
#SBATCH --output=logs/task-%a.log
# One task of an arpsearch job. Without Slurm, run: task.sh NUMBER
if [ $# -gt 0 ]; then cd "$(dirname "$0")" || exit; fi
exec ./arpsearch cluster task . "${1:-$SLURM_ARRAY_TASK_ID}"
`

const collectScript = `#!/bin/sh
#SBATCH --cpus-per-task=1
#SBATCH --open-mode=append
#SBATCH --output=logs/collect.log
exec ./arpsearch cluster collect .
`

// ErrNoSlurm says that Slurm's commands are not installed.
var ErrNoSlurm = errors.New("there is no Slurm here")

// ArrayCommand returns the command that submits tasks from the job's folder.
// Our options follow the user's, so that they hold.
func (j *Job) ArrayCommand(tasks []int) []string {
	return slices.Concat([]string{"sbatch"}, j.Sbatch, []string{"--parsable", "--job-name=" + j.Name, "--array=" + Ranges(tasks), taskFile})
}

// CollectCommand returns the command that has the results collected when the
// given job arrays have ended, well or not.
func (j *Job) CollectCommand(arrays ...string) []string {
	command := slices.Concat([]string{"sbatch"}, j.Sbatch, []string{"--parsable", "--job-name=" + j.Name + collectName})
	if len(arrays) > 0 {
		command = append(command, "--dependency=afterany:"+strings.Join(arrays, ":"))
	}
	return append(command, collectFile)
}

// Submission is what Submit queued.
type Submission struct {
	Tasks []int `json:"tasks"`
	// Array and Collect are Slurm's job ids.
	Array   string `json:"array_job,omitempty"`
	Collect string `json:"collect_job,omitempty"`
}

// Submit queues the tasks that are neither done nor in the queue, if there are
// any, and a job that collects the results after all of them.
func (j *Job) Submit(ctx context.Context) (Submission, error) {
	// The queue comes first: a task that leaves it has written its result.
	queue, err := j.Queue(ctx)
	if err != nil {
		return Submission{}, err
	}
	s := Submission{Tasks: slices.DeleteFunc(Missing(j.Results()), func(task int) bool { return queue.Tasks[task] != "" })}
	if len(s.Tasks) == 0 {
		return s, nil
	}
	if err := replace(j.path(submittedFile), nil, 0o666); err != nil {
		return s, err
	}
	if s.Array, err = j.sbatch(ctx, j.ArrayCommand(s.Tasks)); err != nil {
		return s, err
	}
	if s.Collect, err = j.sbatch(ctx, j.CollectCommand(append(queue.arrays, s.Array)...)); err != nil {
		return s, fmt.Errorf("the tasks are queued as job %s, but you will have to collect them yourself: %w", s.Array, err)
	}
	return s, nil
}

// Submitted reports whether Submit has ever been at work on the job.
func (j *Job) Submitted() bool {
	_, err := os.Stat(j.path(submittedFile))
	return err == nil
}

func (j *Job) sbatch(ctx context.Context, command []string) (id string, err error) {
	output, err := j.slurm(ctx, command...)
	id, _, _ = strings.Cut(strings.TrimSpace(output), ";") // a cluster's name may follow
	return id, err
}

// Queue is what Slurm holds of a job, as its states: PENDING, RUNNING and so on.
type Queue struct {
	Tasks   map[int]string `json:"tasks"`
	Collect string         `json:"collect,omitempty"`
	arrays  []string
}

// Queue asks Slurm about the job. It needs no accounting database.
func (j *Job) Queue(ctx context.Context) (Queue, error) {
	output, err := j.slurm(ctx, "squeue", "--me", "--noheader", "--array", "--name="+j.Name+","+j.Name+collectName, "--format=%F %K %T")
	return parseQueue(output), err
}

func parseQueue(output string) Queue {
	q := Queue{Tasks: map[int]string{}}
	for line := range strings.Lines(output) {
		fields := strings.Fields(line)
		if len(fields) != 3 {
			continue
		}
		task, err := strconv.Atoi(fields[1])
		if err != nil {
			q.Collect = fields[2]
			continue
		}
		if q.Tasks[task] = fields[2]; !slices.Contains(q.arrays, fields[0]) {
			q.arrays = append(q.arrays, fields[0])
		}
	}
	return q
}

// Cancel ends the job. Slurm sends running tasks SIGTERM, on which they save.
func (j *Job) Cancel(ctx context.Context) error {
	// The collection goes first, or the end of the tasks would start it.
	for _, name := range []string{j.Name + collectName, j.Name} {
		if _, err := j.slurm(ctx, "scancel", "--me", "--name="+name); err != nil {
			return err
		}
	}
	return nil
}

func (j *Job) slurm(ctx context.Context, command ...string) (string, error) {
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = j.Dir, &stderr
	output, err := cmd.Output()
	switch {
	case err == nil:
		return string(output), nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%w: %s is not installed", ErrNoSlurm, command[0])
	}
	return "", fmt.Errorf("%s failed (%w): %s", command[0], err, bytes.TrimSpace(stderr.Bytes()))
}
