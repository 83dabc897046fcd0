package search

import (
	"context"
	"math/rand/v2"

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
	case p.Settings.TargetBLER > 0 || p.Settings.K <= tinyBlock:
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
	settings := layers.Settings{
		MinSpan: s.MinSpan, MinGirth: s.MinGirth, Tests: su.Tests, Checks: su.Checks,
		Budget: su.Work << min(shard/shardsOfOneSize, maxDoublings),
	}
	if s.Method == Paper {
		out.Candidate = su.paper(ctx, settings, random)
		return out, nil
	}
	// A small search space is soon exhausted, and then another P gets a turn.
	for settings.Budget > 0 && ctx.Err() == nil {
		var b *layers.Builder
		if s.Start != nil {
			b = su.adopt(ctx, s, settings, random)
		} else {
			b = su.build(ctx, settings, random)
		}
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

// adopt returns a builder that holds the interleaver to improve. Its moves keep
// the span that the search would ask for, as far as that interleaver has it.
func (su *setup) adopt(ctx context.Context, s Settings, settings layers.Settings, random *rand.Rand) *layers.Builder {
	settings.P = arith.Mod(s.Start.P, s.K)
	settings.MinSpan = max(s.MinSpan, min(ownSpan(s.K), span.Of(*s.Start, s.K)))
	shifts := make([]int, s.Q)
	for layer, shift := range s.Start.S {
		shifts[layer] = arith.Mod(shift, s.K)
	}
	b := layers.New(ctx, su.problem, settings, su.Limits, random)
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
