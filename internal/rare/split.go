package rare

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/portable"
)

// None of these constants changes what is estimated, only how soon it is known.
const (
	// batches makes a population of 256 frames: small enough for many repeats,
	// and large enough that a ratio of two shares is biased by under 1%.
	batches    = 16
	population = batches * codec.Lanes
	// survival is the share of the frames that should pass each level, and
	// acceptance the share of the steps of the walk that should be kept. Both
	// optima are flat (Au and Beck, 2001; Roberts, Gelman and Gilks, 1997).
	survival   = 0.4
	acceptance = 0.3
	// walkSteps keeps about two steps of each frame, which parts the copies.
	walkSteps = 6
	// The first level is one where this many frames of so many batches fail, so
	// that collecting them costs about as much as two levels.
	scoutFailures, scoutBatches = 8, 8
	// The search for that level goes in steps of this SNR in dB, or this push.
	scoutSNR, scoutPush = 0.25, 0.5
	// maxPush is beyond any distance that an error rate of 1e-100 stands for.
	maxPush = 40
)

// splitter takes a population down one route. It keeps its memory between runs.
type splitter struct {
	link
	frames []*batch
	spare  *batch  // fresh frames, or the state that the walk proposes
	shared []int32 // scratch for guide.heldBy

	guide  *guide // nil on the waterfall route
	random *rand.Rand
	// logMass is the logarithm of the probability of failing at the level in
	// hand. With a guide it is summed over the patterns, times their priors.
	logMass float64
	// stride is the share of fresh noise in a step of the walk.
	stride float64
}

// descend brings the population to the real channel, and reports whether it got
// there. It gives up on a route whose error rate is under negligible.
func (s *splitter) descend(ctx context.Context, real level, negligible float64) (arrived bool, err error) {
	s.calibrate(s.spare, real.esn0)
	first, found, err := s.scout(ctx, real)
	if !found {
		return false, err
	}
	if err := s.collect(ctx, first); err != nil || first == real {
		return err == nil, err
	}
	along := func(part float64) level {
		return level{real.esn0 + float64((first.esn0-real.esn0)*part), first.push * part}
	}
	s.stride = 0.5
	for left, step := 1.0, 0.05; left > 0; {
		step = min(step, left)
		from, to := along(left), along(left-step)
		share, err := s.sift(ctx, from, to)
		switch {
		case err != nil:
			return false, err
		case share == 0 && step < 1e-6:
			return false, nil
		case share == 0:
			step /= 4
			continue
		case s.ceiling(to) < negligible:
			return false, nil
		}
		if err := s.walk(ctx, from, to); err != nil {
			return false, err
		}
		left -= step
		step *= min(2, portable.Log(survival)/portable.Log(min(share, 0.99)))
	}
	return true, nil
}

// scout looks for the best channel of the route on which failures are common.
func (s *splitter) scout(ctx context.Context, real level) (first level, found bool, err error) {
	for first = real; first.push <= maxPush; {
		draw, _ := s.drawer(first)
		failures := 0
		for b := 0; b < scoutBatches && (b < 2 || failures > 0); b++ {
			if err := ctx.Err(); err != nil {
				return first, false, err
			}
			failures += bits.OnesCount16(draw())
		}
		switch {
		case failures >= scoutFailures:
			return first, true, nil
		case s.guide == nil:
			first.esn0 -= scoutSNR
		default:
			first.push += scoutPush
		}
	}
	return first, false, nil
}

// drawer returns a function that fills the spare batch with fresh frames and
// returns those that fail, and the logarithm of the sum of the priors.
func (s *splitter) drawer(at level) (draw func() codec.Bits, logTotal float64) {
	var patterns lottery
	if s.guide != nil {
		patterns = s.guide.lottery(s.amplitude, at.push)
	}
	return func() codec.Bits {
		s.draw(s.spare)
		clear(s.spare.toward[:])
		for lane := 0; s.guide != nil && lane < codec.Lanes; lane++ {
			s.spare.toward[lane] = patterns.draw(s.random)
		}
		return s.failing(s.guide, s.spare, s.spare.state, at)
	}, patterns.logTotal
}

// collect fills the population by plain simulation.
func (s *splitter) collect(ctx context.Context, at level) error {
	draw, logTotal := s.drawer(at)
	kept, tried := 0, 0
	for kept < population {
		if err := ctx.Err(); err != nil {
			return err
		}
		failed := draw()
		for lane := 0; lane < codec.Lanes && kept < population; lane++ {
			tried++
			if failed>>lane&1 == 1 {
				s.frames[kept/codec.Lanes].copyLane(kept%codec.Lanes, s.spare, lane)
				kept++
			}
		}
	}
	// Less one each is unbiased for a run that ends on a failure (Haldane, 1945).
	s.logMass = logTotal + portable.Log(float64(kept-1)/float64(tried-1))
	return nil
}

// logPrior returns that of a frame's pattern, or 0 on the waterfall route.
func (s *splitter) logPrior(frame int, at level) float64 {
	if s.guide == nil {
		return 0
	}
	return s.guide.logPrior(s.frames[frame/codec.Lanes].toward[frame%codec.Lanes], s.amplitude, at.push)
}

// ceiling returns the probability of failing at a level without the priors,
// which the route's error rate on the real channel does not pass.
func (s *splitter) ceiling(at level) (sum float64) {
	for frame := range population {
		sum += portable.Exp(s.logMass - s.logPrior(frame, at))
	}
	return sum / population
}

// sift moves to a better channel, and refills the population from the frames
// that still fail there. It returns their share; if that is 0, nothing has changed.
func (s *splitter) sift(ctx context.Context, from, to level) (share float64, err error) {
	var weights [population]float64
	total := 0.0
	for i, b := range s.frames {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		for lanes := s.failing(s.guide, b, b.state, to); lanes != 0; lanes &= lanes - 1 {
			frame := i*codec.Lanes + bits.TrailingZeros16(lanes)
			weights[frame] = portable.Exp(s.logPrior(frame, to) - s.logPrior(frame, from))
			total += weights[frame]
			share += 1.0 / population
		}
	}
	if share > 0 {
		s.logMass += portable.Log(total / population)
		s.resample(weights[:], total)
	}
	return share, nil
}

// resample gives each frame copies in proportion to its weight. One random offset
// serves all (Kitagawa, 1996), so no frame is a whole copy from its due.
func (s *splitter) resample(weights []float64, total float64) {
	var vacant, extra []int
	due := s.random.Float64()
	for frame, weight := range weights {
		before := int(due)
		due += float64(weight / total * population)
		copies := int(due) - before
		if copies == 0 {
			vacant = append(vacant, frame)
		}
		for range copies - 1 {
			extra = append(extra, frame)
		}
	}
	for i, frame := range vacant {
		source := extra[i%len(extra)]
		s.frames[frame/codec.Lanes].copyLane(frame%codec.Lanes, s.frames[source/codec.Lanes], source%codec.Lanes)
	}
}

// walk moves the state of each frame among those that fail. A step mixes in fresh
// noise, which keeps the normal law, and is kept if the frame still fails: the
// Crank-Nicolson sampler (Cotter, Roberts, Stuart and White, 2013).
func (s *splitter) walk(ctx context.Context, from, to level) error {
	keep, fresh := float32(math.Sqrt(1-float64(s.stride*s.stride))), float32(s.stride)
	proposed := s.spare.state
	accepted, nested := 0, 0
	for _, b := range s.frames {
		for range walkSteps {
			if err := ctx.Err(); err != nil {
				return err
			}
			s.normal.Normal(proposed)
			kernel.Mix(proposed, b.state, keep, fresh)
			lanes := s.failing(s.guide, b, proposed, to)
			kernel.CopyFloatLanes(b.state, proposed, lanes)
			accepted += bits.OnesCount16(lanes)
		}
		nested += bits.OnesCount16(s.failing(s.guide, b, b.state, from))
	}
	// An iterative decoder fails on a few frames that it decodes on a worse
	// channel. Sifting cannot see those, but the walk has now found their share.
	s.logMass -= portable.Log(float64(max(nested, 1)) / population)
	s.stride = min(1, s.stride*portable.Exp(1.5*(float64(accepted)/(population*walkSteps)-acceptance)))
	return nil
}
