package distance

import (
	"time"

	"github.com/arpsearch/arpsearch/internal/shard"
)

const (
	// usualStep is the time of a step on one core, until a clock knows better.
	usualStep = 50 * time.Nanosecond
	// longestOutlook keeps an estimate within what a time.Duration holds.
	longestOutlook = 100 * 365 * 24 * time.Hour
)

// clock measures how fast a proof goes here, with its workers and whatever else runs.
// No result depends on it.
type clock struct {
	since   time.Time
	elapsed time.Duration
	steps   int64
}

func (c *clock) start() { c.since = time.Now() }

// count records a finished shard.
func (c *clock) count(steps int64) {
	c.elapsed += time.Since(c.since)
	c.steps += steps
	c.start()
}

// time returns how long some steps take. It counts the usual speed as one round of
// shards, so that the first few to finish do not make it jump.
func (c *clock) time(steps float64, workers int) time.Duration {
	elapsed, done := c.elapsed+shardSteps*usualStep, c.steps+int64(shardSteps*shard.Threads(workers))
	return time.Duration(min(steps*float64(elapsed)/float64(done), float64(longestOutlook)))
}

// stepsLeft predicts the work until the distance is proven, and until the proof ends: the
// rest of the pending pass, and the passes that the schedule would add.
func (m *measurement) stepsLeft() (toDistance, toEnd float64) {
	pd, past := m.Pending, m.Past
	limit, share := pd.Limit, 1-float64(len(pd.Done))/float64(pd.total())
	for complete := m.Complete; ; share = 1 {
		// Every prediction is from the real passes, since rounding would add up.
		steps := m.Past.predict(limit)
		toEnd += share * float64(steps)
		if complete < m.upper()-1 {
			toDistance = toEnd
		}
		if limit >= m.goal() {
			return toDistance, toEnd
		}
		past.record(limit, steps)
		complete, limit = limit, m.nextLimit(past, limit)
	}
}

// reportPending reports the pending pass, and how long the proof should still take.
func (m *measurement) reportPending() {
	if m.Progress == nil {
		return
	}
	pd := m.Pending
	toDistance, toEnd := m.stepsLeft()
	m.Progress(Progress{
		Lower: m.lower(), Upper: m.upper(), Method: Exhaustive, Limit: pd.Limit, Done: len(pd.Done), Total: pd.total(),
		ToDistance: m.clock.time(toDistance, m.Workers), ToEnd: m.clock.time(toEnd, m.Workers),
	})
}
