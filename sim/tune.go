package sim

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/rng"
)

// raceStream keeps the noise of the race apart from that of the simulator's own
// seed, on which the winner can then be measured without its luck.
const raceStream = 0x74756e65

// A heat of the race keeps so many schedules, after measuring each as well as
// that many errors would. Counting is cheap enough to tell smaller differences.
type heat struct {
	keep               int
	estimated, counted int64
}

var heats = []heat{{6, 1, 100}, {3, RareErrors, 400}, {1, 4 * RareErrors, 1600}}

// ramps returns the extrinsic scales to try. Small scales at first keep early
// mistakes from spreading, which helps the waterfall. Large ones later let the
// extrinsics outgrow a light event of one component code, which helps the floor.
// So each rises evenly, and ends with an unscaled iteration.
func ramps(iterations int) (schedules []string) {
	for _, ends := range [][2]float64{
		{0.5, 0.8}, {0.5, 1}, {0.6, 0.8}, {0.6, 0.9}, {0.6, 1}, {0.7, 0.7}, {0.7, 0.85}, {0.7, 1},
		{0.75, 0.75}, {0.8, 0.8}, {0.8, 1}, {0.9, 1},
	} {
		halves := 2*iterations - 2
		var schedule iterative.Schedule
		for half := range halves {
			scale := ends[0] + float64((ends[1]-ends[0])*float64(half)/float64(halves-1))
			schedule = append(schedule, math.Round(scale*20)/20)
		}
		schedules = append(schedules, append(schedule, 1, 1).String())
	}
	return slices.Compact(schedules)
}

// CheckTuning returns why BestScaling cannot serve this design and its settings, or nil.
func (s *Simulator) CheckTuning() error {
	other := s.settings
	other.Scale, other.Scales = 0, "1"
	if _, err := other.For(s.design); err != nil {
		return bad.Inputf("this decoder has no schedule of scales to tune: %w", err)
	}
	return s.CheckRare()
}

// BestScaling races the simulator's own extrinsic scaling against a dozen others
// at an Eb/N0, on shared noise, and returns the settings with the fewest errors.
// That takes about as long as twenty points of Rare. The winner's figure in the
// race is flattered by its luck, so none is returned: measure it afresh.
// The Frames and Time of each, unless 0, limit each scaling. Progress, unless nil,
// is told of each scaling before it is measured.
func (s *Simulator) BestScaling(ctx context.Context, ebn0 float64, each Limit, progress func(Settings),
) (Settings, error) {
	if err := s.CheckTuning(); err != nil {
		return Settings{}, err
	}
	field := []Settings{s.settings}
	for _, scales := range ramps(s.settings.Iterations) {
		other := s.settings
		other.Scale, other.Scales = 0, scales
		field = append(field, other)
	}
	runners := make([]*Simulator, len(field))
	for i, settings := range field {
		runner, err := New(s.design, settings)
		if err != nil {
			return Settings{}, err
		}
		runner.Seed, runner.Workers = rng.Key(s.Seed, raceStream), s.Workers
		runners[i] = runner
	}
	for _, h := range heats {
		bler := map[*Simulator]float64{}
		for _, runner := range runners {
			if progress != nil {
				progress(runner.settings)
			}
			p, err := s.race(ctx, runner, ebn0, h, each)
			if err != nil {
				return Settings{}, err
			}
			bler[runner] = standing(p)
		}
		slices.SortStableFunc(runners, func(a, b *Simulator) int { return cmp.Compare(bler[a], bler[b]) })
		runners = runners[:min(h.keep, len(runners))]
	}
	return runners[0].settings, nil
}

// standing returns the BLER by which a runner is ranked. A count without errors
// is as good as its frames show, and a runner that had no time to fail comes last.
func standing(p Point) float64 {
	if p.BLER == 0 && p.Frames == 0 {
		return math.Inf(1)
	}
	return rate(p)
}

// race measures one runner of a heat. The runners share the code's guides, and
// hold no population while they wait.
func (s *Simulator) race(ctx context.Context, runner *Simulator, ebn0 float64, h heat, each Limit) (Point, error) {
	runner.guides = s.guides
	defer func() { s.guides, runner.estimator = runner.guides, nil }()
	p, err := runner.Rare(ctx, ebn0, Limit{Errors: h.estimated, Frames: each.Frames, Time: each.Time})
	if err != nil || p.Method != Counted || p.Frames == 0 {
		return p, err
	}
	return runner.Reach(ctx, ebn0, Limit{Errors: h.counted, Frames: each.Frames, Time: each.Time})
}
