package channel

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/kernel"
)

// Samples returns the length of the state that Replay takes. It is a multiple of
// kernel.NormalBlock.
func (c *Channel) Samples() int {
	positions := c.n
	if c.order != nil {
		places := chunk * c.rails * c.width
		chunks := (len(c.order) + places - 1) / places
		positions = chunks * chunk * c.rails * len(c.points)
		if c.fading {
			positions += chunks * chunk * 2
		}
	}
	if c.width > 1 {
		positions += c.n
	}
	n := positions * kernel.Lanes
	return n + -n&(kernel.NormalBlock-1)
}

// Replay is Transmit with all that is random given as state: standard normal
// samples, kernel.Lanes to a position. A small change of the state is a small
// change of the channel, so a random walk can explore it.
//
// Above QPSK a bit's LLR also depends on the other bits of its symbol. The state
// then draws the symbols too, as if the code bits were scrambled.
func (c *Channel) Replay(llr []kernel.Vector, bits []uint16, esn0 float64, state []float32) {
	if c.width == 1 {
		c.given = state
		c.send(llr, bits, esn0)
		return
	}
	c.labels = c.labels[:0]
	for i := range c.n {
		var signs uint32
		for l, x := range state[i*kernel.Lanes:][:kernel.Lanes] {
			signs |= math.Float32bits(x) >> 31 << l
		}
		c.labels = append(c.labels, uint16(signs))
	}
	c.given = state[c.n*kernel.Lanes:]
	c.send(llr, c.labels, esn0)
	for i, label := range c.labels {
		scrambled := label ^ bits[i]
		for l := range llr[i] {
			llr[i][l] *= 1 - 2*int16(scrambled>>l&1)
		}
	}
}
