package precode

import (
	"math"
	"math/bits"
	"sync"

	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// The messages of the exact receiver: its LLR of value 1, and its greatest LLRs.
const (
	exactUnit      = 64
	exactChannel   = 32 * exactUnit
	exactExtrinsic = 64 * exactUnit
	exactInput     = 2*exactChannel + exactExtrinsic
	mantissaBits   = 11
)

type tables struct {
	odds       []float64 // e^-llr, from -exactInput on
	logarithm  []float64 // of the middle of each step from 1 to 2, as an LLR
	correction []int16
}

var exactTables = sync.OnceValue(func() *tables {
	t := new(tables)
	for llr := -exactInput; llr <= exactInput; llr++ {
		t.odds = append(t.odds, portable.Exp(float64(-llr)/exactUnit))
	}
	for i := range 1 << mantissaBits {
		t.logarithm = append(t.logarithm, exactUnit*portable.Log(1+float64(2*i+1)/(2<<mantissaBits)))
	}
	for _, odds := range t.odds[exactInput:][:5*exactUnit] {
		t.correction = append(t.correction, int16(math.Round(exactUnit*portable.Log(1+odds))))
	}
	return t
})

// llr returns the logarithm of a ratio that is not negative.
func (t *tables) llr(ratio float64) float64 {
	word := math.Float64bits(ratio)
	return float64(float64(int(word>>52)-1023)*(exactUnit*math.Ln2)) + t.logarithm[word>>(52-mantissaBits)&(1<<mantissaBits-1)]
}

// chances holds a weight for each state.
type chances [trellis.MaxStates]float64

// logMAP is an exact component decoder. It works a lane at a time, on
// probabilities, which needs no logarithm inside the recursions.
type logMAP struct {
	*trellis.Trellis
	*tables
	streams int
	order   []int
	// circular says that a pass leaves its final metrics for the next.
	circular    bool
	alpha, beta [kernel.Lanes]chances
	stored      []float64
	// input and output are the odds of a 1, and the weight of each set of
	// parity bits, at the step in hand.
	input  float64
	output [256]float64
}

func newLogMAP(tr *trellis.Trellis, streams int, order []int) *logMAP {
	return &logMAP{Trellis: tr, tables: exactTables(), streams: streams, order: order, stored: make([]float64, len(order)*tr.States)}
}

// enter takes the LLRs of a step.
func (m *logMAP) enter(cell *kernel.Cell, parity []kernel.Vector, lane int) {
	m.input, m.output[0] = m.odds[exactInput+int(cell.Systematic[lane]+cell.Extrinsic[lane])], 1
	for j := range m.streams {
		odds := m.odds[exactInput+int(parity[j][lane])]
		for label, weight := range m.output[:1<<j] {
			m.output[label|1<<j] = weight * odds
		}
	}
}

func (m *logMAP) step(cells []kernel.Cell, parity []kernel.Vector, i, lane int) {
	m.enter(&cells[m.order[i]], parity[i*m.streams:], lane)
}

// normalize sets dst to the weights over their total. It keeps each above a
// floor, so that products of three stay normal numbers.
func normalize(dst, weights []float64, total float64) {
	gain := 1 / total
	for s, w := range weights {
		dst[s] = float64(w*gain) + 1e-80
	}
}

func (m *logMAP) forward(alpha *chances) {
	var next chances
	total := 0.0
	for s, prev := range m.Prev[:m.States] {
		zero, one := prev[0]&15, prev[1]&15
		next[s] = float64(alpha[zero]*m.output[uint8(m.Parity[zero][0])]) + float64(alpha[one]*m.output[uint8(m.Parity[one][1])]*m.input)
		total += next[s]
	}
	normalize(alpha[:], next[:m.States], total)
}

// backward takes beta over the step, and returns the extrinsic odds of a 0
// after the forward metrics alpha.
func (m *logMAP) backward(beta *chances, alpha []float64) float64 {
	var before chances
	var total, zeros, ones float64
	for s, a := range alpha {
		next, parity := &m.Next[s&15], &m.Parity[s&15]
		zero, one := float64(beta[next[0]&15]*m.output[uint8(parity[0])]), beta[next[1]&15]*m.output[uint8(parity[1])]
		zeros, ones = zeros+float64(a*zero), ones+float64(a*one)
		before[s&15] = zero + float64(one*m.input)
		total += before[s&15]
	}
	normalize(beta[:], before[:m.States], total)
	return zeros / ones
}

func (m *logMAP) begin(cells, tail []kernel.Cell, parity []kernel.Vector) {
	k := len(m.order)
	m.circular = len(tail) == 0
	for lane := range kernel.Lanes {
		alpha, beta := &m.alpha[lane], &m.beta[lane]
		*alpha, *beta = chances{1}, chances{1}
		for step := len(tail) - 1; step >= 0; step-- {
			m.enter(&tail[step], parity[(k+step)*m.streams:], lane)
			m.backward(beta, alpha[:m.States])
		}
		if !m.circular {
			continue
		}
		for s := range m.States {
			alpha[s], beta[s] = 1, 1
		}
		for left := kernel.Training - 1; left >= 0; left-- {
			m.step(cells, parity, k-1-left%k, lane)
			m.forward(alpha)
			m.step(cells, parity, left%k, lane)
			m.backward(beta, alpha[:m.States])
		}
	}
}

func (m *logMAP) pass(cells []kernel.Cell, parity []kernel.Vector, scale float64, clip int16, lanes uint16, decided []uint16) {
	for ; lanes != 0; lanes &= lanes - 1 {
		lane := bits.TrailingZeros16(lanes)
		alpha, beta := m.alpha[lane], m.beta[lane]
		for i := range m.order {
			copy(m.stored[i*m.States:], alpha[:m.States])
			m.step(cells, parity, i, lane)
			m.forward(&alpha)
		}
		for i := len(m.order) - 1; i >= 0; i-- {
			m.step(cells, parity, i, lane)
			extrinsic, at := m.llr(m.backward(&beta, m.stored[i*m.States:][:m.States])), m.order[i]
			if decided != nil {
				if decided[at] &^= 1 << lane; extrinsic < -float64(cells[at].Systematic[lane]+cells[at].Extrinsic[lane]) {
					decided[at] |= 1 << lane
				}
			}
			cells[at].Extrinsic[lane] = int16(min(max(math.RoundToEven(scale*extrinsic), -float64(clip)), float64(clip)))
		}
		if m.circular {
			m.alpha[lane], m.beta[lane] = alpha, beta
		}
	}
}
