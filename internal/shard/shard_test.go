package shard_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/arpsearch/arpsearch/internal/shard"
)

// squares is a job whose shards finish out of order, and which appends to folded.
func squares(workers, end int, folded *[]int) shard.Job[int] {
	return shard.Job[int]{
		End: end, Workers: workers,
		Run: func(_ context.Context, _, n int) (int, error) {
			for range rand.New(rand.NewPCG(1, uint64(n))).IntN(20) {
				runtime.Gosched()
			}
			return n * n, nil
		},
		Fold: func(_, square int) (bool, error) {
			*folded = append(*folded, square)
			return false, nil
		},
	}
}

func checkSquares(t *testing.T, folded []int, count int) {
	t.Helper()
	var want []int
	for n := range count {
		want = append(want, n*n)
	}
	if !slices.Equal(folded, want) {
		t.Fatalf("folded %v, want the first %d squares", folded, count)
	}
}

func TestFoldsInOrderUpToTheShardThatEndsTheJob(t *testing.T) {
	for _, workers := range []int{1, 2, 7} {
		var folded []int
		job := squares(workers, shard.Endless, &folded)
		fold := job.Fold
		job.Fold = func(n, square int) (bool, error) {
			_, err := fold(n, square)
			return n == 99, err
		}
		if rest, err := job.Do(t.Context()); err != nil || rest.Next != 100 {
			t.Fatalf("%d workers ended before shard %d with %v", workers, rest.Next, err)
		}
		checkSquares(t, folded, 100)
	}
}

func TestAnInterruptedJobContinuesFromItsRest(t *testing.T) {
	var folded []int
	job := squares(4, 200, &folded)
	run, runs := job.Run, 0
	for ; job.First < job.End; runs++ {
		ctx, stop := context.WithCancel(t.Context())
		var started atomic.Int64
		job.Run = func(ctx context.Context, worker, n int) (int, error) {
			if _, known := job.Known[n]; known {
				t.Errorf("shard %d ran again", n)
			}
			if started.Add(1) >= 15 {
				stop()
				return -1, nil // cut short, and not to be folded
			}
			return run(ctx, worker, n)
		}
		rest, err := job.Do(ctx)
		if rest.Next < job.End && (!errors.Is(err, context.Canceled) || len(rest.Cut) == 0) {
			t.Fatalf("an interrupted job returned %v and %d cut shards", err, len(rest.Cut))
		}
		job.First, job.Known = rest.Next, rest.Waiting
		stop()
	}
	checkSquares(t, folded, 200)
	if runs < 10 {
		t.Errorf("only %d runs", runs)
	}
}

func TestDealEndsTheWork(t *testing.T) {
	var folded []int
	job := squares(3, shard.Endless, &folded)
	job.Deal = func(n int) bool { return n < 30 }
	if _, err := job.Do(t.Context()); err != nil {
		t.Fatal(err)
	}
	checkSquares(t, folded, 30)
}

func TestTasksAddUpToALocalRun(t *testing.T) {
	var folded []int
	states := make([][]byte, 3) // the last task never begins
	for task := range 2 {
		job := squares(2, 10*task+10, &folded)
		job.First = 10 * task
		if err := job.Task(t.Context(), nil, func(state []byte) { states[task] = state }); err != nil {
			t.Fatal(err)
		}
	}
	job := squares(2, 30, &folded)
	var err error
	if job.Known, err = shard.Read[int](states...); err != nil || len(job.Known) != 20 {
		t.Fatalf("read %d results, %v", len(job.Known), err)
	}
	if _, err := job.Do(t.Context()); err != nil {
		t.Fatal(err)
	}
	checkSquares(t, folded, 30)
	if _, err := shard.Read[int]([]byte(`[1]`)); err == nil {
		t.Error("a state of another shape was read")
	}
}

func TestEachReturnsTheFirstErrorAndSharesNoScratch(t *testing.T) {
	broken := errors.New("broken")
	scratch := shard.Scratch(4, func() *atomic.Bool { return new(atomic.Bool) })
	err := shard.Each(t.Context(), 4, shard.Endless, func(ctx context.Context, worker, task int) error {
		if scratch(worker).Swap(true) {
			t.Error("two tasks share a worker's scratch")
		}
		defer scratch(worker).Store(false)
		runtime.Gosched()
		if task == 50 {
			return broken
		}
		return ctx.Err()
	})
	if err != broken {
		t.Errorf("got %v", err)
	}
}

func TestAPanicReachesTheCallerAsItIs(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "the cause" {
			t.Errorf("recovered %v", cause)
		}
	}()
	t.Error(shard.Each(t.Context(), 1, 1, func(context.Context, int, int) error { panic("the cause") }))
}
