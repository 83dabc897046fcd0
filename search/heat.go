package search

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/search/race"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/metrics/span"
	"github.com/arpsearch/arpsearch/search/internal/layers"
)

// heat is the size of one shard's race.
type heat struct {
	// entrants are built, each with so much work, and each runs so many laps at least.
	entrants, laps int
	work           int64
}

// lastLaps returns the laps that the winner has run.
func (h heat) lastLaps() int { return h.laps * max(h.entrants/2, 1) }

// heatOf sizes a shard. Where laps are cheap it races more and more interleavers. Where
// they are dear it races few, and gives more and more work to the guides.
func (r *racing) heatOf(shard int) heat {
	const cheapEntrants, dearEntrants, mostDoublings = 8, 2, 2
	su, doublings := r.Setups[r.setupOf(shard)], min(shard/shardsOfOneSize, mostDoublings)
	if r.Settings.goal().Dear() {
		return heat{dearEntrants, 1 + doublings, su.Work << doublings}
	}
	return heat{cheapEntrants << doublings, 2, su.Work / 2}
}

// Shard builds some interleavers and races them. Then it repairs the winner where its
// decoder fails, in several ways, and races those against it. If ctx ends first, it
// returns the best that it has.
func (r *racing) Shard(ctx context.Context, shard int) (raced, error) {
	out := raced{outcome: outcome{Search: r.id(), Shard: shard, Setup: r.setupOf(shard)}}
	s, su, size := r.Settings, r.Setups[out.Setup], r.heatOf(shard)
	random := rng.New(s.Seed, shardStream, uint64(shard))
	var entrants []*race.Entrant
	candidates, seen := map[*race.Entrant]*layers.Candidate{}, map[string]bool{}
	enter := func(c *layers.Candidate) {
		if c == nil || seen[su.key(c.Interleaver)] {
			return
		}
		e := r.enter(su, c)
		entrants, candidates[e], seen[su.key(c.Interleaver)] = append(entrants, e), c, true
	}
	for range size.entrants {
		enter(su.propose(ctx, s, size.work, random))
	}
	if len(entrants) == 0 {
		return out, nil
	}
	winner, err := r.race(1).Halve(ctx, entrants, size.laps)
	if err == nil && s.Method != Paper {
		entrants = []*race.Entrant{winner}
		for range size.entrants / 2 {
			enter(su.repair(ctx, s, candidates[winner], su.failure(winner, random), size.work, random))
		}
		winner, err = r.race(1).Halve(ctx, entrants, size.laps)
	}
	out.Candidate, out.Tallies = candidates[winner], winner.Tallies
	if driver.Stopped(err) {
		err = nil
	}
	return out, err
}

// enter returns a candidate as an entrant, with the codewords that its builder has found.
func (r *racing) enter(su *setup, c *layers.Candidate) *race.Entrant {
	e := race.Enter(su.codes(c.Interleaver))
	if r.Settings.Rates != nil || r.Settings.N > 0 {
		return e // the builder's codes only stand in for a drop-in's or a packet's
	}
	var found []dmin.Result
	for _, f := range racedOf(c.Figures) {
		found = append(found, dmin.Result{Upper: f.Distance, Multiplicity: f.Multiplicity})
	}
	r.race(1).Know(e, found)
	return e
}

// propose returns an interleaver that the cheap guides like, or nil. The best of a few
// greedy builds, each with its own P, is repaired for about so much work.
func (su *setup) propose(ctx context.Context, s Settings, work int64, random *rand.Rand) *layers.Candidate {
	settings := su.builderSettings(s, buildWork*int64(len(su.Masks)))
	if s.Method == Paper {
		settings.Budget = max(work, su.Work)
		return su.paper(ctx, settings, random)
	}
	if su.Span == 0 {
		// A high span helps the decoder and hampers the distance, so the race is to decide.
		// Its winners mostly lie in the upper half of this range.
		least, most := su.ownSpan(), spanBound(s.K)
		su = su.withSpan(least + max(random.IntN(most-least+1), random.IntN(most-least+1)))
	}
	settings.Budget = min(settings.Budget, max(buildWork, 2*work))
	best := su.bestBuild(ctx, s, settings, work, random)
	if best == nil {
		// Under a high span and girth most builds meet dead ends, which dear tests cannot afford.
		settings.Tests, settings.Checks = su.problem.LeastTests(), nil
		best = su.bestBuild(ctx, s, settings, work, random)
	}
	if best == nil {
		return nil
	}
	best.Budget = best.Work + work
	found, _ := best.Improve()
	return &found
}

// bestBuild returns the best of as many greedy builds as the work allows, or nil.
func (su *setup) bestBuild(ctx context.Context, s Settings, settings layers.Settings, work int64, random *rand.Rand,
) (best *layers.Builder) {
	const mostBuilds = 3
	for builds, spent := 0, int64(0); builds < mostBuilds && spent < work; builds++ {
		b := su.begin(ctx, s, settings, random)
		if b == nil {
			break
		}
		spent += b.Work
		if best == nil || layers.Score(b.Figures(), s.K) > layers.Score(best.Figures(), s.K) {
			best = b
		}
	}
	return best
}

// repair returns c with the layers moved that a failure of its decoder runs through,
// or nil. Without a failure it moves those of a light codeword.
func (su *setup) repair(ctx context.Context, s Settings, c *layers.Candidate, failure []int32, work int64,
	random *rand.Rand,
) *layers.Candidate {
	limits := slices.Clone(su.Limits)
	for member, f := range c.Figures {
		limits[member] = min(f.Distance, limits[member]+1, layers.MaxLimit)
	}
	has := span.Of(c.Interleaver, s.K)
	su = su.withSpan(max(has-random.IntN(2), min(has, su.ownSpan())))
	b := su.adopt(ctx, c.Interleaver, limits, su.builderSettings(s, buildWork*int64(len(su.Masks))), random)
	if b == nil {
		return nil
	}
	b.Budget = b.Work + work
	if !b.Repair(failure) {
		return nil
	}
	found := layers.Candidate{Interleaver: b.Interleaver(), Figures: b.Figures()}
	if len(su.Checks) > 0 {
		found, _ = b.Improve() // which applies them
	}
	for member, f := range found.Figures {
		if f.Multiplicity == 0 && f.Distance <= c.Figures[member].Distance {
			found.Figures[member] = c.Figures[member] // above its limit, it is taken to have kept c's codewords
		}
	}
	return &found
}

// failure draws a failure of an entrant's decoder, as positions of the interleaver; or nil.
func (su *setup) failure(e *race.Entrant, random *rand.Rand) []int32 {
	ones := slices.Clone(e.DrawFailure(random))
	if short, ok := system.As[design.Shortened](e.Codes[0]); ok {
		for _, zero := range short.Zeros() {
			for i := range ones {
				if int(ones[i]) >= zero {
					ones[i]++
				}
			}
		}
	}
	return ones
}

// withSpan returns a copy of the setup that asks for that span.
func (su *setup) withSpan(span int) *setup {
	other := *su
	other.Span = span
	return &other
}
