package layers

import (
	"cmp"
	"iter"
	"slices"
)

// try places a layer if the codewords that it completes, as far as the tests
// find them, cost at most allowance. It returns that cost.
func (b *Builder) try(layer, shift int, tests []Test, allowance int64) (cost int64, ok bool) {
	b.place(layer, shift)
	known := len(b.words)
	b.spent, b.allowance, ok = 0, allowance, true
	if b.MinGirth > 0 {
		short, steps := b.cycles.shorter(&b.layout, layer, b.MinGirth)
		b.Work += int64(steps)
		ok = !short
	}
	for _, test := range tests {
		for member := 0; ok && member < len(b.limits); member++ {
			b.run(test, member, layer, b.limits[member])
			ok = b.spent <= allowance && len(b.words) < maxWords && !b.stopped()
		}
	}
	if !ok {
		b.undo(layer, known)
	}
	return b.spent, ok
}

// undo takes back a try that began with so many known words.
func (b *Builder) undo(layer, known int) {
	b.words = b.words[:known]
	b.remove(layer)
}

// candidates returns, in random order, the shifts that a layer could take.
func (b *Builder) candidates(layer int) []int {
	var shifts []int
	for class, owner := range b.owner {
		if owner == absent && b.problem.alike(class, b.problem.ClassMap[layer]) {
			shifts = b.appendShifts(shifts, layer, class, b.MinSpan, b.excluded)
			b.Work += int64(b.MinSpan + len(b.excluded)/4)
		}
	}
	b.random.Shuffle(len(shifts), func(i, j int) { shifts[i], shifts[j] = shifts[j], shifts[i] })
	return shifts[:min(len(shifts), maxCandidates)]
}

const (
	// maxCandidates bounds the shifts in one scan of a layer.
	maxCandidates = 1024
	// maxNonzero bounds those that get the dearer tests although the first test
	// has found codewords.
	maxNonzero = 6
)

// promising yields the shifts that deserve all tests, by the verdict of the
// first: the clean ones as they come, then the cheapest. The caller may
// lower the allowance on the way.
func (b *Builder) promising(layer int, shifts []int, allowance *int64) iter.Seq[int] {
	type costed struct {
		shift int
		cost  int64
	}
	return func(yield func(int) bool) {
		var later []costed
		for _, shift := range shifts {
			if *allowance < 0 || b.stopped() {
				return
			}
			cost, ok := int64(0), true
			if known := len(b.words); len(b.Tests) > 1 && *allowance > 0 {
				if cost, ok = b.try(layer, shift, b.Tests[:1], *allowance); ok {
					b.undo(layer, known)
				}
			}
			if ok && cost > 0 {
				later = append(later, costed{shift, cost})
			} else if ok && !yield(shift) {
				return
			}
		}
		slices.SortStableFunc(later, func(x, y costed) int { return cmp.Compare(x.cost, y.cost) })
		for _, f := range later[:min(len(later), maxNonzero)] {
			if f.cost > *allowance || !yield(f.shift) {
				return
			}
		}
	}
}

// maxRetries bounds the shifts that a scan tests in full after the first that
// fits: a full test that counts codewords costs as much as many that stop at one.
const maxRetries = 8

// placeBest places a layer at the cheapest of some shifts, if that costs at most
// allowance.
func (b *Builder) placeBest(layer int, shifts []int, allowance int64) bool {
	known, best, retries := len(b.words), absent, 0
	var words []word
	for shift := range b.promising(layer, shifts, &allowance) {
		if best != absent && allowance > unitCost {
			retries++
			if retries > maxRetries {
				break
			}
		}
		if cost, ok := b.try(layer, shift, b.Tests, allowance); ok {
			best, allowance, words = shift, cost-1, append(words[:0], b.words[known:]...)
			b.undo(layer, known)
		}
	}
	if best != absent {
		b.place(layer, best)
		b.words = append(b.words, words...)
	}
	return best != absent
}

// fill places the given layers in turn, backtracking, so that the codewords they
// add cost at most budget. No layer takes its shift in avoid.
func (b *Builder) fill(layers []int, budget int64, avoid []int) bool {
	b.scans--
	layer := layers[0]
	shifts := slices.DeleteFunc(b.candidates(layer), func(shift int) bool { return shift == avoid[layer] })
	if len(layers) == 1 {
		return b.placeBest(layer, shifts, budget)
	}
	// Each layer leaves a fair share of the budget to those after it, which can
	// complete more codewords.
	known, allowance := len(b.words), budget/int64(len(layers))
	for shift := range b.promising(layer, shifts, &allowance) {
		if b.scans <= 0 {
			break
		}
		if cost, ok := b.try(layer, shift, b.Tests, allowance); ok {
			if b.fill(layers[1:], budget-cost, avoid) {
				return true
			}
			b.undo(layer, known)
		}
	}
	return false
}

// Build places all layers in the given order, each as cheaply as it can. It
// fails if the span or the girth keep leaving some layer no place.
func (b *Builder) Build(order []int) bool {
	const setbacksPerLayer = 4
	setbacks := 0
	for placed := 0; placed < len(order); {
		if b.placeBest(order[placed], b.candidates(order[placed]), unlimited) {
			placed++
			continue
		}
		// Each dead end takes out some of the last layers, and more as dead ends mount.
		setbacks++
		if setbacks > setbacksPerLayer*b.q || placed == 0 || b.stopped() {
			return false
		}
		back := min(placed, 1+b.random.IntN(1+setbacks/4))
		placed -= back
		b.takeOut(order[placed : placed+back])
	}
	return true
}

// Adopt places all layers as given, and lists their codewords.
func (b *Builder) Adopt(shifts []int) bool {
	for layer, shift := range shifts {
		if _, ok := b.try(layer, shift, b.Tests, unlimited); !ok {
			return false
		}
	}
	return true
}
