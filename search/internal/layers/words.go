package layers

// word is a light codeword of one member, and stands for its rotations too.
type word struct {
	member, weight int
	rotations      int
	cost           int64
	// key is the same for all its rotations.
	key uint64
	// classes has the natural classes of its ones, modulo Q.
	classes classSet
}

// classSet has a bit for each class.
type classSet [4]uint64

func (s *classSet) add(class int)     { s[class/64] |= 1 << (class % 64) }
func (s classSet) has(class int) bool { return s[class/64]>>(class%64)&1 != 0 }

// newWord describes the codeword with the given sorted ones, in a code that a
// rotation by period maps onto itself.
func newWord(ones []int32, k, q, period int) word {
	w := word{rotations: k / period}
	for i, one := range ones {
		gap := (int(ones[(i+1)%len(ones)]-one) + k) % k
		// The key sums a hash (with the multipliers of SplitMix64) of each phase and gap.
		mixed := uint64(int(one)%period*k+gap+1) * 0x9e3779b97f4a7c15
		w.key += (mixed ^ mixed>>29) * 0xbf58476d1ce4e5b9 >> 7
		w.classes.add(int(one) % q)
	}
	// A word that a part of a turn maps onto itself has fewer rotations.
	for parts := len(ones); parts > 1; parts-- {
		if len(ones)%parts == 0 && w.rotations%parts == 0 && repeats(ones, len(ones)/parts, int32(k/parts)) {
			w.rotations /= parts
			break
		}
	}
	return w
}

func repeats(ones []int32, every int, by int32) bool {
	for i, one := range ones[every:] {
		if one != ones[i]+by {
			return false
		}
	}
	return true
}
