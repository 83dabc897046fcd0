package distance

import (
	"cmp"
	"slices"
)

// line counts the codewords of one weight.
type line struct {
	Weight            int   `json:"weight"`
	Multiplicity      int64 `json:"multiplicity"`
	InformationWeight int64 `json:"information_weight"`
	// Witness is the first of them in the code's witness order, so that it does
	// not depend on the order of the work.
	Witness []int32 `json:"witness"`
}

func (c Codeword) line() line {
	return line{c.Weight, int64(c.Rotations), int64(c.Rotations) * int64(len(c.Ones)), c.Ones}
}

// tally is a spectrum being counted: lines in rising order of weight.
type tally []line

func (t tally) find(weight int) (i int, found bool) {
	return slices.BinarySearchFunc(t, weight, func(l line, weight int) int { return cmp.Compare(l.Weight, weight) })
}

// add counts codewords that t does not hold yet.
func (t *tally) add(witnessOrder func(a, b []int32) int, lines ...line) {
	for _, l := range lines {
		i, found := t.find(l.Weight)
		if !found {
			*t = slices.Insert(*t, i, l)
			continue
		}
		have := &(*t)[i]
		have.Multiplicity += l.Multiplicity
		have.InformationWeight += l.InformationWeight
		if witnessOrder(l.Witness, have.Witness) < 0 {
			have.Witness = l.Witness
		}
	}
}

// keepFuller takes, for each weight, the line of t or other that counts more.
// The two may hold the same codewords, so their counts cannot be added.
func (t *tally) keepFuller(other tally) {
	for _, l := range other {
		i, found := t.find(l.Weight)
		if !found {
			*t = slices.Insert(*t, i, l)
		} else if l.Multiplicity >= (*t)[i].Multiplicity {
			(*t)[i] = l
		}
	}
}
