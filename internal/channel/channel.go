// Package channel takes a batch of frames from code bits to LLRs: modulation,
// fading, noise and max-log demapping.
//
// A known complex gain is undone by a rotation that leaves the noise as it was,
// so only its magnitude is drawn. Frames of different lengths with one key meet
// the same noise and gains, symbol for symbol.
package channel

import (
	"math"
	"strings"

	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/rng"
)

const (
	// unit is the integer of the LLR 1, as in package codec.
	unit = 256
	// chunk is the number of symbols whose noise is made at once, in L1.
	chunk = 64
	// clearAmplitude is where antipodal LLRs have long saturated, and still fit 32 bits.
	clearAmplitude = 1000
)

// Channel sends frames of one length. It is not safe for concurrent use.
type Channel struct {
	shape
	fading bool
	n      int
	order  []int // the code bit at each place of the symbols; n and above is padding

	esn0 float64
	rail kernel.Constellation

	noise, gains   rng.Vector
	given          []float32 // when not nil, takes the place of both streams
	samples, other []float32
	gain           [chunk * kernel.Lanes]float32
	labels         []uint16
	bits           [3 * chunk]uint16
	llr            [3 * chunk]kernel.Vector
}

// New returns a channel for frames of n bits; it panics on an unknown name.
// Above QPSK the bits first pass a fixed pseudo-random interleaver, unless the
// modulation is a direct one. The last symbol is padded with zeros.
func New(m Modulation, kind Kind, n int) *Channel {
	s := m.shape()
	if s.rails == 0 || kind != AWGN && kind != Rayleigh {
		panic("channel: unknown modulation or kind")
	}
	c := &Channel{shape: s, fading: kind == Rayleigh, n: n, esn0: math.NaN()}
	c.samples, c.other = kernel.Aligned[float32](2*chunk*kernel.Lanes), kernel.Aligned[float32](chunk*kernel.Lanes)
	for i := range c.gain {
		c.gain[i] = 1
	}
	if s.width == 1 && !c.fading {
		return c
	}
	c.order = make([]int, (n+m.Bits()-1)/m.Bits()*m.Bits())
	for i := range c.order {
		c.order[i] = i
	}
	if s.width > 1 && !strings.HasSuffix(string(m), direct) {
		rng.New(0, uint64(n)).Shuffle(n, func(i, j int) { c.order[i], c.order[j] = c.order[j], c.order[i] })
	}
	return c
}

// Transmit writes the LLRs, in the form of package codec, of bits sent at an
// Es/N0 in dB. The key, from rng.Key, decides the noise and the gains.
func (c *Channel) Transmit(llr []kernel.Vector, bits []uint16, esn0 float64, key uint64) {
	c.given = nil
	c.noise.Seed(key)
	if c.fading {
		c.gains.Seed(rng.Key(key))
	}
	c.send(llr, bits, esn0)
}

func (c *Channel) send(llr []kernel.Vector, bits []uint16, esn0 float64) {
	if len(llr) != c.n || len(bits) != c.n {
		panic("channel: wrong buffer length")
	}
	if esn0 != c.esn0 {
		c.esn0, c.rail = esn0, c.at(portable.FromDB(esn0))
	}
	if c.order == nil {
		// On AWGN the bits of BPSK and QPSK are independent and alike.
		amplitude := min(c.rail.Points[0][0], clearAmplitude)
		for i := 0; i < c.n; i += chunk {
			end := min(i+chunk, c.n)
			kernel.Antipodal(llr[i:end], bits[i:end], c.draw(&c.noise, c.samples[:], end-i), amplitude, 2*unit*amplitude)
		}
		return
	}
	places := chunk * c.rails * c.width
	for i := 0; i < len(c.order); i += places {
		c.symbols(llr, bits, c.order[i:min(i+places, len(c.order))])
	}
}

// symbols sends the bits of up to a chunk of symbols.
func (c *Channel) symbols(llr []kernel.Vector, bits []uint16, order []int) {
	count := len(order) / c.rails
	if c.fading {
		x, y := c.draw(&c.gains, c.samples[:], chunk), c.draw(&c.gains, c.other[:], chunk)
		kernel.Magnitudes(c.gain[:], x, y)
	}
	for rail := range c.rails {
		for j := range count {
			c.bits[j] = 0
			if at := order[j*c.rails+rail]; at < c.n {
				c.bits[j] = bits[at]
			}
		}
		noise := c.draw(&c.noise, c.samples[:], chunk*c.rail.Dimensions)
		c.rail.Demap(c.llr[:count], c.bits[:count], noise, c.gain[:], unit/2)
		for j := range count {
			if at := order[j*c.rails+rail]; at < c.n {
				llr[at] = c.llr[j]
			}
		}
	}
}

// draw returns normal samples for some positions, in buffer unless they are given.
func (c *Channel) draw(stream *rng.Vector, buffer []float32, positions int) []float32 {
	n := positions * kernel.Lanes
	if c.given != nil {
		buffer, c.given = c.given[:n], c.given[n:]
		return buffer
	}
	buffer = buffer[:n+(-n&(kernel.NormalBlock-1))]
	stream.Normal(buffer)
	return buffer
}
