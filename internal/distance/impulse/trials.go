package impulse

import (
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

const (
	// reach is how many bits the last impulse may lie after the first. Longer events
	// are rarely light.
	reach = 64
	// triples is the number of three-impulse shapes.
	triples = 32
	// leastShapes is the number of shapes that even a short budget tries.
	leastShapes = 2
	// budgetBits is the number of input bits, over all trials, that a check decodes.
	budgetBits = 25_000_000
)

// Budget returns the number of trials that take about a second on a long block.
func Budget(k int) int { return budgetBits / max(k, 4096) }

// Trials returns at most budget trials. The first impulse runs over the roots,
// which are natural positions; the others follow it closely, in natural order or
// in interleaved order. If the budget is short, the likeliest shapes are kept,
// and then the roots are evenly thinned out.
func Trials(d design.Turbo, roots []int, budget int) []Trial {
	pi := d.Permutation()
	inverse := design.Inverse(pi)
	roots = spread(roots, max(1, budget/(2*leastShapes)))
	var trials []Trial
	for _, shape := range shapes(trellis.New(d.Component.Feedback, nil), d.K) {
		if len(trials)+2*len(roots) > budget {
			break
		}
		for _, root := range roots {
			natural, interleaved := Trial{int32(root)}, Trial{int32(root)}
			for _, offset := range shape {
				natural = append(natural, int32((root+offset)%d.K))
				interleaved = append(interleaved, int32(pi[(inverse[root]+offset)%d.K]))
			}
			trials = append(trials, natural, interleaved)
		}
	}
	return trials
}

// CoupleTrials returns at most budget trials. One impulse is each symbol of the first couples, and another
// each symbol that follows closely in either encoder. If the budget is short, the couples are thinned out.
func CoupleTrials(d design.DoubleBinary, period, budget int) (trials []Trial) {
	const symbols = 3
	farthest := min(reach/2, d.Couples()-1)
	onesOf := func(couple, symbol int) Trial {
		a := int32(2 * couple)
		return [symbols]Trial{{a}, {a + 1}, {a, a + 1}}[symbol]
	}
	roots := make([]int, period)
	for i := range roots {
		roots[i] = i
	}
	roots = spread(roots, max(1, budget/(2*farthest*symbols*symbols)))
	for encoder := range 2 {
		order := d.Order(encoder)
		for _, root := range roots {
			time := slices.IndexFunc(order, func(a int) bool { return a/2 == root })
			for offset := 1; offset <= farthest; offset++ {
				other := order[(time+offset)%len(order)] / 2
				for pair := range symbols * symbols {
					trials = append(trials, slices.Concat(onesOf(root, pair/symbols), onesOf(other, pair%symbols)))
				}
			}
		}
	}
	return trials[:min(len(trials), budget)]
}

// Parts returns so many trials, each a few ones of one of the codewords. Light codewords have events in common.
func Parts(words [][]int32, count int) (trials []Trial) {
	// Four ones are about an event, and leave the decoder free to complete it in another way.
	const ones = 4
	random := rng.New(0)
	for i := 0; i < count && len(words) > 0; i++ {
		word, trial := words[i%len(words)], make(Trial, ones)
		for j := range trial {
			trial[j] = word[random.IntN(len(word))]
		}
		trials = append(trials, trial)
	}
	return trials
}

// spread returns up to most evenly spaced ones of the values.
func spread(values []int, most int) []int {
	kept := make([]int, min(len(values), most))
	for i := range kept {
		kept[i] = values[i*len(values)/len(kept)]
	}
	return kept
}

// shapes lists the offsets of the further impulses: first the doubles and the
// triples that close an event, shortest first, then the remaining doubles.
func shapes(tr *trellis.Trellis, k int) [][]int {
	farthest := min(reach, k-1)
	response := []uint8{0, tr.Next[0][1]} // the state n steps after a single 1
	for len(response) <= farthest {
		response = append(response, tr.Next[response[len(response)-1]][0])
	}
	closing := tr.Prev[0][1]
	var events, others [][]int
	count := 0
	for last := 1; last <= farthest; last++ {
		if response[last] == closing {
			events = append(events, []int{last})
		} else {
			others = append(others, []int{last})
		}
		for middle := 1; middle < last && count < triples; middle++ {
			if response[last]^response[last-middle] == closing {
				events = append(events, []int{middle, last})
				count++
			}
		}
	}
	return slices.Concat(events, others)
}
