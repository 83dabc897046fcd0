package rare

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/arpsearch/arpsearch/internal/portable"
)

// Pattern is a way for a frame to go wrong: a codeword, or an error event of one
// component code.
type Pattern struct {
	// Ones is the input bits that it flips, in rising order.
	Ones []int32
	// Sent is the sent bits that it flips.
	Sent []int32
	// Cost is about the Hamming weight of a whole failure that holds it.
	Cost int
}

// guide is the patterns of one route.
type guide struct {
	patterns []Pattern
	// whole says that a failure holds a pattern only if all its ones are wrong.
	// Otherwise more than half will do.
	whole bool
	// explained is the part of a failure's noise that lies along its pattern.
	explained float64
	// through lists the patterns that have each input bit.
	through [][]int32
}

func newGuide(k int, patterns []Pattern, whole bool, explained float64) *guide {
	g := &guide{patterns: patterns, whole: whole, explained: explained, through: make([][]int32, k)}
	for p, pattern := range patterns {
		for _, one := range pattern.Ones {
			g.through[one] = append(g.through[one], int32(p))
		}
	}
	return g
}

// holds reports whether a failure with that many of the pattern's ones wrong holds it.
func (g *guide) holds(p *Pattern, wrong int) bool {
	return wrong == len(p.Ones) || !g.whole && 2*wrong > len(p.Ones)
}

// heldBy returns the patterns that a failure holds, and whether its wrong bits
// are just the ones of a pattern. shared is scratch: a 0 for each pattern.
func (g *guide) heldBy(wrong []int32, shared []int32) (held []*Pattern, exactly bool) {
	for _, bit := range wrong {
		for _, i := range g.through[bit] {
			shared[i]++
		}
	}
	for _, bit := range wrong {
		for _, i := range g.through[bit] {
			p, count := &g.patterns[i], int(shared[i])
			if g.holds(p, count) {
				held = append(held, p)
			}
			exactly = exactly || count == len(p.Ones) && count == len(wrong)
			shared[i] = 0
		}
	}
	return held, exactly
}

// logPrior returns the logarithm of the weight that a population gives a pattern
// under a push, on a channel of that amplitude.
//
// A failure lies z = amplitude*sqrt(Cost) standard deviations away. A push of t
// makes it about exp(z*t) times likelier, which favours the heavy patterns. The
// prior undoes that, so that at every level a pattern has about the share of the
// population that it has of the error rate. It is 1 once the push is gone.
func (g *guide) logPrior(p *Pattern, amplitude, push float64) float64 {
	return -g.explained * amplitude * push * math.Sqrt(float64(p.Cost))
}

// lottery draws the patterns of a guide by their priors.
type lottery struct {
	patterns []Pattern
	running  []float64 // sums of the priors, over that of the likeliest
	logTotal float64
}

func (g *guide) lottery(amplitude, push float64) lottery {
	lightest := slices.MinFunc(g.patterns, func(p, q Pattern) int { return p.Cost - q.Cost })
	top := g.logPrior(&lightest, amplitude, push)
	l := lottery{patterns: g.patterns, running: make([]float64, len(g.patterns))}
	byCost := map[int]float64{}
	sum := 0.0
	for i := range g.patterns {
		p := &g.patterns[i]
		if _, known := byCost[p.Cost]; !known {
			byCost[p.Cost] = portable.Exp(g.logPrior(p, amplitude, push) - top)
		}
		sum += byCost[p.Cost]
		l.running[i] = sum
	}
	l.logTotal = top + portable.Log(sum)
	return l
}

func (l lottery) draw(random *rand.Rand) *Pattern {
	return &l.patterns[sort.SearchFloat64s(l.running, random.Float64()*l.running[len(l.running)-1])]
}
