package finder

import (
	"sync/atomic"
	"time"

	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/search"
)

// watch keeps the user informed of the search that o is for, until stop is called.
//
// A search ends within 2 s or a tenth of its time limit, unless it has no checked design
// by then. Where that can be foreseen watch says so at once, and else when it happens.
func (f Finder) watch(r Request, o *driver.Options) (stop func()) {
	k, limit, start := r.Settings.K, o.Time, time.Now()
	late := limit + max(2*time.Second, limit/10)
	warned := limit == 0
	if first := r.system().firstResult(o.Workers); !warned && first > late {
		warned = true
		f.notice("K=%d: a first checked design may take about %v, more than the %v given; "+
			"the search ends once it has one", k, first.Round(time.Second), limit)
	}

	var latest atomic.Pointer[driver.Progress]
	latest.Store(&driver.Progress{Stage: "planning"})
	o.Progress = func(p driver.Progress) { latest.Store(&p) }
	ticker, done := time.NewTicker(time.Second), make(chan struct{})
	go func() {
		for {
			select {
			case <-done:
				return
			case <-ticker.C:
			}
			p, elapsed := *latest.Load(), time.Since(start)
			if !warned && elapsed > late {
				warned = true
				f.notice("K=%d: the %v given are over; the search ends once it has a checked design", k, limit)
			}
			if f.Progress != nil {
				f.Progress(k, elapsed, search.Progress(p))
			}
		}
	}()
	return func() {
		ticker.Stop()
		done <- struct{}{}
	}
}
