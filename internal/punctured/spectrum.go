package punctured

// Line counts the events of one weight that start within one period. The
// counts are exact below 2^53.
type Line struct {
	Weight int
	Events float64
	// Ones is the total number of their input ones.
	Ones float64
}

// Spectrum returns the first lines, in rising order of weight. It reports
// false when the encoder can stay away from state 0 for ever without sending a
// 1, for then some weight has infinitely many events.
func (c Code) Spectrum(lines int) ([]Line, bool) {
	return c.SpectrumAt(lines, func(int) bool { return true })
}

// SpectrumAt is Spectrum with only the ones at the chosen phases counted.
func (c Code) SpectrumAt(lines int, chosen func(phase int) bool) ([]Line, bool) {
	order, ok := c.order()
	if !ok {
		return nil, false
	}
	// An edge weighs at most this much, so a ring of layers is enough.
	heaviest := 0
	for node := range c.nodes() {
		heaviest = max(heaviest, c.weight(node, 0), c.weight(node, 1))
	}
	type tally struct{ paths, ones float64 }
	ring := make([][]tally, heaviest+1)
	for i := range ring {
		ring[i] = make([]tally, c.nodes())
	}
	counted := make([]float64, len(c.Steps))
	for phase := range counted {
		if chosen(phase) {
			counted[phase] = 1
		}
		node := phase << c.Trellis.Memory
		ring[c.weight(node, 1)][c.next(node, 1)] = tally{1, counted[phase]}
	}
	var spectrum []Line
	// The graph without state 0 has a cycle, and every cycle has weight, so
	// events of ever higher weight exist and the loop ends.
	for weight := 0; len(spectrum) < lines; weight++ {
		layer := ring[weight%len(ring)]
		for _, node := range order {
			if from := layer[node]; from.paths != 0 {
				for u, ones := range [2]float64{from.ones, from.ones + counted[c.phase(node)]*from.paths} {
					to := &ring[(weight+c.weight(node, u))%len(ring)][c.next(node, u)]
					to.paths += from.paths
					to.ones += ones
				}
			}
		}
		line := Line{Weight: weight}
		for node := 0; node < c.nodes(); node += c.Trellis.States {
			line.Events += layer[node].paths
			line.Ones += layer[node].ones
		}
		if line.Events != 0 {
			spectrum = append(spectrum, line)
		}
		clear(layer)
	}
	return spectrum, true
}
