package dmin

import (
	"cmp"
	"slices"
)

// line counts the codewords of one weight.
type line struct {
	Weight            int   `json:"weight"`
	Multiplicity      int64 `json:"multiplicity"`
	InformationWeight int64 `json:"information_weight"`
	// Witness is the one with the fewest ones, and then the first in lexical
	// order, so that it does not depend on the order of the work.
	Witness []int32 `json:"witness"`
}

// tally is lines in rising order of weight.
type tally []line

// orbitLine is the line of a codeword in canonical form and its rotations.
func orbitLine(canonical []int32, weight, rotations int) line {
	return line{weight, int64(rotations), int64(rotations) * int64(len(canonical)), canonical}
}

// add counts codewords that t does not hold yet.
func (t *tally) add(lines ...line) {
	for _, l := range lines {
		i, found := slices.BinarySearchFunc(*t, l.Weight, func(have line, weight int) int { return cmp.Compare(have.Weight, weight) })
		if !found {
			*t = slices.Insert(*t, i, l)
			continue
		}
		have := &(*t)[i]
		have.Multiplicity += l.Multiplicity
		have.InformationWeight += l.InformationWeight
		if cmp.Or(cmp.Compare(len(l.Witness), len(have.Witness)), slices.Compare(l.Witness, have.Witness)) < 0 {
			have.Witness = l.Witness
		}
	}
}

// fuller returns, for each weight, the line of t or other that counts more.
// The two may hold the same codewords.
func (t tally) fuller(other tally) tally {
	merged := slices.Clone(t)
	for _, l := range other {
		i := slices.IndexFunc(merged, func(have line) bool { return have.Weight == l.Weight })
		if i < 0 {
			merged.add(l)
		} else if l.Multiplicity >= merged[i].Multiplicity {
			merged[i] = l
		}
	}
	return merged
}
