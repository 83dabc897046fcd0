package cluster

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const collectName = "-collect" // follows the job's name

// ErrNoSlurm says that Slurm's commands are not installed.
var ErrNoSlurm = errors.New("there is no Slurm here")

// Queue is what Slurm holds of a job that runs or still may, as its states:
// PENDING, RUNNING and so on.
type Queue struct {
	Tasks   map[int]string `json:"tasks"`
	Collect string         `json:"collect,omitempty"`
	// arrays and collects are the ids of those jobs.
	arrays, collects []string
	// cluster has the tasks, if squeue named one.
	cluster string
}

// ended holds the states in which a job does no more work, though squeue may
// list it. Should a completing task be requeued, its twin does no harm.
var ended = strings.Fields(`BOOT_FAIL CANCELLED COMPLETED COMPLETING DEADLINE FAILED NODE_FAIL
	OUT_OF_MEMORY PREEMPTED REVOKED STAGE_OUT TIMEOUT`)

// queueFormat gives the lines of queueLine: job, task, state and name.
const queueFormat = "%F %K %T %j"

var queueLine = regexp.MustCompile(`^(\d+) +(\S+) +([A-Z_]+) +(\S+)$`)

// Queue asks Slurm about the job. It needs no accounting database.
func (j *Job) Queue(ctx context.Context) (Queue, error) { return j.queueOn(ctx, j.clusters()) }

func (j *Job) queueOn(ctx context.Context, clusters string) (Queue, error) {
	// Without --all, jobs in hidden partitions would seem to have ended.
	command := []string{"squeue", "--me", "--all", "--noheader", "--array",
		"--name=" + j.Name + "," + j.Name + collectName, "--format=" + queueFormat}
	output, err := j.slurm(ctx, append(command, on(clusters)...)...)
	return parseQueue(output), err
}

func parseQueue(output string) Queue {
	q := Queue{Tasks: map[int]string{}}
	var cluster string
	for line := range strings.Lines(output) {
		line = strings.TrimSpace(line)
		if name, ok := strings.CutPrefix(line, "CLUSTER: "); ok {
			cluster = name
		}
		fields := queueLine.FindStringSubmatch(line)
		if fields == nil || slices.Contains(ended, fields[3]) {
			continue
		}
		id, state := fields[1], fields[3]
		if strings.HasSuffix(fields[4], collectName) {
			q.Collect, q.collects = state, append(q.collects, id)
			continue
		}
		task, err := strconv.Atoi(fields[2])
		if err != nil {
			continue
		}
		q.Tasks[task], q.cluster = state, cluster
		if !slices.Contains(q.arrays, id) {
			q.arrays = append(q.arrays, id)
		}
	}
	return q
}

// Cancel ends the job. Slurm sends running tasks SIGTERM, on which they save.
func (j *Job) Cancel(ctx context.Context) error {
	// The collection goes first, or the end of the tasks would start it.
	for _, name := range []string{j.Name + collectName, j.Name} {
		command := append([]string{"scancel", "--me", "--name=" + name}, on(j.clusters())...)
		if _, err := j.slurm(ctx, command...); err != nil {
			return err
		}
	}
	return nil
}

// clusters returns where to look for the job: where sbatch last put it, else
// where the user's options send it. Nothing stands for the local cluster.
func (j *Job) clusters() string { return cmp.Or(j.lastCluster(), j.userOptions().clusters) }

// on returns the option that sends one of Slurm's commands to other clusters.
func on(clusters string) []string {
	if clusters == "" {
		return nil
	}
	return []string{"--clusters=" + clusters}
}

// misleading matches the user's settings that would hide jobs from squeue and
// scancel, or make an array of the collection.
var misleading = regexp.MustCompile(`^(SQUEUE_|SCANCEL_|SBATCH_ARRAY_INX=)`)

// slurm runs one of Slurm's commands in the job's folder, and returns its output.
func (j *Job) slurm(ctx context.Context, command ...string) (string, error) {
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = j.Dir, &stderr
	cmd.Env = slices.DeleteFunc(cmd.Environ(), misleading.MatchString)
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
