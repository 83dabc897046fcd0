// Package shard is the one runner of numbered, seeded work.
//
// A job is cut into shards 0, 1, 2, ... The result of a shard depends on its
// number alone, and results are folded in the order of their numbers. So the
// outcome is the same on any number of workers, after any interruption, and
// when other machines ran some of the shards.
package shard

import (
	"context"
	"maps"
	"math"
	"runtime"
	"sync"
)

// Endless is the End of a job that runs until Fold or the context ends it.
const Endless = math.MaxInt

// Results holds the results of shards by their numbers.
type Results[R any] map[int]R

// Job is the shards First..End-1 of some work. Only Run is required.
type Job[R any] struct {
	First, End int
	// Workers is the number of threads; 0 is one for each core.
	Workers int
	// Known holds results from a checkpoint or from another machine. They are
	// folded in their turn, and not run again.
	Known Results[R]

	// Deal is called for each shard in order, just before it runs, and returns
	// false when there is no more work. A job whose outcome does not depend on
	// where it is cut can choose the shard's length here. It must be quick.
	Deal func(shard int) bool
	// Run does one shard. Calls with one worker number, which is below
	// Threads(Workers), never overlap, so that number can index scratch memory.
	Run func(ctx context.Context, worker, shard int) (R, error)
	// Keep is told of each shard that Run finishes, in any order: the place for
	// progress, and for a checkpoint that holds shards beyond a gap.
	Keep func(shard int, result R) error
	// Fold takes the results in order, and returns true to end the job there.
	// It may be slow: the other workers go on meanwhile.
	//
	// Calls of Keep and Fold never overlap.
	Fold func(shard int, result R) (done bool, err error)
}

// Rest is what a job leaves when it ends.
type Rest[R any] struct {
	// Next is the first shard that was not folded.
	Next int
	// Waiting holds the finished shards from Next on: the Known of a later run.
	Waiting Results[R]
	// Cut holds what Run returned, without an error, after the job was told to
	// stop. Those shards may be incomplete.
	Cut Results[R]
}

// Threads returns the number of workers, with 0 taken as one for each core.
func Threads(workers int) int {
	if workers > 0 {
		return workers
	}
	return runtime.GOMAXPROCS(0)
}

// Do runs the job until its shards are all folded, Fold says that it is done, a
// callback fails, or ctx ends. It returns that failure or the context's error.
// Nothing is folded once ctx has ended; give ctx a deadline to limit the time.
func (job Job[R]) Do(ctx context.Context) (Rest[R], error) {
	running, stop := context.WithCancel(ctx)
	defer stop()
	r := &runner[R]{Job: job, ctx: running, stop: stop, dealt: job.First}
	r.Rest = Rest[R]{Next: job.First, Waiting: Results[R]{}, Cut: Results[R]{}}
	maps.Copy(r.Waiting, job.Known)
	maps.DeleteFunc(r.Waiting, func(shard int, _ R) bool { return shard < job.First })

	var others sync.WaitGroup
	for worker := 1; worker < min(Threads(job.Workers), job.End-job.First); worker++ {
		others.Go(func() { r.work(worker) })
	}
	r.work(0)
	others.Wait()

	if r.failure != nil || r.done || r.Next >= r.End {
		return r.Rest, r.failure
	}
	return r.Rest, ctx.Err()
}

// runner is a job under way.
type runner[R any] struct {
	Job[R]
	ctx  context.Context
	stop context.CancelFunc

	mutex sync.Mutex
	Rest[R]
	dealt   int   // the next shard to hand out
	unkept  []int // finished shards that Keep has not seen
	folding bool  // a worker is calling Keep or Fold
	done    bool
	failure error
}

// work takes shards until none is left. It holds the mutex but for the callbacks.
func (r *runner[R]) work(worker int) {
	r.mutex.Lock()
	for r.deliver(); r.deal(); r.deliver() {
		shard := r.dealt - 1
		r.mutex.Unlock()
		result, err := r.Run(r.ctx, worker, shard)
		r.mutex.Lock()
		stopped := r.ctx.Err() != nil
		switch {
		case stopped && err == nil:
			r.Cut[shard] = result
		case stopped: // the error is only an echo of the stop
		case err != nil:
			r.fail(err)
		default:
			r.Waiting[shard] = result
			r.unkept = append(r.unkept, shard)
		}
	}
	// Not deferred: a callback panics with the mutex free, and to free it again is a fatal error.
	r.mutex.Unlock()
}

// deal moves past the next shard to run, and reports whether there is one.
func (r *runner[R]) deal() bool {
	for r.dealt < r.End && r.ctx.Err() == nil {
		shard := r.dealt
		if _, known := r.Known[shard]; known {
			r.dealt++
			continue
		}
		if r.Deal != nil && !r.Deal(shard) {
			r.End = shard
			return false
		}
		r.dealt++
		return true
	}
	return false
}

// deliver passes finished shards to Keep and Fold, unless another worker is at
// it. Folding on the workers, and not on a thread of its own, lets a job end on
// the very shard that completes it, while every core is busy.
func (r *runner[R]) deliver() {
	if r.folding {
		return
	}
	r.folding = true
	for r.keepOne() || r.foldOne() {
	}
	r.folding = false
}

func (r *runner[R]) keepOne() bool {
	if len(r.unkept) == 0 || r.failure != nil {
		return false
	}
	shard := r.unkept[0]
	r.unkept = r.unkept[1:]
	if r.Keep != nil {
		result := r.Waiting[shard]
		r.mutex.Unlock()
		err := r.Keep(shard, result)
		r.mutex.Lock()
		r.fail(err)
	}
	return true
}

func (r *runner[R]) foldOne() bool {
	shard := r.Next
	result, ready := r.Waiting[shard]
	if !ready || shard >= r.End || r.ctx.Err() != nil {
		return false
	}
	if r.Fold != nil {
		r.mutex.Unlock()
		done, err := r.Fold(shard, result)
		r.mutex.Lock()
		if err != nil {
			r.fail(err)
			return false
		}
		if done {
			r.done = true
			r.stop()
		}
	}
	delete(r.Waiting, shard)
	r.Next++
	return true
}

// fail ends the job with its first error. A nil error does nothing.
func (r *runner[R]) fail(err error) {
	if err != nil && r.failure == nil {
		r.failure = err
		r.stop()
	}
}
