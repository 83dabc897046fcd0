//go:build unix

package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cluster"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/root"
	"github.com/arpsearch/arpsearch/internal/tooltest"
)

// slurmJob is a submitted job of a test.
type slurmJob struct {
	t        testing.TB
	dir      string
	array    string
	database string
}

// submitted runs the program itself, since a job is given a copy of it.
func submitted(t testing.TB, command string, tasks int) slurmJob {
	folder := t.TempDir()
	j := slurmJob{t: t, dir: filepath.Join(folder, "a job"), database: filepath.Join(folder, "arpsearch.db")}
	var answer struct{ Submitted cluster.Submission }
	args := append(strings.Fields(command), "--json", "--slurm", strconv.Itoa(tasks), "--slurm-dir", j.dir, "--db", j.database, "--sbatch", "--partition=all --time=10")
	check(t, json.Unmarshal([]byte(tooltest.Run(t, folder, "arpsearch", args...)), &answer))
	j.array = answer.Submitted.Array
	return j
}

func (j slurmJob) log(name string) string {
	text, _ := os.ReadFile(filepath.Join(j.dir, "logs", name+".log"))
	return string(text)
}

func (j slurmJob) awaitStart() {
	eventually(j.t, "task 0 starts", 5*time.Millisecond, func() bool { return strings.Contains(j.log("task-0"), "starts") })
}

func (j slurmJob) awaitEnd() {
	eventually(j.t, "the queue is empty", 200*time.Millisecond, func() bool { return tooltest.Run(j.t, "", "squeue", "--noheader") == "" })
}

// requeue kills task 0 as it runs, and has it run again.
func (j slurmJob) requeue() {
	j.awaitStart()
	task := j.array + "_0"
	tooltest.Run(j.t, "", "scontrol", "requeue", task)
	// Slurm holds it for two minutes, and revokes a start within the same second.
	eventually(j.t, "it is pending", 200*time.Millisecond, func() bool {
		return tooltest.Run(j.t, "", "squeue", "--noheader", "--format=%T", "--jobs="+task) == "PENDING\n"
	})
	time.Sleep(2 * time.Second)
	tooltest.Run(j.t, "", "scontrol", "update", "JobId="+task, "StartTime=now")
}

// BenchmarkSlurmOverhead times tasks of next to no work on the two cores.
func BenchmarkSlurmOverhead(b *testing.B) {
	startSlurm(b)
	const tasks = 40
	for b.Loop() {
		submitted(b, "simulate lte:40 --ebn0 9 --frames 1e5", tasks).awaitEnd()
	}
	b.ReportMetric(2*b.Elapsed().Seconds()/tasks/float64(b.N), "core-s/task")
}

func TestSlurm(t *testing.T) {
	startSlurm(t)
	const simulation = "simulate r1-167413:6:1504:4/5 --ebn0 2.6,3.4 --frames 400000 --errors 50 --seed 7"
	for name, command := range map[string]string{
		"search":   "search --k 96 --rate 2/3 --budget 9 --seed 7",
		"simulate": simulation,
		"proof":    "eval r1-167413:6:1504:4/5 --exact --save",
	} {
		t.Run(name, func(t *testing.T) {
			job := submitted(t, command, 3)
			job.requeue()
			job.awaitEnd()
			if log := job.log("task-0"); !strings.Contains(log, "arpsearch: interrupted") || strings.Count(log, "on 1 workers") != 2 {
				t.Errorf("task 0 was not killed and run again on its one core:\n%s", log)
			}
			local := filepath.Join(t.TempDir(), "local.db")
			want := output(t, command+" --json --db", local)
			// The dependent job has filled the database by itself.
			const contents = "list --no-catalogue --limit 0 --json --db"
			if got, want := output(t, contents, job.database), output(t, contents, local); essence(got) != essence(want) {
				t.Errorf("stored:\n%s\nlocally:\n%s\n%s", got, want, job.log("collect"))
			}
			if got := output(t, "cluster collect --json", job.dir); essence(got) != essence(want) {
				t.Errorf("collected:\n%s\nlocal:\n%s", got, want)
			}
		})
	}
	t.Run("a site's options", func(t *testing.T) {
		t.Setenv("SQUEUE_PARTITION", "another")
		job := submitted(t, simulation+" --sbatch=--exclusive --sbatch=--quiet --sbatch=--array=0-9%1 --sbatch=--hold", 3)
		status := output(t, "cluster status", job.dir)
		if !strings.Contains(status, "results is pending") || strings.Contains(status, "not queued") {
			t.Errorf("status:\n%s", status)
		}
		if shown := tooltest.Run(t, "", "scontrol", "show", "job", job.array); !strings.Contains(shown, "Throttle=1") {
			t.Errorf("the throttle is lost:\n%s", shown)
		}
		tooltest.Run(t, "", "scontrol", "release", job.array)
		job.awaitStart()
		if log := job.log("task-0"); !strings.Contains(log, "on 2 workers") {
			t.Errorf("task 0 does not use its whole node:\n%s", log)
		}
		output(t, "cluster cancel", job.dir)
		check(t, os.Unsetenv("SQUEUE_PARTITION"))
		job.awaitEnd()
	})
	t.Run("cancel and resubmit", func(t *testing.T) {
		job := submitted(t, simulation, 3)
		job.awaitStart()
		// SIGUSR1 asks for a checkpoint, and the task goes on.
		eventually(t, "task 0 saves", 100*time.Millisecond, func() bool {
			exec.Command("scancel", "--batch", "--signal=USR1", job.array+"_0").Run()
			_, err := os.Stat(filepath.Join(job.dir, "results", "0.json"))
			return err == nil
		})
		if status := output(t, "cluster status", job.dir); !strings.Contains(status, "running") || !strings.Contains(status, "results is pending") {
			t.Errorf("status:\n%s", status)
		}
		output(t, "cluster cancel", job.dir)
		job.awaitEnd()
		if _, stderr, status := invoke(t.Context(), "cluster collect", job.dir); status != root.ExitFailed || !strings.Contains(stderr, "with shards") {
			t.Errorf("collecting a cancelled job: exit status %d\n%s", status, stderr)
		}
		output(t, "cluster collect --resubmit", job.dir)
		job.awaitEnd()
		if log := job.log("collect"); !strings.Contains(log, "Eb/N0") || strings.Contains(log, "unfinished") {
			t.Errorf("the collection says:\n%s", log)
		}
	})
}
