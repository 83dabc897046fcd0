package race

import (
	"context"
	"math"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

const (
	// The errors behind a figure: these place the BLER within factors of 1.5 and 1.2.
	// A long block has a steep curve, so that fewer give as many decimals of a dB.
	roughErrors, fineErrors = sim.RareErrors, 100
	// From steepBlock bits on, half of roughErrors place the waterfall within 0.02 dB, and cost minutes.
	steepBlock = 4000
	// pointBits bounds a counted point to a few seconds, as far as roughErrors allow.
	pointBits = 1.3e8
	// dearLap is the work from which laps are few, about half a second.
	dearLap = 3e7
	// easierFactor keeps an easier goal within 0.3 dB of the target on a long block's waterfall.
	easierFactor = 10
	// splittingFrames is about what one route decodes in a lap.
	splittingFrames = 30_000
	// freshStream parts the noise of a figure from that of any race.
	freshStream = 0x6672657368
)

// Dear reports whether the laps of the codes take so long that a search can afford few.
func (g Goal) Dear() bool {
	frames := float64(splittingFrames)
	if g.BLER >= countable {
		frames = float64(g.lapFrames())
	}
	return frames*float64(g.K) > dearLap || g.onLongFloor()
}

// Easier returns a goal higher on the waterfall for one whose counted laps are dear, and its laps for the
// work of one of those. A dear lap is good to 0.04 dB, and long blocks' setups differ by less. Ten times the
// errors tell them apart.
func (g Goal) Easier() (easier Goal, laps int, ok bool) {
	if g.BLER < countable || !g.Dear() {
		return g, 0, false
	}
	easier = g
	easier.BLER *= easierFactor
	return easier, int(math.Round(float64(g.lapFrames()) / float64(easier.lapFrames()))), true
}

// TrialLaps returns the laps of a round of setups, from the usual ones. Dear counted laps see so few
// errors that they double in each round. The mean over several codes is finer already.
func (g Goal) TrialLaps(usual, round, codes int) int {
	if g.BLER >= countable && g.Dear() {
		return max(2*usual<<round/codes, usual)
	}
	return usual
}

func (g Goal) errors(rough bool) int64 {
	switch {
	case g.K >= steepBlock && g.Dear():
		return roughErrors / 2
	case rough || g.Dear():
		return roughErrors
	case g.BLER >= countable:
		return min(max(int64(pointBits*g.BLER/float64(g.K)), roughErrors), fineErrors)
	}
	return fineErrors
}

// Needed measures the Eb/N0 that a design needs, on noise that no race of that seed
// has seen. The result is not Known if the target is out of reach, or ctx ends too soon.
func (g Goal) Needed(ctx context.Context, d design.Design, seed uint64, workers int, rough bool,
) (metrics.Needed, error) {
	s, err := sim.New(d, g.Link)
	if err != nil {
		return metrics.Needed{}, err
	}
	s.Seed, s.Workers = rng.Key(seed, freshStream), workers
	measure, method := s.Needed, sim.Counted
	if g.BLER < countable {
		measure, method = s.NeededRare, sim.Splitting
	}
	e, err := measure(ctx, g.BLER, sim.Limit{Errors: g.errors(rough)})
	if !e.Reached() || math.IsInf(e.Low, 0) || math.IsInf(e.High, 0) {
		return metrics.Needed{}, err
	}
	rounded := func(db float64) float64 { return math.Round(1000*db) / 1000 }
	n := metrics.Needed{BLER: g.BLER, EbN0: rounded(e.DB), Low: rounded(e.Low), High: rounded(e.High)}
	n.Method = string(method)
	if usual, _ := (sim.Settings{}).For(d); s.Settings() != usual {
		n.Link = s.Settings().String()
	}
	return n, err
}

// Gain returns how much less Eb/N0 one code needs than another.
func Gain(ours, theirs metrics.Needed) sim.Estimate {
	estimate := func(n metrics.Needed) sim.Estimate { return sim.Estimate{DB: n.EbN0, Low: n.Low, High: n.High} }
	return estimate(ours).Gain(estimate(theirs))
}

// NeededTime guesses how long Needed takes, from how fast this machine decodes just now.
func (g Goal) NeededTime(ctx context.Context, d design.Design, workers int) time.Duration {
	const (
		probeTime = 100 * time.Millisecond
		// A count takes about three points. An estimate takes some rough ones, and then
		// a lap's frames, or more with events, for each error's worth of precision.
		points, roughLaps, lapsPerError = 3, 30, 1.5
	)
	s, err := sim.New(d, g.Link)
	if err != nil {
		return 0
	}
	s.Workers = workers
	c, _ := s.Count(ctx, sim.Shard{Limit: sim.Limit{Time: probeTime}})
	errors := float64(g.errors(false))
	frames := points * errors / g.BLER
	if g.BLER < countable {
		frames = splittingFrames * (roughLaps + lapsPerError*errors)
	}
	return time.Duration(frames / float64(max(c.Frames, 1)) * float64(probeTime))
}
