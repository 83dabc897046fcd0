package dmin

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// inParallel runs the tasks 0..count-1, in that order, on some workers. Each
// worker calls start once for a function that holds its scratch memory. The
// first error, or the end of ctx, leaves the remaining tasks undone.
func inParallel(ctx context.Context, workers, count int, start func(ctx context.Context) func(task int) error) error {
	group, inner := errgroup.WithContext(ctx)
	var next atomic.Int64
	for range min(workers, count) {
		group.Go(func() error {
			run := start(inner)
			for task := int(next.Add(1)) - 1; task < count; task = int(next.Add(1)) - 1 {
				if err := inner.Err(); err != nil {
					return err
				}
				if err := run(task); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}
