package shard

import "time"

// Pace spaces out progress reports or checkpoints.
type Pace struct {
	interval time.Duration
	last     time.Time
}

// Every returns a pace that is first due one interval from now.
func Every(interval time.Duration) *Pace { return &Pace{interval, time.Now()} }

// Due reports whether an interval has passed since it last said so.
func (p *Pace) Due() bool {
	if time.Since(p.last) < p.interval {
		return false
	}
	p.last = time.Now()
	return true
}
