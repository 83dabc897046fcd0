package sim

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/arpsearch/arpsearch/internal/bad"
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
	if err := checkSNR("Eb/N0", shard.EbN0); err != nil {
		return Count{}, err
	}
	if min(shard.First, shard.Errors, shard.Frames) < 0 || shard.First > maxFrames {
		return Count{}, bad.Inputf("counts of frames and errors must lie between 0 and 2^60")
	}
	limit := Limit{Errors: cmp.Or(shard.Errors, math.MaxInt64), Frames: least(shard.Frames, maxFrames)}
	running := ctx
	if shard.Time > 0 {
		var stop context.CancelFunc
		running, stop = context.WithTimeout(ctx, shard.Time)
		defer stop()
	}
	var total Count
	start, esn0 := time.Now(), snap(shard.EbN0)+s.settings.Offset(s.design)
	run := func(w *worker, ctx context.Context, f frames) []outcome { return w.run(ctx, s.Seed, esn0, f) }
	fold := func(outcomes []outcome) (needed int64, err error) {
		for i := 0; i < len(outcomes) && total.BlockErrors < limit.Errors; i++ {
			total.add(outcomes[i])
		}
		total.Seconds = time.Since(start).Seconds()
		if needed = limit.needed(total); needed == 0 {
			return 0, nil
		}
		return needed, progress(total)
	}
	err := count(running, &s.crew, s.Workers, frames{shard.First, shard.First + limit.Frames}, run, fold)
	if running.Err() != nil && errors.Is(err, context.DeadlineExceeded) {
		err = ctx.Err() // the shard's own time is a limit like the others
	}
	return total, err
}

// needed estimates the frames that c lacks to reach l, which has both counts.
// It is 0 only when l is reached.
func (l Limit) needed(c Count) int64 {
	frames := float64(l.Frames - c.Frames)
	if c.BlockErrors > 0 {
		frames = min(frames, float64(l.Errors-c.BlockErrors)/float64(c.BlockErrors)*float64(c.Frames))
	}
	return int64(math.Ceil(frames))
}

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
