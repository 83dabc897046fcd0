package kernel

import (
	"math/bits"
	"slices"

	"github.com/arpsearch/arpsearch/internal/trellis"
)

// A branch is numbered by the encoder's register once the new bit has entered:
// branch r leads from state r mod States to state r/2.

// ones is the set of the branches on which a stream of the encoder sends a 1.
type ones uint32

// onesOf returns the ones of the input and then of each parity.
func onesOf(tr *trellis.Trellis, parities int) []ones {
	streams := make([]ones, 1+parities)
	for r := range 2 * tr.States {
		from := r % tr.States
		u := uint8(r/tr.States) ^ tr.Tail[from]
		label := ones(tr.Parity[from][u])<<1 | ones(u)
		for j := range streams {
			streams[j] |= label >> j & 1 << r
		}
	}
	return streams
}

func (o ones) has(branch int) int { return int(o >> branch & 1) }

// reversed returns the ones as seen when time runs backwards. That trellis has
// the same wiring, once the bits of every state and branch are reversed.
func (o ones) reversed(memory int) (r ones) {
	for branch := range 2 << memory {
		r |= ones(o.has(reverse(branch, memory+1))) << branch
	}
	return r
}

func reverse(x, width int) int { return int(bits.Reverse8(uint8(x)) >> (8 - width)) }

// term is a vector of LLRs that some branches pay.
type term struct {
	ones
	streams [2]int // whose LLRs fill each half of the vector: 0 is the input, or absent
}

const absent = -1

// termsOf returns a term for each stream. In a folded sweep the high half holds
// the streams reversed, and shares a term with any that the same branches pay.
func termsOf(streams []ones, memory int, folded bool) (terms []term) {
	for j, o := range streams {
		terms = append(terms, term{o, [2]int{j, absent}})
	}
	if !folded {
		return terms
	}
	for j, o := range streams {
		o = o.reversed(memory)
		if i := slices.IndexFunc(terms, func(t term) bool { return t.ones == o && t.streams[1] == absent }); i >= 0 {
			terms[i].streams[1] = j
		} else {
			terms = append(terms, term{o, [2]int{absent, j}})
		}
	}
	return terms
}

// costPlan says how to add up the branch costs of a step. Its entries are the
// terms, and then the sums.
type costPlan struct {
	terms []term
	sums  [][2]int // two earlier entries each
	entry []int    // the cost of each branch; absent if it is zero
}

// planCosts finds few sums by always adding the two entries that most branches
// still pay together (Paar, 1997).
func planCosts(terms []term, branches int) costPlan {
	plan := costPlan{terms: terms, entry: slices.Repeat([]int{absent}, branches)}
	var payers []ones // by entry
	for _, t := range terms {
		payers = append(payers, t.ones)
	}
	for {
		var best [2]int
		var both ones
		for x := range payers {
			for y := range x {
				if common := payers[x] & payers[y]; bits.OnesCount32(uint32(common)) > bits.OnesCount32(uint32(both)) {
					best, both = [2]int{x, y}, common
				}
			}
		}
		if both == 0 {
			break
		}
		payers[best[0]] &^= both
		payers[best[1]] &^= both
		payers, plan.sums = append(payers, both), append(plan.sums, best)
	}
	for branch := range plan.entry {
		plan.entry[branch] = slices.IndexFunc(payers, func(o ones) bool { return o.has(branch) == 1 })
	}
	return plan
}
