package shard

import (
	"context"
	"encoding/json"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// Read joins the states that tasks have saved. A nil state is that of a task not begun.
func Read[R any](states ...[]byte) (Results[R], error) {
	results := Results[R]{}
	for _, state := range states {
		if state != nil && json.Unmarshal(state, &results) != nil {
			return nil, bad.Inputf("a task's result does not fit its plan")
		}
	}
	return results, nil
}

// Task runs the job's shards as one task of a cluster job, and folds nothing. It
// continues from state, which is nil at first, and offers a new state after each
// shard. Read turns the states of all tasks into the Known of the run that folds.
func (job Job[R]) Task(ctx context.Context, state []byte, offer func(state []byte)) error {
	finished, err := Read[json.RawMessage](state)
	if err != nil {
		return err
	}
	if job.Known, err = Read[R](state); err != nil {
		return err
	}
	job.Fold = nil
	job.Keep = func(shard int, result R) (err error) {
		if finished[shard], err = json.Marshal(result); err != nil {
			return err
		}
		state, err := json.Marshal(finished)
		if err == nil {
			offer(state)
		}
		return err
	}
	_, err = job.Do(ctx)
	return err
}
