package cluster

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func created(t testing.TB, dir string, shards, tasks int) (*Job, error) {
	program := filepath.Join(t.TempDir(), "program")
	if err := os.WriteFile(program, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	return Create(dir, Plan{Kind: "test", Work: json.RawMessage(`{"a": "<1>"}`), Shards: shards, Tasks: tasks}, program)
}

func TestRangesCoverEachShardOnce(t *testing.T) {
	for _, p := range []Plan{{Shards: 1, Tasks: 1}, {Shards: 10, Tasks: 4}, {Shards: 1 << 60, Tasks: MaxTasks}} {
		next := 0
		for task := range p.Tasks {
			first, end := p.Range(task)
			if size := end - first - p.Shards/p.Tasks; first != next || size < 0 || size > 1 {
				t.Fatalf("%+v: task %d has shards %d to %d", p, task, first, end)
			}
			next = end
		}
		if next != p.Shards {
			t.Errorf("%+v ends at %d", p, next)
		}
	}
	if tasks := []int{0, 1, 3}; Ranges(tasks) != "0-1,3" || (Plan{Shards: 10, Tasks: 4}).ShardsOf(tasks) != "0-5,8-9" {
		t.Error("ranges are misspelt")
	}
}

func TestTaskSavesOnRequestAndOnInterruptAndContinues(t *testing.T) {
	dir := t.TempDir()
	job, err := created(t, dir, 10, 4)
	if err != nil {
		t.Fatal(err)
	}
	requests := make(chan os.Signal)
	err = job.Run(t.Context(), 1, func(_ context.Context, first, end int, state []byte, offer func([]byte)) error {
		offer(fmt.Appendf(nil, "[%d,%d,%d]", first, end, len(state)))
		requests <- os.Interrupt
		for string(job.Result(1).State) != "[3,6,0]" {
			time.Sleep(time.Millisecond)
		}
		offer([]byte(`{"half": "<done>"}`))
		return context.Canceled
	}, requests)
	if !errors.Is(err, context.Canceled) || len(Missing(job.Results())) != 4 {
		t.Fatalf("an interrupted task gives %v", err)
	}

	// The same plan takes the folder over, and another may not.
	if _, err := created(t, dir, 11, 4); err == nil {
		t.Error("another plan took the folder")
	}
	if job, err = created(t, dir, 10, 4); err != nil {
		t.Fatal(err)
	}
	runs := 0
	for range 2 {
		err = job.Run(t.Context(), 1, func(_ context.Context, _, _ int, state []byte, offer func([]byte)) error {
			if runs++; !bytes.Contains(state, []byte("half")) {
				t.Errorf("it continues from %s", state)
			}
			offer([]byte("1234"))
			return nil
		}, nil)
	}
	if missing := Missing(job.Results()); err != nil || runs != 1 || !slices.Equal(missing, []int{0, 2, 3}) {
		t.Errorf("%d runs leave tasks %v: %v", runs, missing, err)
	}

	good, _ := os.ReadFile(job.resultPath(1))
	for task, data := range [][]byte{good, bytes.Replace(good, []byte(":1234"), []byte(":1235"), 1), good[:20]} {
		if err := os.WriteFile(job.resultPath(task), data, 0o666); err != nil {
			t.Fatal(err)
		}
		if r := job.Result(task); r.Done || r.State != nil || r.Fault == nil {
			t.Errorf("%s is taken as the result of task %d", data, task)
		}
	}
}

func FuzzParseJob(f *testing.F) {
	f.Add([]byte(`{"format": 1, "name": "a", "kind": "eval", "work": {}, "shards": 10, "tasks": 4}`))
	f.Add([]byte("12 0 RUNNING a\n12 3 PENDING a\n13 N/A PENDING a-collect\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if q := parseQueue(string(data)); len(q.arrays) > 0 && len(q.Tasks) == 0 {
			t.Error("an array without tasks")
		}
		if job, err := parseJob(data); err == nil {
			if first, end := job.Range(job.Tasks - 1); first >= end || end != job.Shards {
				t.Errorf("the last task has shards %d to %d of %d", first, end, job.Shards)
			}
		}
	})
}
