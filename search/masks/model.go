package masks

import (
	"math/bits"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/biawgn"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/punctured"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// model scores patterns of one rate without simulation, fast enough for a
// local search. It is not safe for concurrent use.
type model struct {
	trellis *trellis.Trellis
	erasure *punctured.Erasure
	k       int
	rate    float64
	// erased caches the erasure probability of each level of Eb/N0.
	erased map[int]float64
	// tilt is where the last Chernoff bound was tightest; see reach.
	tilt int
	// work counts what has been computed, in about nanoseconds.
	work int
}

func newModel(c design.Component, k int, rate design.Rate) *model {
	tr := trellis.New(c.Feedback, c.Feedforward)
	return &model{trellis: tr, erasure: punctured.NewErasure(tr), k: k, rate: rate.Float(), erased: map[int]float64{},
		tilt: unitTilt}
}

func (m *model) setRate(r design.Rate) {
	m.rate = r.Float()
	clear(m.erased)
}

const (
	// avoidable is the bound, for each input bit, on the light codewords of a
	// random interleaver that a search can still avoid. It is fitted to the
	// distances of the codes of R1-167413.
	avoidable = 100
	// From this length on, codewords that come from the regularity of an ARP
	// set the distance, and it barely grows.
	longBlock = 4096
	// The Chernoff parameter is tried on a logarithmic grid of so many tilts: it is 1 at
	// unitTilt, and grows by a factor of e over tiltsPerE.
	tilts, unitTilt, tiltsPerE = 40, 24, 6
)

// reach estimates the distance that a good interleaver gives the pattern: the
// weight below which a random one has just as many codewords as a search can
// avoid. It bounds that count by Chernoff's method, and climbs to the tilt at
// which the bound is tightest.
func (m *model) reach(p pattern) float64 {
	best := m.reachAt(p, m.tilt)
	for _, step := range [2]int{1, -1} {
		for m.tilt+step >= 0 && m.tilt+step < tilts {
			d := m.reachAt(p, m.tilt+step)
			if d <= best {
				break
			}
			best, m.tilt = d, m.tilt+step
		}
	}
	return best
}

// reachAt is reach at one tilt t: each sent 1 counts z = e^-t.
func (m *model) reachAt(p pattern, tilt int) float64 {
	t := portable.Exp(float64(tilt-unitTilt) / tiltsPerE)
	z := portable.Exp(-t)
	k := float64(min(m.k, longBlock))
	periods := k / float64(len(p[0]))
	var words [2]*punctured.ByInput
	for encoder, steps := range p.distinct() {
		words[encoder] = combine(punctured.Code{Trellis: m.trellis, Steps: steps}.Transfer(z), periods)
		words[1] = words[encoder]
		m.work += len(steps) * m.trellis.States * (100 + 400*min(p.punctured(), 1))
	}
	unsent := float64(periods * float64(p.punctured()))
	// A uniform interleaver matches two inputs of the same weights with the
	// chance 1/(C(sent, s) C(unsent, h)).
	mean, sentFactor := 0.0, 1.0
	for s := 0; s <= punctured.MaxOnes && float64(s) <= k-unsent; s++ {
		factor := sentFactor
		for h := 0; s+h <= punctured.MaxOnes && float64(h) <= unsent; h++ {
			if s+h > 0 {
				mean += float64(factor * words[0][s][h] * words[1][s][h])
			}
			factor *= float64(h+1) / (unsent - float64(h))
		}
		sentFactor *= z * float64(s+1) / (k - unsent - float64(s))
	}
	return portable.Log(avoidable*k/mean) / t
}

// combine counts the words of a block from the events of a period. Events fall
// independently, which makes the count the exponential of theirs.
func combine(events *punctured.ByInput, periods float64) *punctured.ByInput {
	words := new(punctured.ByInput)
	words[0][0] = 1
	for s := range words {
		for h := 0; s+h <= punctured.MaxOnes; h++ {
			if s+h == 0 {
				continue
			}
			sum := 0.0
			for a := 0; a <= s; a++ {
				for b := 0; b <= h; b++ {
					sum += float64(float64(a+b) * events[a][b] * words[s-a][h-b])
				}
			}
			words[s][h] = sum * periods / float64(s+h)
		}
	}
	return words
}

// The model knows Eb/N0 in whole levels.
const (
	levelsPerDB = 256
	topLevel    = 16 * levelsPerDB
)

// converges reports whether iterative decoding of an endless block succeeds on
// the erasure channel that has the capacity of AWGN at the level.
func (m *model) converges(p pattern, level int) bool {
	const (
		halfIterations = 16   // the simulator's 8 iterations
		residual       = 2e-3 // the share of inputs that may stay erased
		settling       = 48   // trellis steps for the recursions to forget their start
	)
	erased, known := m.erased[level]
	if !known {
		capacity, _ := biawgn.Capacity(m.rate * portable.FromDB(float64(level)/levelsPerDB))
		erased = 1 - capacity
		m.erased[level] = erased
	}
	period, unsent := len(p[0]), p.punctured()
	periods := (settling + period - 1) / period
	kind := func(step punctured.Step) int {
		if step.Systematic {
			return 0
		}
		return 1
	}
	channel, size := [2]float64{erased, 1}, [2]float64{float64(period - unsent), float64(unsent)}
	// The interleaver mixes the sent positions, and apart from them the unsent ones.
	prior := [2]float64{1, 1}
	unknown, extrinsic := make([]float64, period), make([]float64, period)
	var edges [2]punctured.Edges
	encoders := p.distinct()
	for half := range halfIterations {
		encoder := half % len(encoders)
		steps, outcomes := encoders[encoder], 0
		for i, step := range steps {
			unknown[i] = channel[kind(step)] * prior[kind(step)]
			outcomes += 1 << bits.OnesCount16(step.Parity)
		}
		m.erasure.Decode(extrinsic, unknown, steps, erased, &edges[encoder], periods)
		m.work += outcomes * m.erasure.Subspaces() * (7*periods + m.erasure.Subspaces()*3/4)
		prior = [2]float64{}
		left := 0.0
		for i, step := range steps {
			prior[kind(step)] += extrinsic[i] / size[kind(step)]
			left += float64(extrinsic[i] * unknown[i])
		}
		if left <= residual*float64(period) {
			return true
		}
	}
	return false
}

// threshold returns the lowest level at which p converges, searching outward
// from a guess, or topLevel if there is none below it.
func (m *model) threshold(p pattern, guess int) int {
	low, high := guess, guess
	if m.converges(p, guess) {
		for step := 4; ; step *= 4 {
			low = high - step
			if low <= -topLevel || !m.converges(p, low) {
				break
			}
			high = low
		}
	} else {
		for step := 16; ; step *= 4 {
			high = min(low+step, topLevel)
			if high == topLevel || m.converges(p, high) {
				break
			}
			low = high
		}
	}
	for high-low > 1 {
		if middle := (low + high) >> 1; m.converges(p, middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

// distanceWorth returns the threshold of the model, in dB, that a distance is worth.
// It is three times floorWeight, since among masks that puncture equally many
// systematic bits the erasure channel overstates what distance costs.
func distanceWorth(distance float64) float64 {
	return float64(3 * floorWeight * portable.DB(max(distance, 0.1)))
}
