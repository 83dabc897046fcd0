package sim

import (
	"context"
	"sync"
	"time"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/shard"
)

// The range of Eb/N0 in dB that can be simulated.
const (
	MinEbN0 = -50
	MaxEbN0 = 100
)

const (
	// A shard's length follows the clock, since no count depends on it: long
	// enough that lanes seldom idle, short enough for progress to show.
	shardTime       = 100 * time.Millisecond
	maxShardBatches = 1 << 14
	maxFrames       = 1 << 60
)

// checkSNR refuses an Eb/N0 or an Es/N0 that cannot be simulated.
func checkSNR(name string, db float64) error {
	if db >= MinEbN0 && db <= MaxEbN0 {
		return nil
	}
	return bad.Inputf("%s = %.15g dB is out of range; it must be %d to %d dB", name, db, MinEbN0, MaxEbN0)
}

// frames is the frames first..end-1 of a seed.
type frames struct{ first, end int64 }

// batches returns the numbers of the batches that hold the frames.
func (f frames) batches() (first, end int64) {
	return f.first / codec.Lanes, (f.end + codec.Lanes - 1) / codec.Lanes
}

// crew keeps a worker for each thread from one run to the next.
type crew[W comparable] struct {
	hire    func() (W, error)
	workers []W
}

// count cuts frames into shards of whole batches, runs them on the crew, and
// folds their results in order. Fold returns about how many more frames it needs,
// so that no long shard is begun just before the end; with 0 it ends the run.
//
// When ctx ends, run returns the result of its first few frames. All that was
// finished up to the first gap is then still folded.
func count[W comparable, R any](ctx context.Context, c *crew[W], threads int, all frames,
	run func(W, context.Context, frames) R, fold func(R) (needed int64, err error),
) error {
	first, end := all.batches()
	threads = int(max(min(int64(shard.Threads(threads)), end-first), 1))
	c.workers = append(c.workers, make([]W, max(threads-len(c.workers), 0))...)
	d := &dealer{left: all, threads: int64(threads), length: 1, needed: maxFrames, dealt: map[int]frames{}}
	ended := false
	job := shard.Job[R]{
		End: shard.Endless, Workers: threads, Deal: d.deal,
		Run: func(ctx context.Context, worker, number int) (result R, err error) {
			if c.workers[worker] == *new(W) {
				if c.workers[worker], err = c.hire(); err != nil {
					return result, err
				}
			}
			d.timed(number, func(f frames) { result = run(c.workers[worker], ctx, f) })
			return result, nil
		},
		Fold: func(_ int, result R) (bool, error) {
			needed, err := fold(result)
			d.need(needed)
			ended = needed == 0 || err != nil
			return ended, err
		},
	}
	rest, err := job.Do(ctx)
	for number, whole := rest.Next, true; whole && !ended; number++ {
		var result R
		if result, whole = rest.Waiting[number]; !whole {
			cut, begun := rest.Cut[number]
			if !begun {
				break
			}
			result = cut
		}
		if done, failure := job.Fold(number, result); done {
			return failure
		}
	}
	return err
}

// dealer chooses the frames of each shard.
type dealer struct {
	mutex   sync.Mutex
	left    frames
	threads int64
	length  int64 // of the next shard, in batches
	needed  int64 // frames
	dealt   map[int]frames
}

func (d *dealer) deal(number int) bool {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	first, end := d.left.batches()
	share := 1 + min(end-first, d.needed/codec.Lanes)/d.threads
	next := frames{d.left.first, min((first+min(d.length, share))*codec.Lanes, d.left.end)}
	d.dealt[number], d.left.first = next, next.end
	return next.first < next.end
}

// timed runs a shard, and lengthens the next ones if it was quick.
func (d *dealer) timed(number int, run func(frames)) {
	d.mutex.Lock()
	own := d.dealt[number]
	delete(d.dealt, number)
	d.mutex.Unlock()

	began := time.Now()
	run(own)
	if time.Since(began) < shardTime/2 {
		first, end := own.batches()
		d.mutex.Lock()
		d.length = min(max(d.length, 2*(end-first)), maxShardBatches)
		d.mutex.Unlock()
	}
}

func (d *dealer) need(frames int64) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.needed = frames
}
