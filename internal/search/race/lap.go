// Package race ranks codes by the Eb/N0 that they need for a block error rate.
//
// All entrants are decoded at one Eb/N0, the mark, at which the best are expected
// to meet the target: whichever has fewer errors there needs less. The unit of work
// is a lap, an independent measurement that is good to 20 to 60%. It counts errors,
// on the same noise for all, or where they are too rare estimates them by splitting.
// Laps go to the entrants that might still win.
//
// A race only chooses. The winner's figure holds its luck, so [Needed] measures
// again on other noise.
package race

import (
	"context"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/rare"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/sim"
)

const (
	// countable is the least target that is counted. A counted lap of a long block then has 30,000
	// frames, which is what a lap of splitting takes.
	countable = 1e-4
	// A counted lap decodes about lapBits, which takes as long as a quick build of an
	// interleaver, but sees fewestErrors to mostErrors at the target. It stops at lostFactor
	// times as many, so that a poor entrant costs less.
	lapBits                  = 8e6
	fewestErrors, mostErrors = 3, 30
	lostFactor               = 4
	// splittingSpread is the relative standard deviation of a lap of splitting.
	splittingSpread = 0.6
	// shortBlock is the K up to which the failures of the waterfall lead to those
	// of the floor, so that splitting needs no list of error events.
	shortBlock = 160
	// negligible is the part of the target below which an error rate is not resolved.
	// On a floor, good masks and poor ones lie three decades apart.
	negligible = 1e-3
)

// Goal is what a race is for.
type Goal struct {
	// K is the information bits of the codes.
	K    int
	BLER float64
	Link sim.Settings
}

// onLongFloor reports whether laps go by splitting, in a block whose floor the waterfall does not lead to.
func (g Goal) onLongFloor() bool { return g.BLER < countable && g.K > shortBlock }

// Tally is the laps of one code at one mark.
type Tally struct {
	Laps int `json:"laps"`
	// Sum adds up their error rates.
	Sum float64 `json:"sum"`
	// Known is the error rate that is expected of the code's known codewords; see [Race.Know].
	Known float64 `json:"known,omitempty"`
	// Failures is the likeliest that have few wrong bits, from laps of splitting.
	Failures []rare.Failure `json:"-"`
}

// rate returns the mean error rate. A lap that saw nothing says only that it is low.
func (g Goal) rate(t Tally) float64 {
	if g.BLER >= countable {
		const unseenErrors = 0.5
		return (t.Sum + g.BLER*unseenErrors/g.lapErrors()) / float64(t.Laps)
	}
	return max(t.Sum/float64(t.Laps), t.Known, negligible*g.BLER)
}

// run brings a tally to so many laps, on one thread. Lap n depends on the seed and n
// alone. It changes nothing if it fails.
func (g Goal) run(ctx context.Context, d design.Design, ebn0 float64, seed uint64, t *Tally, laps int) error {
	if t.Laps >= laps {
		return nil
	}
	newLap := g.splitting
	if g.BLER >= countable {
		newLap = g.counting
	}
	lap, err := newLap(ctx, d, ebn0, seed)
	if err != nil {
		return err
	}
	more := Tally{t.Laps, t.Sum, t.Known, slices.Clone(t.Failures)}
	for ; more.Laps < laps; more.Laps++ {
		bler, failures, err := lap(more.Laps)
		if err != nil {
			return err
		}
		more.Sum, more.Failures = more.Sum+bler, append(more.Failures, failures...)
	}
	*t = more
	return nil
}

type lap func(number int) (bler float64, failures []rare.Failure, err error)

func (g Goal) counting(ctx context.Context, d design.Design, ebn0 float64, seed uint64) (lap, error) {
	link := g.Link
	if link.Stop == "" && link.CRC == "" && link.OSD == 0 {
		// Most frames are decoded early. The few errors that this adds, all entrants share.
		link.Stop = codec.StopAgreement
	}
	s, err := sim.New(d, link)
	if err != nil {
		return nil, err
	}
	s.Seed, s.Workers = seed, 1
	frames := g.lapFrames()
	return func(number int) (float64, []rare.Failure, error) {
		limit := sim.Limit{Errors: int64(lostFactor * g.lapErrors()), Frames: frames}
		c, err := s.Count(ctx, sim.Shard{EbN0: ebn0, First: int64(number) * frames, Limit: limit})
		return float64(c.BlockErrors) / float64(max(c.Frames, 1)), nil, err
	}, nil
}

func (g Goal) lapErrors() float64 {
	return min(max(math.Floor(lapBits*g.BLER/float64(g.K)), fewestErrors), mostErrors)
}

func (g Goal) lapFrames() int64 { return int64(g.lapErrors()/g.BLER) + 1 }

// lapSpread returns the relative standard deviation of one lap.
func (g Goal) lapSpread() float64 {
	if g.BLER < countable {
		return splittingSpread
	}
	return 1 / math.Sqrt(g.lapErrors())
}

func (g Goal) splitting(ctx context.Context, d design.Design, ebn0 float64, seed uint64) (lap, error) {
	link, err := g.Link.For(d)
	if err != nil {
		return nil, err
	}
	_, build, err := system.Of(d).Codec(link.Options)
	if err != nil {
		return nil, err
	}
	code := rare.Code{
		K: g.K, NewCodec: build, CRC: iterative.CRCOf(link.Options),
		Modulation: channel.Modulation(link.Modulation), Channel: channel.Kind(link.Channel),
	}
	if g.K > shortBlock {
		if code.Events, err = system.Of(d).Events(ctx); err != nil {
			return nil, err
		}
	}
	estimator, at := rare.New(code, 1), &rare.Point{EsN0: ebn0 + link.Offset(d), Seed: seed}
	return func(number int) (float64, []rare.Failure, error) {
		all, err := estimator.Once(ctx, at, 2*number, rare.Waterfall, negligible*g.BLER)
		if err != nil || code.Events == nil {
			return all.BLER, all.Failures, err
		}
		// Both routes may find the failures with few wrong bits, and either may miss some.
		local, err := estimator.Once(ctx, at, 2*number+1, rare.ByEvents, negligible*g.BLER)
		return all.Many + max(all.BLER-all.Many, local.BLER-local.Many), local.Failures, err
	}, nil
}
