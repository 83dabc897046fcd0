package precoded

import (
	"math"
	"sync"

	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/portable"
)

// The messages of the exact receiver: its LLR of value 1, and its greatest LLRs.
const (
	exactUnit      = 64
	exactChannel   = 32 * exactUnit
	exactExtrinsic = 64 * exactUnit
)

// correction tabulates ln(1+e^-x) in those steps, until it rounds to 0.
var correction = sync.OnceValue(func() []int16 {
	table := make([]int16, 5*exactUnit)
	for i := range table {
		table[i] = int16(math.Round(exactUnit * portable.Log(1+portable.Exp(float64(-i)/exactUnit))))
	}
	return table
})

// logMAP is an exact component decoder. The floating-point kernel has half as
// many lanes as a batch, so it takes one half after the other.
type logMAP struct {
	*kernel.SISO
	streams int
	cells   []kernel.Cell
	decided []uint16
	halves  [kernel.Lanes / kernel.FloatLanes]struct {
		parity  []kernel.Vector
		edges   kernel.Edges
		weakest kernel.Vector
	}
}

func newLogMAP(siso *kernel.SISO, k, streams int) *logMAP {
	return &logMAP{SISO: siso, streams: streams, cells: kernel.Cells(kernel.Vectors(2 * k)), decided: make([]uint16, k)}
}

// widen converts one half of the lanes of src.
func widen(dst, src *kernel.Vector, half int) {
	for l, v := range src[half*kernel.FloatLanes:][:kernel.FloatLanes] {
		kernel.Floats(dst)[l] = float32(v) / exactUnit
	}
}

func widenCells(dst, src []kernel.Cell, half int) []kernel.Cell {
	for i := range src {
		widen(&dst[i].Systematic, &src[i].Systematic, half)
		widen(&dst[i].Extrinsic, &src[i].Extrinsic, half)
	}
	return dst[:len(src)]
}

func (m *logMAP) begin(cells, tail []kernel.Cell, parity []kernel.Vector) {
	for half := range m.halves {
		h := &m.halves[half]
		if h.parity == nil {
			h.parity = kernel.Vectors(len(parity))
		}
		for i := range parity {
			widen(&h.parity[i], &parity[i], half)
		}
		if len(tail) > 0 {
			m.Terminate(widenCells(m.cells, tail, half), h.parity[len(cells)*m.streams:], &h.edges)
		} else {
			m.Train(widenCells(m.cells, cells, half), h.parity, &h.edges)
		}
	}
}

func (m *logMAP) pass(cells []kernel.Cell, _ []kernel.Vector, scale float64, clip int16, lanes uint16,
	decided []uint16) {
	const halfMask = 1<<kernel.FloatLanes - 1
	var scales kernel.Vector
	for l := range kernel.FloatLanes {
		kernel.Floats(&scales)[l] = float32(scale)
	}
	for half := range m.halves {
		h, first := &m.halves[half], half*kernel.FloatLanes
		if lanes>>first&halfMask == 0 {
			continue
		}
		m.Pass(widenCells(m.cells, cells, half), h.parity, &h.edges, &scales, clip/exactUnit, m.decided)
		h.weakest = *m.Weakest()
		for i := range cells {
			for l, e := range kernel.Floats(&m.cells[i].Extrinsic) {
				// The offset makes truncation round to nearest.
				cells[i].Extrinsic[first+l] = int16(float32(e*exactUnit)+(exactExtrinsic+0.5)) - exactExtrinsic
			}
		}
		for i := range decided {
			decided[i] = decided[i]&^(halfMask<<first) | m.decided[i]&halfMask<<first
		}
	}
}

func (m *logMAP) weakest(lane int) float64 {
	return exactUnit * float64(kernel.Floats(&m.halves[lane/kernel.FloatLanes].weakest)[lane%kernel.FloatLanes])
}
