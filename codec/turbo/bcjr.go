package turbo

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// impossible is the cost of a state that cannot be reached. It is finite, so
// that differences of costs stay numbers.
const impossible = 1e30

// stateCosts holds minus the log-likelihood of each state.
type stateCosts [trellis.MaxStates]float64

// bcjr is a component decoder for one frame in floating point (Bahl, Cocke,
// Jelinek and Raviv, 1974). Its branches are told apart by a label: the input
// in bit 0, and above it the parities.
type bcjr struct {
	*trellis.Trellis
	exact  bool   // Log-MAP rather than Max-Log-MAP
	labels []uint // those that occur
	label  [trellis.MaxStates][2]uint8
	// The slots of each step's input and first parity, the tail included.
	inputs, parities []int
	k, streams       int
	training         int // steps around the circle before the first pass

	llr         []float64 // the arena
	alpha, beta stateCosts
	stored      []float64 // the forward metrics of each step
	cost        [2 * trellis.MaxStates]float64
}

func newBCJR(a *arena, encoder int, order []int, llr, stored []float64, exact bool) *bcjr {
	c := &bcjr{Trellis: a.trellis, exact: exact, k: a.k, streams: a.parities, llr: llr, stored: stored}
	c.training = kernel.Training
	for s := range c.States {
		for u := range 2 {
			label := uint(c.Parity[s][u])<<1 | uint(u)
			if !slices.Contains(c.labels, label) {
				c.labels = append(c.labels, label)
			}
			c.label[s][u] = uint8(slices.Index(c.labels, label))
		}
	}
	for i := range a.k + a.tail {
		cell := i
		if i >= a.k {
			cell = a.tailCell(encoder) + i - a.k
		} else if order != nil {
			cell = order[i]
		}
		c.inputs, c.parities = append(c.inputs, 2*cell), append(c.parities, a.parity(encoder, i))
	}
	return c
}

// The correction ln(1+exp(-x)) is interpolated, to 1e-5, between points
// 1/correctionSteps apart.
const correctionSteps, correctionReach = 64, 16

var correction = sync.OnceValue(func() (table []float64) {
	for i := range correctionSteps*correctionReach + 1 {
		table = append(table, portable.Log(1+portable.Exp(-float64(i)/correctionSteps)))
	}
	table[len(table)-1] = 0
	return append(table, 0)
})

// either returns the cost of one of two events.
func (c *bcjr) either(x, y float64) float64 {
	if c.exact {
		return exactEither(x, y)
	}
	return min(x, y)
}

func exactEither(x, y float64) float64 {
	table, at := correction(), min(math.Abs(x-y), correctionReach)*correctionSteps
	i := int(at)
	return min(x, y) - table[i] - float64((at-float64(i))*(table[i+1]-table[i]))
}

// branches fills the cost of each label at step i, and returns the input's LLR.
func (c *bcjr) branches(i int) (input float64) {
	input = c.llr[c.inputs[i]] + c.llr[c.inputs[i]+1]
	parity := c.llr[c.parities[i]:]
	for n, label := range c.labels {
		cost := 0.0
		if label&1 == 1 {
			cost = input
		}
		for ones := label >> 1; ones != 0; ones &= ones - 1 {
			cost += parity[bits.TrailingZeros(ones)]
		}
		c.cost[n] = cost
	}
	return input
}

func (c *bcjr) forward(i int) {
	c.branches(i)
	was := c.alpha
	for s, prev := range c.Prev[:c.States] {
		zero, one := was[prev[0]]+c.cost[c.label[prev[0]][0]], was[prev[1]]+c.cost[c.label[prev[1]][1]]
		c.alpha[s] = c.either(zero, one) - was[0]
	}
}

// backward takes beta back over the step whose branches are filled.
func (c *bcjr) backward() {
	was := c.beta
	for s, next := range c.Next[:c.States] {
		c.beta[s] = c.either(was[next[0]]+c.cost[c.label[s][0]], was[next[1]]+c.cost[c.label[s][1]]) - was[0]
	}
}

// begin sets the metrics at both ends, as far as they are not carried over from
// the iteration before.
func (c *bcjr) begin(first bool) {
	if len(c.inputs) > c.k {
		for s := range c.States {
			c.alpha[s], c.beta[s] = impossible, impossible
		}
		c.alpha[0], c.beta[0] = 0, 0
	} else if first {
		c.alpha, c.beta = stateCosts{}, stateCosts{}
		for i := range c.training {
			c.forward(c.k - 1 - (c.training-1-i)%c.k)
			c.branches((c.training - 1 - i) % c.k)
			c.backward()
		}
	}
}

// pass replaces each prior by the scaled extrinsic, and writes the posterior of
// each input to its slot of posterior; with all, those of the parities too.
func (c *bcjr) pass(scale float64, posterior []float64, all bool) {
	for i := range c.inputs {
		copy(c.stored[i*c.States:], c.alpha[:c.States])
		c.forward(i)
	}
	var through [2 * trellis.MaxStates]float64
	for i := len(c.inputs) - 1; i >= 0; i-- {
		input := c.branches(i)
		for n := range c.labels {
			through[n] = impossible
		}
		for s, alpha := range c.stored[i*c.States:][:c.States] {
			for u, n := range c.label[s] {
				through[n] = c.either(through[n], alpha+c.cost[n]+c.beta[c.Next[s][u]])
			}
		}
		slot := c.inputs[i]
		posterior[slot] = c.marginal(&through, 0)
		if i < c.k {
			c.llr[slot+1] = scale * (posterior[slot] - input)
		}
		for j := 0; all && j < c.streams; j++ {
			posterior[c.parities[i]+j] = c.marginal(&through, j+1)
		}
		c.backward()
	}
}

// marginal returns the LLR of one bit of the label, from the cost of each label.
func (c *bcjr) marginal(through *[2 * trellis.MaxStates]float64, bit int) float64 {
	best := [2]float64{impossible, impossible}
	for n, label := range c.labels {
		best[label>>bit&1] = c.either(best[label>>bit&1], through[n])
	}
	return best[1] - best[0]
}
