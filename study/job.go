package study

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
)

// A Job is work in numbered shards, for a cluster. One of the Plan methods makes it, [Study.Run] does any range of
// its shards on any machine, and [Study.Collect] stores the results. They are those of one local run.
type Job struct {
	// Kind says how to read Work, which holds all that a task needs. Both are opaque.
	Kind   string
	Work   json.RawMessage
	Shards int
}

// A Task is the shards First..End-1 of a job.
type Task struct {
	First, End int
	// State is the last that Run offered, or nil.
	State []byte
}

// Outcome is what the tasks of a job have found. The field of its kind is set.
type Outcome struct {
	Proof  *metrics.Record
	Search *Found
	Curves []Curve
	HARQ   []*HARQCurve
}

// work is a kind of job. Its JSON is the job's Work.
type work interface {
	run(ctx context.Context, s *Study, t Task, offer func(state []byte)) error
	collect(ctx context.Context, s *Study, tasks []Task) (Outcome, error)
}

// The kinds have the names of the commands that plan them, and stand so in the folders of jobs.
const (
	kindProof      = "eval"
	kindSearch     = "search"
	kindSimulation = "simulate"
	kindRare       = "simulate-rare"
	kindHARQ       = "harq"
)

// kinds makes empty work of each kind.
var kinds = map[string]func() work{
	kindProof:      func() work { return new(proofWork) },
	kindSearch:     func() work { return new(searchWork) },
	kindSimulation: func() work { return new(simulationWork) },
	kindRare:       func() work { return new(rareWork) },
	kindHARQ:       func() work { return new(harqWork) },
}

func newJob(kind string, w work, shards int) (Job, error) {
	data, err := json.Marshal(w)
	return Job{kind, data, shards}, err
}

// ErrKind says that a job is of a kind that this release does not know.
var ErrKind = errors.New("this release knows no job of that kind")

// Validate returns [ErrKind], or the reason why the job's Work cannot be read, or nil.
func (j Job) Validate() error {
	_, err := j.work()
	return err
}

func (j Job) work() (work, error) {
	empty, ok := kinds[j.Kind]
	if !ok {
		return nil, ErrKind
	}
	w := empty()
	return w, json.Unmarshal(j.Work, w)
}

// Run does what remains of a task, and never opens the database. It passes each new
// state to offer: now and then, and last before it returns, also when ctx has ended.
func (s *Study) Run(ctx context.Context, j Job, t Task, offer func(state []byte)) error {
	w, err := j.work()
	if err != nil {
		return err
	}
	if t.First < 0 || t.First > t.End || t.End > j.Shards {
		return bad.Inputf("the job has %d shards, so no task has shards %d to %d", j.Shards, t.First, t.End-1)
	}
	return w.run(ctx, s, t, offer)
}

// Collect stores and returns what the tasks show, done or not. They must cover the job's shards, in order.
// Collecting again changes nothing.
func (s *Study) Collect(ctx context.Context, j Job, tasks []Task) (Outcome, error) {
	w, err := j.work()
	if err != nil {
		return Outcome{}, err
	}
	if !cover(tasks, j.Shards) {
		return Outcome{}, bad.Inputf("the tasks must cover the job's %d shards, each once and in order", j.Shards)
	}
	return w.collect(ctx, s, tasks)
}

// cover reports whether tasks follow each other from the first shard to the last.
// Otherwise a simulation would count frames twice, or store them under the wrong numbers.
func cover(tasks []Task, shards int) bool {
	next := 0
	for _, t := range tasks {
		if t.First != next || t.End < t.First {
			return false
		}
		next = t.End
	}
	return next == shards
}

func statesOf(tasks []Task) [][]byte {
	states := make([][]byte, len(tasks))
	for i, t := range tasks {
		states[i] = t.State
	}
	return states
}
