package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/safefile"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// saveEvery is the work that a task loses when it is killed without warning.
const saveEvery = time.Minute

// Result is the state of a task. Its zero value is that of one not begun.
type Result struct {
	Plan  string          `json:"plan"`
	Task  int             `json:"task"`
	Done  bool            `json:"done"`
	State json.RawMessage `json:"state"`
	// Sum is a hash of State.
	Sum string `json:"sum"`
	// Fault says why a result file is not used.
	Fault error `json:"-"`
}

func (j *Job) resultPath(task int) string { return j.path("results", strconv.Itoa(task)+".json") }

// Result returns the state of a task.
func (j *Job) Result(task int) Result {
	data, err := os.ReadFile(j.resultPath(task))
	if errors.Is(err, fs.ErrNotExist) {
		return Result{}
	}
	var r Result
	if err == nil {
		err = json.Unmarshal(data, &r)
	}
	if err == nil && (r.Plan != j.ID() || r.Task != task || r.Sum != shortHash(string(r.State))) {
		err = errors.New("it is damaged, or belongs to another task or plan")
	}
	if err != nil {
		return Result{Fault: fmt.Errorf("%s is not used: %w", j.resultPath(task), err)}
	}
	return r
}

// Results returns the state of each task.
func (j *Job) Results() []Result {
	results := make([]Result, j.Tasks)
	for task := range results {
		results[task] = j.Result(task)
	}
	return results
}

// Missing lists the tasks that are not done.
func Missing(results []Result) []int {
	tasks := []int{}
	for task, r := range results {
		if !r.Done {
			tasks = append(tasks, task)
		}
	}
	return tasks
}

// Work does the shards first..end-1, continuing from state, which is nil at
// first. It passes each new state, as JSON, to offer: now and then, and last
// before it returns, also when ctx has ended.
type Work func(ctx context.Context, first, end int, state []byte, offer func(state []byte)) error

// Run does what remains of a task. It saves the latest state each minute, on
// each value from saveNow, and when the work returns.
func (j *Job) Run(ctx context.Context, task int, work Work, saveNow <-chan os.Signal) error {
	if task < 0 || task >= j.Tasks {
		return bad.Inputf("there is no task %d; the tasks are 0 to %d", task, j.Tasks-1)
	}
	before := j.Result(task)
	if before.Done {
		return nil
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	offers, ended := make(chan []byte), make(chan error)
	first, end := j.Range(task)
	go func() { ended <- work(ctx, first, end, before.State, func(state []byte) { offers <- state }) }()
	clock := time.NewTicker(saveEvery)
	defer clock.Stop()
	var failure error
	for state := []byte(before.State); ; {
		select {
		case state = <-offers:
			continue
		case err := <-ended:
			// Not being saved matters more than being interrupted.
			return cmp.Or(j.save(task, state, err == nil), failure, err)
		case <-clock.C:
		case <-saveNow:
		}
		if failure = j.save(task, state, false); failure != nil {
			stop()
		}
	}
}

func (j *Job) save(task int, state []byte, done bool) error {
	// A second copy of the task may have finished meanwhile.
	if state == nil || j.Result(task).Done {
		return nil
	}
	// The sum is of the state as it will be read back.
	state, err := json.Marshal(json.RawMessage(state))
	if err != nil {
		return err
	}
	data, err := json.Marshal(Result{Plan: j.ID(), Task: task, Done: done, State: state, Sum: shortHash(string(state))})
	if err != nil {
		return err
	}
	return safefile.Write(j.resultPath(task), data)
}

// Ranges writes rising numbers as Slurm does: "0-3,7".
func Ranges(numbers []int) string {
	return spans(numbers, func(n int) (int, int) { return n, n + 1 })
}

// ShardsOf writes the shards of rising tasks as Ranges would.
func (p Plan) ShardsOf(tasks []int) string { return spans(tasks, p.Range) }

func spans(numbers []int, extent func(int) (first, end int)) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		first, _ := extent(numbers[i])
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		part := strconv.Itoa(first)
		if _, end := extent(numbers[i]); end > first+1 {
			part += "-" + strconv.Itoa(end-1)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}
