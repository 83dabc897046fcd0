package search

import (
	"context"
	"math/rand/v2"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/metrics/girth"
	"github.com/arpsearch/arpsearch/metrics/span"
	"github.com/arpsearch/arpsearch/search/internal/layers"
)

// Shards double in size after each shardsOfOneSize, up to maxDoublings times: a
// short search gets results early, and a long one gets long repairs.
const (
	shardsOfOneSize = 4
	maxDoublings    = 4
)

// outcome is the result of a shard.
type outcome struct {
	// Search identifies the plan.
	Search string `json:"search"`
	Shard  int    `json:"shard"`
	Setup  int    `json:"setup"`
	// Candidate is nil if the shard built nothing.
	Candidate *layers.Candidate `json:"candidate,omitempty"`
	// unrepeatable marks what no budget would find again.
	unrepeatable bool
}

// setupOf gives every other shard to the best setup, and the rest to the others
// in turn. Where the pilot's ranking says little, all take equal turns.
func (p *plan) setupOf(shard int) int {
	switch {
	case p.Marks == nil && (p.Settings.TargetBLER > 0 || p.Settings.K <= tinyBlock):
		return shard % len(p.Setups)
	case shard%2 == 0 || len(p.Setups) == 1:
		return 0
	}
	return 1 + shard/2%(len(p.Setups)-1)
}

// Shard depends on nothing but the plan and the number. If ctx ends first, it
// returns the best that it has.
func (p *plan) Shard(ctx context.Context, shard int) (outcome, error) {
	s, out := p.Settings, outcome{Search: p.id(), Shard: shard, Setup: p.setupOf(shard)}
	su, random := p.Setups[out.Setup], rng.New(s.Seed, shardStream, uint64(shard))
	settings := su.builderSettings(s, su.Work<<min(shard/shardsOfOneSize, maxDoublings))
	if s.Method == Paper {
		out.Candidate = su.paper(ctx, settings, random)
		return out, nil
	}
	// A small search space is soon exhausted, and then another P gets a turn.
	for settings.Budget > 0 && ctx.Err() == nil {
		b := su.begin(ctx, s, settings, random)
		if b == nil {
			break
		}
		found, passed := b.Improve()
		if out.Candidate == nil || passed && found.Score(s.K) > out.Candidate.Score(s.K) {
			out.Candidate = &found
		}
		settings.Budget -= b.Work + stepWork
	}
	return out, nil
}

// firstBuild returns a design in the least time, with only the cheapest test.
func (p *plan) firstBuild(ctx context.Context) outcome {
	s, su, out := p.Settings, p.Setups[0], outcome{unrepeatable: true}
	settings := layers.Settings{MinSpan: s.MinSpan, MinGirth: s.MinGirth, Tests: su.Tests[:1], Budget: buildWork}
	if b := su.build(ctx, settings, rng.New(s.Seed, shardStream)); b != nil {
		out.Candidate = &layers.Candidate{Interleaver: b.Interleaver(), Figures: b.Figures()}
	}
	return out
}

func (su *setup) builderSettings(s Settings, budget int64) layers.Settings {
	return layers.Settings{MinSpan: s.MinSpan, MinGirth: s.MinGirth, Tests: su.Tests, Checks: su.Checks, Budget: budget}
}

// begin returns a builder that holds the interleaver to improve, or else a new one; or nil.
func (su *setup) begin(ctx context.Context, s Settings, settings layers.Settings, random *rand.Rand) *layers.Builder {
	if s.Start != nil {
		return su.adopt(ctx, *s.Start, su.Limits, settings, random)
	}
	return su.build(ctx, settings, random)
}

// adopt returns a builder that holds an interleaver. Its moves keep the span and
// girth that the search would ask for, as far as that interleaver has them.
func (su *setup) adopt(ctx context.Context, il design.Interleaver, limits []int, settings layers.Settings,
	random *rand.Rand,
) *layers.Builder {
	k := su.problem.K()
	settings.P = arith.Mod(il.P, k)
	settings.MinSpan = max(settings.MinSpan, min(su.ownSpan(), span.Of(il, k)))
	if su.Girth > 0 {
		settings.MinGirth = max(settings.MinGirth, min(su.Girth, girth.Of(il, k)))
	}
	shifts := make([]int, len(il.S))
	for layer, shift := range il.S {
		shifts[layer] = arith.Mod(shift, k)
	}
	b := layers.New(ctx, su.problem, settings, limits, random)
	if !b.Adopt(shifts) {
		return nil
	}
	return b
}

// meets reports whether a candidate keeps the constraints, by the public metrics.
func (s Settings) meets(c *layers.Candidate) bool {
	return (s.MinSpan == 0 || span.Of(c.Interleaver, s.K) >= s.MinSpan) &&
		(s.MinGirth == 0 || girth.Of(c.Interleaver, s.K) >= s.MinGirth)
}
