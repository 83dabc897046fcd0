package punctured

// MaxOnes is the input weight up to which Transfer counts.
const MaxOnes = 10

// ByInput holds a number for each input weight: [s][p] is for s ones whose
// systematic bit is sent and p whose bit is punctured, with s+p <= MaxOnes.
type ByInput [MaxOnes + 1][MaxOnes + 1]float64

// Transfer returns, for each input weight, the sum of z^(parity weight) over
// the events of any length that start within one period, for 0 < z < 1. The
// code must not be catastrophic.
func (c Code) Transfer(z float64) *ByInput {
	var power [17]float64
	power[0] = 1
	for i := range power[1:] {
		power[i+1] = power[i] * z
	}
	rings := c.rings(&power)
	// edges[0] and edges[1] are the edges of input 1 at sent and at punctured
	// systematic bits.
	type edge struct {
		from, to int
		gain     float64
	}
	var edges [2][]edge
	for node := range c.nodes() {
		kind := 1
		if c.Steps[c.phase(node)].Systematic {
			kind = 0
		}
		edges[kind] = append(edges[kind], edge{node, c.next(node, 1), power[c.parityWeight(node, 1)]})
	}
	// paths[p] sums, by node, the open paths of input weight [s][p]. Until it
	// is replaced, it holds those of [s-1][p].
	var paths [MaxOnes + 1][]float64
	spare := make([]float64, c.nodes())
	paths[0] = make([]float64, c.nodes())
	for node := 0; node < c.nodes(); node += c.Trellis.States {
		paths[0][node] = 1
	}
	events := new(ByInput)
	for s := 0; s <= MaxOnes && (s == 0 || edges[0] != nil); s++ {
		for p := 0; s+p <= MaxOnes && (p == 0 || edges[1] != nil); p++ {
			if s+p == 0 {
				continue
			}
			sums := spare
			clear(sums)
			for kind, before := range [2][]float64{paths[p], paths[max(p-1, 0)]} {
				if [2]int{s, p}[kind] > 0 {
					for _, e := range edges[kind] {
						sums[e.to] += float64(before[e.from] * e.gain)
					}
				}
			}
			for node := 0; node < len(sums); node += c.Trellis.States {
				events[s][p] += sums[node]
				sums[node] = 0
			}
			for _, r := range rings {
				r.circle(sums)
			}
			paths[p], spare = sums, paths[p]
			if spare == nil {
				spare = make([]float64, c.nodes())
			}
		}
	}
	return events
}

// ring is a cycle of the nonzero states under input 0.
type ring struct {
	nodes []int
	gains []float64 // of the edge that leaves each node
	turns float64   // 1 + g + g^2 + ... for the gain g of a whole turn
}

func (c Code) rings(power *[17]float64) []ring {
	var rings []ring
	seen := make([]bool, c.nodes())
	nodes, gains := make([]int, 0, c.nodes()), make([]float64, 0, c.nodes())
	for start := 1; start < c.Trellis.States; start++ {
		first, turn := len(nodes), 1.0
		for node := start; !seen[node]; node = c.next(node, 0) {
			seen[node] = true
			gain := power[c.parityWeight(node, 0)]
			nodes, gains, turn = append(nodes, node), append(gains, gain), float64(turn*gain)
		}
		if len(nodes) > first {
			rings = append(rings, ring{nodes[first:], gains[first:], 1 / (1 - turn)})
		}
	}
	return rings
}

// circle extends the paths in sums by any number of zero inputs.
func (r ring) circle(sums []float64) {
	carried := 0.0
	for i, node := range r.nodes {
		carried = float64((carried + sums[node]) * r.gains[i])
	}
	carried = float64(carried * r.turns)
	for i, node := range r.nodes {
		carried += sums[node]
		sums[node] = carried
		carried = float64(carried * r.gains[i])
	}
}
