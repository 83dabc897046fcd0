package layers

import (
	"slices"

	"github.com/arpsearch/arpsearch/design"
)

// Candidate is an interleaver with what a builder believes of it.
type Candidate struct {
	Interleaver design.Interleaver `json:"interleaver"`
	Figures     []Figure           `json:"figures"`
}

// Score rates the candidate as one for blocks of k bits; higher is better.
func (c Candidate) Score(k int) float64 { return Score(c.Figures, k) }

// Improve moves the layers of a complete interleaver until the builder stops or
// has long made no progress. It returns the best interleaver that passed the
// Checks, or else the last one with passed false.
//
// It is a large-neighbourhood search: each move places a few layers anew, at no
// greater cost but for a rare step uphill out of a local minimum. A member is clean
// when it has no listed codeword, and its limit then rises.
func (b *Builder) Improve() (best Candidate, passed bool) {
	var (
		bestScore float64
		checking  int64
	)
	// The patience grows with the layers, and with the time that progress took.
	for turn, last := 0, 0; !b.stopped() && turn < 2*last+2*b.q*b.q; turn++ {
		figures := b.Figures()
		clean := slices.IndexFunc(figures, func(f Figure) bool { return f.Multiplicity == 0 })
		// Checks get half of the work at most, unless a limit is about to rise.
		score := Score(figures, b.k)
		if (best.Figures == nil || score > bestScore) && (clean >= 0 || 2*checking <= b.Work) {
			start := b.Work
			ok := b.check(figures)
			checking += b.Work - start
			if !ok {
				b.move()
				continue
			}
			best, bestScore, last = Candidate{b.Interleaver(), figures}, score, turn
		}
		if clean < 0 {
			b.move()
		} else if !b.Raise(clean) {
			break
		}
	}
	if best.Figures == nil {
		return Candidate{b.Interleaver(), b.Figures()}, false
	}
	return best, true
}

const (
	// maxMoved bounds the layers of one move, and scansPerLayer its backtracking.
	maxMoved      = 3
	scansPerLayer = 3
	// One move in uphillOdds may cost a codeword more than before.
	uphillOdds = 8
	// Below fewShifts to a class, layers must trade classes, so a move takes one more.
	fewShifts = 32
)

// move takes out a few layers, the first of them in a listed codeword, and
// places them anew at no greater cost, or now and then at a little more. If it
// finds no such places it puts them back.
func (b *Builder) move() {
	b.reprice()
	b.moveLayers(b.chooseLayers(), 0)
}

// Repair treats a failure of the decoder, given by its wrong bits, as one more codeword
// at the limit: it moves a layer that the failure runs through, and may list a codeword
// in its place. Without a failure it starts from a listed codeword. It reports whether
// it found a move before the builder stopped.
func (b *Builder) Repair(failure []int32) bool {
	for try := 0; try < b.q*b.q && !b.stopped(); try++ {
		b.reprice()
		layers := b.chooseLayers()
		if len(failure) > 0 {
			first := b.owner[int(failure[b.random.IntN(len(failure))])%b.q]
			layers = append([]int{first}, slices.DeleteFunc(layers[1:], func(l int) bool { return l == first })...)
		}
		if b.moveLayers(layers, unitCost) {
			return true
		}
	}
	return false
}

// moveLayers is move for given layers, which may cost slack more. It reports whether they moved.
func (b *Builder) moveLayers(layers []int, slack int64) bool {
	b.Work += callWork
	shifts, words := slices.Clone(b.shifts), slices.Clone(b.words)
	b.takeOut(layers)
	budget := totalCost(words) - totalCost(b.words) + slack
	for b.random.IntN(uphillOdds) == 0 {
		budget += slices.Max(b.prices)
	}
	// The first layer must move. So must the others if there are Checks, since a
	// layer that went back would have lost the codewords that only they find.
	avoid := slices.Repeat([]int{absent}, b.q)
	for i, layer := range layers {
		if i == 0 || len(b.Checks) > 0 {
			avoid[layer] = shifts[layer]
		}
	}
	b.random.Shuffle(len(layers), func(i, j int) { layers[i], layers[j] = layers[j], layers[i] })
	b.scans = 1 + scansPerLayer*(len(layers)-1)
	if b.fill(layers, budget, avoid) {
		for _, layer := range layers {
			clear(b.checked[layer])
		}
		return true
	}
	for _, layer := range layers {
		b.place(layer, shifts[layer])
	}
	b.words = words
	return false
}

// chooseLayers draws the first layer from a listed codeword, and each other with even odds
// from a codeword or from all.
func (b *Builder) chooseLayers() []int {
	count := 1 + b.random.IntN(maxMoved)
	if b.problem.FreeMap && b.k/b.q < fewShifts {
		count++
	}
	var layers []int
	for tries := 0; len(layers) < min(count, b.q); tries++ {
		class := b.random.IntN(b.q)
		if len(b.words) > 0 && (tries == 0 || b.random.IntN(2) == 0) {
			for w := b.pickWord(); !w.classes.has(class); {
				class = b.random.IntN(b.q)
			}
		}
		if layer := b.owner[class]; !slices.Contains(layers, layer) {
			layers = append(layers, layer)
		}
	}
	return layers
}

// pickWord draws a listed codeword, the costlier the likelier.
func (b *Builder) pickWord() word {
	left, i := b.random.Int64N(totalCost(b.words)), 0
	for ; left >= b.words[i].cost; i++ {
		left -= b.words[i].cost
	}
	return b.words[i]
}

// check applies the Checks to the layers that have moved, and reports whether no
// member has a codeword below its figure. It lists the first that it finds.
func (b *Builder) check(figures []Figure) (passed bool) {
	for member, f := range figures {
		limit := f.Distance - 1
		var layers []int
		for layer, checked := range b.checked {
			if checked[member] < limit {
				layers = append(layers, layer)
			}
		}
		for _, test := range b.Checks {
			if !b.sweep(test, member, layers, limit, 0) {
				return false
			}
		}
		for _, layer := range layers {
			b.checked[layer][member] = limit
		}
	}
	return true
}

// sweep applies a test to some layers of a complete interleaver, and reports
// whether what it finds costs at most allowance. A layer that is done is taken
// out for the rest, since all codewords through it are known.
func (b *Builder) sweep(test Test, member int, layers []int, limit int, allowance int64) bool {
	shifts := slices.Clone(b.shifts)
	defer func() {
		for _, layer := range layers {
			b.place(layer, shifts[layer])
		}
	}()
	b.spent, b.allowance = 0, allowance
	for _, layer := range layers {
		b.run(test, member, layer, limit)
		if b.spent > allowance || len(b.words) >= maxWords || b.stopped() {
			return false
		}
		if test.Engine != Impulses {
			b.remove(layer)
		}
	}
	return true
}

// Raise moves a member's limit up by one and lists its new codewords. It reports
// whether the list is complete.
func (b *Builder) Raise(member int) bool {
	if b.limits[member] >= MaxLimit {
		return false
	}
	b.limits[member]++
	clear(b.events[member][:])
	b.reprice()
	all := make([]int, b.q)
	for layer := range all {
		all[layer] = layer
	}
	for _, test := range b.Tests {
		if !b.sweep(test, member, all, b.limits[member], unlimited) {
			return false
		}
	}
	return true
}
