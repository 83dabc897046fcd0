// Package sim measures error rates by Monte Carlo simulation.
//
// A seed names an endless stream of numbered frames. The data and the noise of
// a frame depend on the seed and its number, and on nothing else: not on the
// workers, the CPU, the SNR or the design. So a count repeats exactly, a point
// is extended by running the frames after its last, and designs that share a
// seed are compared on the same noise.
package sim

import (
	"context"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/byvalue"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/rare"
	"github.com/arpsearch/arpsearch/internal/shard"
)

// Simulator measures one design under one set of settings, and keeps the points
// that it has. Its methods use many threads, but call only one at a time.
type Simulator struct {
	// Seed chooses the frames; set it before anything else.
	Seed uint64
	// Workers is the number of threads; 0 is one for each core.
	Workers int
	// Progress, unless nil, is told of a point about ten times a second while
	// it grows, and when it ends. An error from it ends the run.
	Progress func(Update) error

	design   design.Design
	settings Settings
	crew     crew[*worker]
	counts   map[float64]map[uint64]Count // by Eb/N0 and seed
	asked    map[float64]bool

	// The estimates of rare events by Eb/N0, and those that were asked for.
	rares     map[float64]*rare.Point
	estimated map[float64]bool
	guides    *rare.Guides
	estimator *rare.Estimator
}

// Update is the state of a point that is being measured.
type Update struct {
	// Point has the frames of every seed.
	Point
	// Own counts the frames of the simulator's seed from 0 on: what to store
	// for Restore.
	Own Count
	// Final marks the last update of a run, even of an interrupted one.
	Final bool
	// State takes the place of Own and Final for an estimated point: what to store
	// for RestoreRare. Each update of such a point ends a repeat.
	State string
}

// New returns a simulator, or an error if the design or the settings are invalid.
func New(d design.Design, settings Settings) (*Simulator, error) {
	d = byvalue.Design(d)
	if err := kernel.Check(); err != nil {
		return nil, err
	}
	settings, err := settings.For(d)
	if err != nil {
		return nil, err
	}
	s := &Simulator{design: d, settings: settings, counts: map[float64]map[uint64]Count{}, asked: map[float64]bool{}}
	s.rares, s.estimated = map[float64]*rare.Point{}, map[float64]bool{}
	s.crew.hire = s.newWorker
	return s, nil
}

// Settings returns the settings with their defaults filled in.
func (s *Simulator) Settings() Settings { return s.settings }

// DefaultLimit returns 100 block errors, or as many frames as take some tens of
// seconds on one core: 2e9 bits with the fixed-point decoder, 2e8 with the
// others, and 1e7 with OSD or a list of paths.
func (s *Simulator) DefaultLimit() Limit {
	bits := int64(2e8)
	if s.settings.OSD > 0 || s.settings.List > 0 && s.settings.CRC != "" {
		bits = 1e7
	} else if s.settings.Algorithm == codec.Fixed {
		bits = 2e9
	}
	k, _ := s.design.Size()
	return Limit{Errors: 100, Frames: (bits/int64(k)/1000 + 1) * 1000}
}

// Restore takes the count of the first frames of a seed, measured earlier with
// the same design and settings. Of two counts of one seed the longer is kept.
func (s *Simulator) Restore(ebn0 float64, seed uint64, c Count) {
	ebn0 = snap(ebn0)
	if s.counts[ebn0] == nil {
		s.counts[ebn0] = map[uint64]Count{}
	}
	if c.Frames > s.counts[ebn0][seed].Frames {
		s.counts[ebn0][seed] = c
	}
}

// Point returns what is known at an Eb/N0 in dB, from all seeds together.
func (s *Simulator) Point(ebn0 float64) Point {
	ebn0 = snap(ebn0)
	var total Count
	for _, c := range s.counts[ebn0] {
		total = total.Plus(c)
	}
	k, _ := s.design.Size()
	// Es/N0 is rounded more coarsely, so that a round one comes back round.
	return NewPoint(ebn0, math.Round((ebn0+s.settings.Offset(s.design))*1e7)/1e7+0, k, total)
}

// Curve returns the points that were asked for and have frames or an estimate.
func (s *Simulator) Curve() Curve {
	curve := Curve{Design: s.design.ID(), Settings: s.settings, Points: []Point{}}
	for _, ebn0 := range slices.Sorted(maps.Keys(s.asked)) {
		if p := s.rarePoint(ebn0); s.estimated[ebn0] && p.Estimated() {
			curve.Points = append(curve.Points, p)
		} else if p := s.Point(ebn0); p.Frames > 0 {
			curve.Points = append(curve.Points, p)
		}
	}
	return curve
}

// Extend adds new frames to a point until they alone reach the limit. When ctx
// ends it keeps those that were finished, and returns ctx's error.
func (s *Simulator) Extend(ctx context.Context, ebn0 float64, limit Limit) (Point, error) {
	ebn0 = snap(ebn0)
	before := s.counts[ebn0][s.Seed]
	tell := func(added Count, final bool) error {
		own := before.Plus(added)
		s.Restore(ebn0, s.Seed, own)
		if s.Progress == nil {
			return nil
		}
		return s.Progress(Update{Point: s.Point(ebn0), Own: own, Final: final})
	}
	pace := shard.Every(shardTime)
	added, err := s.count(ctx, Shard{ebn0, before.Frames, limit}, func(added Count) error {
		if !pace.Due() {
			return nil
		}
		return tell(added, false)
	})
	if added.Frames > 0 {
		s.asked[ebn0] = true
		if failure := tell(added, true); failure != nil {
			err = failure
		}
	}
	return s.Point(ebn0), err
}

// Reach is Extend for a limit that counts the frames the point already has.
func (s *Simulator) Reach(ctx context.Context, ebn0 float64, limit Limit) (Point, error) {
	p := s.Point(ebn0)
	spent := time.Duration(p.Seconds * float64(time.Second))
	left := Limit{max(limit.Errors-p.BlockErrors, 0), max(limit.Frames-p.Frames, 0), max(limit.Time-spent, 0)}
	counted := limit.Errors > 0 && left.Errors == 0 || limit.Frames > 0 && left.Frames == 0
	if counted || limit.Time > 0 && left.Time == 0 {
		s.asked[p.EbN0] = true
		return p, ctx.Err()
	}
	return s.Extend(ctx, ebn0, left)
}
