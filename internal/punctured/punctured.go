// Package punctured analyses one component encoder under periodic masks.
//
// Its trellis is a finite graph with a node for each phase of the period and
// each state. An event leaves state 0 on an input 1 and ends when it is first
// back there.
//
// Results repeat bit for bit on every CPU: each product is rounded by an
// explicit conversion, which keeps the compiler from fusing it with a sum.
package punctured

import (
	"math/bits"

	"github.com/arpsearch/arpsearch/internal/trellis"
)

// Step says what is sent at one phase of the period.
type Step struct {
	Systematic bool
	// Parity has bit j set when parity stream j is sent.
	Parity uint16
}

// Code is a component encoder with one period of its masks.
type Code struct {
	Trellis *trellis.Trellis
	Steps   []Step
}

// Steps lays masks of '0' and '1' out over a period.
func Steps[M ~string](period int, x M, parity []M) []Step {
	steps := make([]Step, period)
	for i := range steps {
		steps[i].Systematic = x[i%len(x)] == '1'
		for stream, mask := range parity {
			steps[i].Parity |= uint16(mask[i%len(mask)]&1) << stream
		}
	}
	return steps
}

// nodes returns the size of the graph. Node phase*States + state is the state
// before the input of that phase.
func (c Code) nodes() int { return len(c.Steps) << c.Trellis.Memory }

func (c Code) state(node int) int { return node & (c.Trellis.States - 1) }

func (c Code) phase(node int) int { return node >> c.Trellis.Memory }

// next follows the edge of input u.
func (c Code) next(node, u int) int {
	phase := c.phase(node) + 1
	if phase == len(c.Steps) {
		phase = 0
	}
	return phase<<c.Trellis.Memory | int(c.Trellis.Next[c.state(node)][u])
}

func (c Code) parityWeight(node, u int) int {
	return bits.OnesCount16(c.Trellis.Parity[c.state(node)][u] & c.Steps[c.phase(node)].Parity)
}

// weight returns the number of ones sent on the edge of input u.
func (c Code) weight(node, u int) int {
	if c.Steps[c.phase(node)].Systematic {
		return u + c.parityWeight(node, u)
	}
	return c.parityWeight(node, u)
}

// order lists the nodes of nonzero state so that every edge of weight 0
// between them leads forward. It reports false when such edges form a cycle.
func (c Code) order() ([]int, bool) {
	silent := func(node, u int) bool { return c.weight(node, u) == 0 && c.state(c.next(node, u)) != 0 }
	waiting := make([]uint8, c.nodes())
	for node := range waiting {
		for u := range 2 {
			if c.state(node) != 0 && silent(node, u) {
				waiting[c.next(node, u)]++
			}
		}
	}
	order := make([]int, 0, c.nodes()-len(c.Steps))
	for node, edges := range waiting {
		if c.state(node) != 0 && edges == 0 {
			order = append(order, node)
		}
	}
	for i := 0; i < len(order); i++ {
		for u := range 2 {
			if node, to := order[i], c.next(order[i], u); silent(node, u) {
				if waiting[to]--; waiting[to] == 0 {
					order = append(order, to)
				}
			}
		}
	}
	return order, len(order) == cap(order)
}
