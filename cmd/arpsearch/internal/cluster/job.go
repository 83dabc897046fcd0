// Package cluster runs numbered shards of work as the tasks of a Slurm job
// array, or of any other scheduler. A job is a folder that all nodes can see:
//
//	plan.json        the work and its division into tasks; never changed by them
//	arpsearch        a copy of the program, so that a rebuild cannot alter a run
//	task.sh          runs the task of its argument, or of $SLURM_ARRAY_TASK_ID
//	collect.sh       stores the results in the database
//	results/N.json   the state of task N, written only by it and by rename
//	logs/            what the tasks printed
//	submitted        marks a job that Slurm has seen, and names its cluster
//
// Tasks share nothing else, and never open a database.
package cluster

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/safefile"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// MaxTasks is the size of the largest job array that Slurm takes by default.
const MaxTasks = 1001

const format = 1

// Plan is what a job is to do.
type Plan struct {
	// Kind says how to read Work.
	Kind string          `json:"kind"`
	Work json.RawMessage `json:"work"`
	// Shards are dealt to Tasks in ranges of nearly equal length.
	Shards int `json:"shards"`
	Tasks  int `json:"tasks"`
	// Version is that of the program, whose shards another might cut otherwise.
	Version string `json:"version"`
	// Command made the plan, and Database is where its results go.
	Command  string `json:"command"`
	Database string `json:"database"`
	// Sbatch holds the user's options for sbatch.
	Sbatch []string `json:"sbatch,omitempty"`
}

// ID is a hash of all that decides the tasks' results.
func (p Plan) ID() string {
	work, err := json.Marshal(p.Work) // the same however it was indented
	if err != nil {
		return ""
	}
	return shortHash(fmt.Sprintf("%q %d %d %q %s", p.Kind, p.Shards, p.Tasks, p.Version, work))
}

func shortHash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%x", sum[:6])
}

// Range returns the shards first..end-1 of a task.
func (p Plan) Range(task int) (first, end int) {
	start := func(task int) int { return task*(p.Shards/p.Tasks) + min(task, p.Shards%p.Tasks) }
	return start(task), start(task + 1)
}

// Job is a plan in its folder.
type Job struct {
	Format int `json:"format"`
	// Name is how Slurm knows the job.
	Name string `json:"name"`
	Plan
	Dir string `json:"-"`
}

// Create writes a job into dir, with a copy of the program at the given path.
// A folder that holds the same plan is taken over, with its results.
func Create(dir string, plan Plan, program string) (*Job, error) {
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	j := &Job{format, "arpsearch-" + shortHash(absolute+plan.ID()), plan, dir}
	if old, err := Open(dir); err == nil && old.ID() == plan.ID() {
		j.Name = old.Name
	} else if !vacant(dir) {
		return nil, bad.Inputf("the folder %s holds other files or another job; choose an empty one", dir)
	}
	for _, folder := range folders {
		if err := os.MkdirAll(j.path(folder), 0o777); err != nil {
			return nil, err
		}
	}
	description, err := json.MarshalIndent(j, "", " ")
	if err != nil {
		return nil, err
	}
	binary, err := os.ReadFile(program)
	if err != nil {
		return nil, err
	}
	// The plan comes last, so that a folder that has one is whole.
	return j, safefile.WriteAll(
		safefile.File{Path: j.path("arpsearch"), Content: binary, Mode: 0o777},
		safefile.File{Path: j.path(taskFile), Content: []byte(TaskScript), Mode: 0o777},
		safefile.File{Path: j.path(collectFile), Content: []byte(collectScript), Mode: 0o777},
		safefile.File{Path: j.path("plan.json"), Content: append(description, '\n')})
}

var folders = []string{"results", "logs"}

// vacant reports whether dir holds no more than the empty folders that a Create
// leaves when it cannot write its files.
func vacant(dir string) bool {
	entries, _ := os.ReadDir(dir)
	return !slices.ContainsFunc(entries, func(entry fs.DirEntry) bool {
		inside, err := os.ReadDir(filepath.Join(dir, entry.Name()))
		return !slices.Contains(folders, entry.Name()) || err != nil || len(inside) > 0
	})
}

// Open reads the job in dir.
func Open(dir string) (*Job, error) {
	data, err := os.ReadFile(filepath.Join(dir, "plan.json"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, bad.Inputf("%s is not the folder of a job: it has no plan.json", dir)
	}
	if err != nil {
		return nil, err
	}
	j, err := parseJob(data)
	if err != nil {
		return nil, bad.Inputf("the plan in %s %w", dir, err)
	}
	j.Dir = dir
	return j, nil
}

func parseJob(data []byte) (*Job, error) {
	var j Job
	err := json.Unmarshal(data, &j)
	switch {
	case j.Format > format:
		return nil, errors.New("is of a newer release; use the arpsearch in that folder")
	case err != nil:
		return nil, fmt.Errorf("is damaged: %w", err)
	case j.Format < 1 || j.Name == "" || j.Work == nil || j.Tasks < 1 || j.Tasks > min(j.Shards, MaxTasks):
		return nil, errors.New("is damaged")
	}
	return &j, nil
}

func (j *Job) path(names ...string) string {
	return filepath.Join(append([]string{j.Dir}, names...)...)
}
