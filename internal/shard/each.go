package shard

import "context"

// Each does the tasks 0..count-1 on some workers, and starts them in that order.
// The first error, or the end of ctx, leaves the remaining tasks undone.
func Each(ctx context.Context, workers, count int, do func(ctx context.Context, worker, task int) error) error {
	_, err := Job[struct{}]{
		End:     count,
		Workers: workers,
		Run: func(ctx context.Context, worker, task int) (struct{}, error) {
			return struct{}{}, do(ctx, worker, task)
		},
	}.Do(ctx)
	return err
}

// Scratch returns a function that gives each worker of a job a value of its own,
// made when that worker first asks.
func Scratch[S any](workers int, build func() S) func(worker int) S {
	values := make([]*S, Threads(workers))
	return func(worker int) S {
		if values[worker] == nil {
			values[worker] = new(build())
		}
		return *values[worker]
	}
}
