package sim

import (
	"context"
	"errors"
	"math"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/bad"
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

// Limit ends a run at whichever of its nonzero fields is reached first.
type Limit struct {
	Errors int64 `json:"errors,omitempty"` // block errors
	Frames int64 `json:"frames,omitempty"`
	// Time, unlike the others, does not give the same count twice.
	Time time.Duration `json:"time,omitempty"`
}

// Shard is a run of consecutive frames. Frames are numbered from 0, and the
// data and noise of each depend on the seed and its number alone.
type Shard struct {
	EbN0  float64 `json:"ebn0_db"`
	First int64   `json:"first"`
	Limit
}

// Count simulates a shard and remembers nothing. It ends on the very frame that
// reaches the limit, so the result is the same for any number of workers, and
// the counts of adjoining shards add up to that of the whole. When ctx ends it
// returns the frames from First on that were finished, with ctx's error.
func (s *Simulator) Count(ctx context.Context, shard Shard) (Count, error) {
	return s.count(ctx, shard, func(Count) error { return nil })
}

func (s *Simulator) count(ctx context.Context, shard Shard, progress func(Count) error) (Count, error) {
	if !(shard.EbN0 >= MinEbN0 && shard.EbN0 <= MaxEbN0) {
		return Count{}, bad.Inputf("Eb/N0 = %.15g dB is out of range; it must be %d to %d dB", shard.EbN0, MinEbN0, MaxEbN0)
	}
	if min(shard.First, shard.Errors, shard.Frames) < 0 || shard.First > maxFrames {
		return Count{}, bad.Inputf("counts of frames and errors must lie between 0 and 2^60")
	}
	r := &run{Shard: shard, progress: progress, start: time.Now(), next: shard.First / codec.Lanes, finished: map[int64][]outcome{}}
	if r.Frames == 0 || r.Frames > maxFrames {
		r.Frames = maxFrames
	}
	if r.Errors == 0 {
		r.Errors = math.MaxInt64
	}
	r.folded, r.end = r.next, (r.First+r.Frames+codec.Lanes-1)/codec.Lanes
	r.workers = int(min(int64(s.workerCount()), r.end-r.next))
	for len(s.workers) < r.workers {
		s.workers = append(s.workers, nil)
	}
	running, stop := context.WithCancel(ctx)
	defer stop()
	if shard.Time > 0 {
		defer time.AfterFunc(shard.Time, stop).Stop()
	}
	var group errgroup.Group
	for i := range r.workers {
		group.Go(func() error {
			err := s.work(running, i, r)
			if err != nil {
				stop()
			}
			return err
		})
	}
	err := group.Wait()
	if errors.Is(err, errReached) {
		return r.total, nil
	}
	if err == nil {
		err = ctx.Err()
	}
	return r.total, err
}

var errReached = errors.New("the limit is reached")

func (s *Simulator) work(ctx context.Context, i int, r *run) (err error) {
	if s.workers[i] == nil {
		if s.workers[i], err = s.newWorker(); err != nil {
			return err
		}
	}
	esn0 := snap(r.EbN0) + s.settings.Offset(s.design)
	for batches := int64(1); ctx.Err() == nil; {
		first, end := r.take(batches)
		if first == end {
			break
		}
		began := time.Now()
		if err := r.fold(first, s.workers[i].run(ctx, s.Seed, esn0, first, end)); err != nil {
			return err
		}
		if time.Since(began) < shardTime/2 && end-first == batches {
			batches = min(2*batches, maxShardBatches)
		}
	}
	return nil
}

// run hands out batches to the workers, and adds their outcomes in order.
type run struct {
	Shard
	progress func(Count) error
	start    time.Time
	workers  int

	mu                sync.Mutex
	next, folded, end int64 // batches
	finished          map[int64][]outcome
	total             Count
}

// take returns up to the wanted number of batches, fewer when the end is near.
func (r *run) take(wanted int64) (first, end int64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	left := float64(r.end - r.next)
	if r.total.BlockErrors > 0 {
		left = min(left, float64(r.Errors-r.total.BlockErrors)/float64(r.total.BlockErrors)*float64(r.total.Frames)/codec.Lanes)
	}
	first = r.next
	r.next = min(first+min(wanted, 1+int64(left)/int64(r.workers)), r.end)
	return first, r.next
}

// fold returns errReached once the limit is reached.
func (r *run) fold(first int64, piece []outcome) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.finished[first] = piece
	for p, ok := r.finished[r.folded]; ok; p, ok = r.finished[r.folded] {
		delete(r.finished, r.folded)
		skip := min(max(r.First-r.folded*codec.Lanes, 0), int64(len(p)))
		for _, o := range p[skip:] {
			if !r.reached() {
				r.total.add(o)
			}
		}
		// A piece that was cut short leaves a gap, beyond which nothing counts.
		r.folded += int64(len(p)) / codec.Lanes
	}
	r.total.Seconds = time.Since(r.start).Seconds()
	if r.reached() {
		return errReached
	}
	return r.progress(r.total)
}

func (r *run) reached() bool { return r.total.Frames >= r.Frames || r.total.BlockErrors >= r.Errors }

func (c *Count) add(o outcome) {
	c.Frames++
	c.Iterations += int64(o.iterations)
	if o.bitErrors > 0 {
		c.BlockErrors++
		c.BitErrors += int64(o.bitErrors)
	}
	if o.undetected {
		c.Undetected++
	}
}
