package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/safefile"
)

// submittedFile marks a job that Slurm is worth asking about. It holds the name
// of the cluster, if sbatch gave one.
const submittedFile = "submitted"

// Submitted reports whether Submit has ever been at work on the job.
func (j *Job) Submitted() bool {
	_, err := os.Stat(j.path(submittedFile))
	return err == nil
}

func (j *Job) lastCluster() string {
	name, _ := os.ReadFile(j.path(submittedFile))
	return strings.TrimSpace(string(name))
}

func (j *Job) markSubmitted(cluster string) error {
	return safefile.Write(j.path(submittedFile), []byte(cluster))
}

// ArrayCommand returns the command that first submits tasks from the job's folder.
func (j *Job) ArrayCommand(tasks []int) []string {
	return j.arrayCommand(j.userOptions().clusters, tasks)
}

// CollectCommand returns the command that has the results collected when the
// given job arrays have ended, well or not.
func (j *Job) CollectCommand(arrays ...string) []string {
	return j.collectCommand(j.userOptions().clusters, arrays)
}

// sbatchCommand puts our options after the user's, so that they hold.
func (j *Job) sbatchCommand(clusters, name string) []string {
	ours := []string{"--parsable", "--job-name=" + name}
	return slices.Concat([]string{"sbatch"}, j.userOptions().passed, on(clusters), ours)
}

func (j *Job) arrayCommand(clusters string, tasks []int) []string {
	return append(j.sbatchCommand(clusters, j.Name), "--array="+Ranges(tasks)+j.userOptions().throttle, taskFile)
}

func (j *Job) collectCommand(clusters string, arrays []string) []string {
	command := j.sbatchCommand(clusters, j.Name+collectName)
	if len(arrays) > 0 {
		command = append(command, "--dependency=afterany:"+strings.Join(arrays, ":"))
	}
	return append(command, collectFile)
}

// Submission is what Submit queued.
type Submission struct {
	Tasks []int `json:"tasks"`
	// Array and Collect are Slurm's job ids, and Cluster is where they hold.
	Array   string `json:"array_job,omitempty"`
	Collect string `json:"collect_job,omitempty"`
	Cluster string `json:"cluster,omitempty"`
}

// Submit queues the tasks that are neither done nor in the queue, if there are
// any, and a job that collects the results after all of them.
func (j *Job) Submit(ctx context.Context) (Submission, error) {
	// The queue comes first: a task that leaves it has written its result.
	queue, err := j.Queue(ctx)
	if err != nil {
		return Submission{}, err
	}
	queued := func(task int) bool { return queue.Tasks[task] != "" }
	s := Submission{Tasks: slices.DeleteFunc(Missing(j.Results()), queued)}
	if len(s.Tasks) == 0 {
		return s, nil
	}
	last := j.lastCluster()
	if err := j.markSubmitted(last); err != nil {
		return s, err
	}
	clusters := cmp.Or(j.userOptions().clusters, last)
	if len(queue.Tasks) > 0 {
		// A job can only wait for those of its own cluster.
		clusters = cmp.Or(last, queue.cluster)
	}
	if s.Array, s.Cluster, err = j.sbatch(ctx, j.arrayCommand(clusters, s.Tasks), clusters, queue); err != nil {
		return s, j.withArrayAdvice(ctx, clusters, err)
	}
	err = j.markSubmitted(s.Cluster)
	if err == nil {
		clusters = cmp.Or(s.Cluster, clusters)
		queue.arrays = append(queue.arrays, s.Array)
		s.Collect, _, err = j.sbatch(ctx, j.collectCommand(clusters, queue.arrays), clusters, queue)
	}
	if err != nil {
		return s, fmt.Errorf("the tasks are queued as job %s, but you must collect them yourself: %w", s.Array, err)
	}
	return s, nil
}

// jobID is sbatch's answer, "ID" or "ID;CLUSTER", or its plain one from a site's
// wrapper that drops --parsable.
var jobID = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?[ \r]*$`)

// sbatch submits a job and returns its id. If none is printed, it is the one
// that the queue has now and old lacks.
func (j *Job) sbatch(ctx context.Context, line []string, clusters string, old Queue) (id, cluster string, err error) {
	output, err := j.slurm(ctx, line...)
	if err != nil {
		return "", "", err
	}
	if answers := jobID.FindAllStringSubmatch(output, -1); answers != nil {
		last := answers[len(answers)-1] // a site's banner comes first
		return last[1], last[2], nil
	}
	now, err := j.queueOn(ctx, clusters)
	if err != nil {
		return "", "", err
	}
	for _, id := range slices.Concat(now.arrays, now.collects) {
		if !slices.Contains(old.arrays, id) && !slices.Contains(old.collects, id) {
			return id, now.cluster, nil
		}
	}
	return "", "", errors.New("sbatch printed no job id, and the queue shows no new job")
}

// arrayLimit finds the settings of a site that bound a job array.
var arrayLimit = regexp.MustCompile(`(?:MaxArraySize *= *|max_array_tasks=)(\d+)`)

// withArrayAdvice says what to do if err is Slurm's refusal of too large an array.
func (j *Job) withArrayAdvice(ctx context.Context, clusters string, err error) error {
	if !strings.Contains(err.Error(), "Invalid job array specification") {
		return err
	}
	const rest = "in a new folder; --sbatch=--cpus-per-task=C gives each task more cores"
	config, failure := j.slurm(ctx, slices.Concat([]string{"scontrol"}, on(clusters), []string{"show", "config"})...)
	if failure != nil {
		return fmt.Errorf("%w\nif the site's MaxArraySize is below %d, give a smaller --slurm, %s", err, j.Tasks, rest)
	}
	most := j.Tasks
	for _, match := range arrayLimit.FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(match[1])
		most = min(most, limit)
	}
	switch most {
	case j.Tasks:
		return err
	case 0:
		return fmt.Errorf("%w\nthis site allows no job arrays; run %s N for N = 0 to %d by other means",
			err, j.path(taskFile), j.Tasks-1)
	}
	return fmt.Errorf("%w\nthis site's job arrays hold %d tasks at most: give --slurm %[2]d, %s", err, most, rest)
}
