package masks

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/arpsearch/arpsearch/internal/arith"
)

// scored is a pattern with what the model says of it.
type scored struct {
	pattern
	distance float64
	level    int
}

// cost is what the search lowers, in dB.
func (s scored) cost() float64 { return float64(s.level)/levelsPerDB - distanceWorth(s.distance) }

func byCost(a, b scored) int { return cmp.Compare(a.cost(), b.cost()) }

func (m *model) score(p pattern, guess int) scored {
	return scored{p, m.reach(p), m.threshold(p, guess)}
}

// undercuts reports whether p converges at a level that makes it cost less than
// the given cost. That takes one decoding, where its threshold takes ten.
func (m *model) undercuts(p pattern, cost float64) (level int, ok bool) {
	level = int(math.Ceil((cost+distanceWorth(m.reachAt(p, m.tilt)))*levelsPerDB)) - 1
	return level, m.converges(p, level)
}

// descent is a local search among the patterns of one period, rate and number
// of punctured systematic bits.
type descent struct {
	*model
	period, streams int
	unsent          int
	parities        [2]int
	random          *rand.Rand
	// lowerBounds holds, by key, a cost that a pattern is known not to be below.
	lowerBounds map[string]float64
	found       []scored
}

// unsentCounts lists the numbers of punctured systematic bits worth trying, in
// rising order. Apart from 0 they leave both encoders the same parity count.
func unsentCounts(period, sent, streams int) []int {
	counts := []int{0}
	for _, sixteenths := range []int{1, 2, 3, 4, 6} {
		unsent := (period*sixteenths + 8) / 16
		unsent += (sent - period + unsent) % 2
		parity := sent - period + unsent
		if unsent > counts[len(counts)-1] && 2*unsent <= min(period, parity) && parity <= 2*streams*period {
			counts = append(counts, unsent)
		}
	}
	return counts
}

// descend returns good patterns, best first, for about the given work. From each of
// several starts it moves one sent bit at a time, until no such move lowers the cost.
func (m *model) descend(ctx context.Context, period, streams, sent, unsent, work int) []scored {
	const maxStarts = 24
	parity := sent - period + unsent
	d := descent{
		model: m, period: period, streams: streams, unsent: unsent, parities: [2]int{(parity + 1) / 2, parity / 2},
		random: rand.New(rand.NewPCG(uint64(period), uint64(unsent))), lowerBounds: map[string]float64{},
	}
	end, guess := m.work+work, levelsPerDB
	alive := func() bool { return m.work < end && ctx.Err() == nil }
	for start := 0; start < maxStarts && alive(); start++ {
		p, ok := d.start(start)
		if !ok {
			break
		}
		if _, seen := d.lowerBounds[p.key()]; seen {
			continue
		}
		current := d.keep(m.score(p, guess))
		for improved := true; improved && alive(); {
			current, improved = d.improve(current, alive)
		}
		guess = current.level
	}
	slices.SortStableFunc(d.found, byCost)
	return d.found
}

// start draws a sound pattern. Parity bits are spread evenly at first, and
// further from their even places with each attempt.
func (d *descent) start(attempt int) (pattern, bool) {
	const tries = 300
	spread := func(p pattern, among []place, count, disorder int) {
		offset := d.random.IntN(len(among))
		for i := range count {
			at := offset + i*len(among)/count + d.random.IntN(disorder+1)
			for p.sends(among[at%len(among)]) {
				at++
			}
			p.flip(among[at%len(among)])
		}
	}
	for try := range tries {
		p, disorder := emptyPattern(d.period), min(attempt, 4)+try/16
		spread(p, places(d.period, -1, -1, bothEncoders), d.period-d.unsent, disorder)
		for encoder, owner := range d.owners() {
			for stream, left := 0, d.parities[encoder]; left > 0; stream, left = stream+1, left-d.period {
				spread(p, places(d.period, stream, stream, owner), min(left, d.period), disorder)
			}
		}
		if p.sound(d.trellis) {
			return p, true
		}
	}
	return pattern{}, false
}

// owners returns the sets of encoders that have parity masks of their own.
func (d *descent) owners() []int {
	if d.parities[0] == d.parities[1] {
		return []int{bothEncoders}
	}
	return []int{1, 2}
}

// improve tries, in random order, moving one sent bit to a free place, and
// returns the first pattern that costs less.
func (d *descent) improve(current scored, alive func() bool) (scored, bool) {
	// In a long period, short moves are the ones that are likely to help.
	const maxMove = 10
	groups := [][]place{places(d.period, -1, -1, bothEncoders)}
	for _, owner := range d.owners() {
		groups = append(groups, places(d.period, 0, d.streams-1, owner))
	}
	var moves [][2]place
	for _, group := range groups {
		for _, from := range group {
			for _, to := range group {
				near := arith.Circular(from.phase, to.phase, d.period) <= maxMove
				if near && current.sends(from) && !current.sends(to) {
					moves = append(moves, [2]place{from, to})
				}
			}
		}
	}
	for _, i := range d.random.Perm(len(moves)) {
		if !alive() {
			break
		}
		p := current.clone()
		p.flip(moves[i][0])
		p.flip(moves[i][1])
		if level, ok := d.beats(p, current.cost()); ok {
			return d.keep(d.score(p, level)), true
		}
	}
	return current, false
}

// beats is undercuts for a pattern that may be unsound or already tried.
func (d *descent) beats(p pattern, cost float64) (level int, ok bool) {
	key := p.key()
	d.work += 40 * d.period * d.trellis.States
	if bound, seen := d.lowerBounds[key]; seen && bound >= cost {
		return 0, false
	}
	if !p.sound(d.trellis) {
		d.lowerBounds[key] = math.Inf(1)
		return 0, false
	}
	d.lowerBounds[key] = cost
	return d.undercuts(p, cost)
}

func (d *descent) keep(s scored) scored {
	d.lowerBounds[s.key()] = math.Inf(1)
	d.found = append(d.found, s)
	return s
}
