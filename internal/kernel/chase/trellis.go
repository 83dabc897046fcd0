package chase

import "github.com/arpsearch/arpsearch/internal/bch"

// MaxTrellisChecks bounds the checks of a line on a trellis, whose states double with each.
// At 13 a frame takes most of a second.
const MaxTrellisChecks = 13

// unreachable is the cost of a state that no path has. Twice it still fits an int32.
const unreachable = 1 << 29

// trellisDecoder is Max-Log-MAP on the syndrome trellis (Wolf, 1978). The state after some
// positions is their syndrome, and a codeword is a path from state 0 to state 0.
type trellisDecoder struct {
	columns []uint32
	// forward[j][s] is the least cost of positions before j that have syndrome s.
	forward         [][]int32
	backward, spare []int32
}

// NewTrellis returns the trellis decoder of a code with up to MaxTrellisChecks checks.
func NewTrellis(c *bch.Code) Decoder {
	states := 1 << (c.N - c.K)
	t := &trellisDecoder{columns: c.Columns, backward: make([]int32, states), spare: make([]int32, states)}
	for range c.N {
		t.forward = append(t.forward, make([]int32, states))
	}
	return t
}

func (t *trellisDecoder) Extrinsic(dst, y []int32) {
	for lane := range Lanes {
		atZero(t.forward[0])
		for j, column := range t.columns[:len(t.columns)-1] {
			advance(t.forward[j+1], t.forward[j], column, y[j*Lanes+lane])
		}
		atZero(t.backward)
		for j := len(t.columns) - 1; j >= 0; j-- {
			zero, one, column := int32(unreachable), int32(unreachable), t.columns[j]
			for s, cost := range t.forward[j] {
				zero, one = min(zero, cost+t.backward[s]), min(one, cost+t.backward[uint32(s)^column])
			}
			// No scaling brings a larger value back within MaxLLR, and Exchange multiplies it.
			const largest = 16 * MaxLLR
			dst[j*Lanes+lane] = min(max(one-zero, -largest), largest)
			advance(t.spare, t.backward, column, y[j*Lanes+lane])
			t.backward, t.spare = t.spare, t.backward
		}
	}
}

func atZero(costs []int32) {
	for s := range costs {
		costs[s] = unreachable
	}
	costs[0] = 0
}

// advance adds one position, at which a 1 costs its LLR and changes the syndrome by its column.
func advance(dst, costs []int32, column uint32, llr int32) {
	for s := range dst {
		dst[s] = min(costs[s], costs[uint32(s)^column]+llr)
	}
}
