package layers

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// Limits of an inputList. A longer list is slower than event growth; the others are
// what its fields can hold.
const (
	listK      = 256
	listQ      = 64
	listOnes   = 14
	listInputs = 50_000
)

// parityRow is what encoder 2 sends for some input.
type parityRow [2]uint64

// lightInput is an input that encoder 1 leaves light.
type lightInput struct {
	classes uint64
	ones    [listOnes]uint8
	count   uint8
	weight  uint8 // of the systematic bits and encoder 1
}

// inputList is the exhaustive test of the shortest blocks. The inputs that encoder 1
// leaves light do not depend on the interleaver, and are few enough to list. Each
// is then weighed in encoder 2 by adding a row for each of its ones.
type inputList struct {
	// inputs lists, by class, those with a 1 there, one for each set of rotations.
	inputs [][]lightInput
	// rows has encoder 2's response to a 1 at each of its times.
	rows []parityRow
}

// newInputList lists the light inputs up to limit, or returns nil if they are too many.
func newInputList(d design.Turbo, q, period, limit int) *inputList {
	d.Interleaver = design.Interleaver{P: 1, S: []int{0}}
	if d.K > listK || q > listQ || d.Termination != design.TailBiting || limit > listOnes {
		return nil
	}
	r := &inputList{inputs: make([][]lightInput, q), rows: secondRows(d)}
	all, ok := listLightInputs(d, period, limit)
	if r.rows == nil || !ok {
		return nil
	}
	// The lighter an input, the likelier it is to end a test.
	slices.SortStableFunc(all, func(a, b lightInput) int { return cmp.Compare(a.weight, b.weight) })
	for _, s := range all {
		for _, one := range s.ones[:s.count] {
			s.classes |= 1 << (int(one) % q)
		}
		for set := s.classes; set != 0; set &= set - 1 {
			class := bits.TrailingZeros64(set)
			r.inputs[class] = append(r.inputs[class], s)
		}
	}
	return r
}

// secondRows returns nil if encoder 2 sends more bits than a row holds.
func secondRows(d design.Turbo) []parityRow {
	silent := slices.Repeat([]design.Mask{"0"}, len(d.Masks.Parity))
	d.Masks = design.Masks{X: "0", Parity: silent, Parity2: d.Masks.Of(1)}
	encoder, err := turbo.NewEncoder(d)
	if err != nil {
		return nil
	}
	k, n := d.Size()
	if n > 64*len(parityRow{}) {
		return nil
	}
	rows, word := make([]parityRow, k), make([]byte, n)
	for i := range rows {
		input := make([]byte, k)
		input[i] = 1
		encoder.Encode(word, input)
		for j, bit := range word {
			rows[i][j/64] |= uint64(bit) << (j % 64)
		}
	}
	return rows
}

// firstEncoder is the trellis of encoder 1 with the weight of each branch, its
// systematic bit included.
type firstEncoder struct {
	*trellis.Trellis
	cost [][trellis.MaxStates][2]uint8
}

func newFirstEncoder(d design.Turbo) firstEncoder {
	e := firstEncoder{Trellis: trellis.New(d.Component.Feedback, d.Component.Feedforward)}
	e.cost = make([][trellis.MaxStates][2]uint8, d.K)
	for i := range e.cost {
		for s := range e.States {
			if d.Masks.X.Sends(i) {
				e.cost[i][s][1]++
			}
			for j, mask := range d.Masks.Parity {
				for u := 0; u < 2 && mask.Sends(i); u++ {
					e.cost[i][s][u] += uint8(e.Parity[s][u] >> j & 1)
				}
			}
		}
	}
	return e
}

// paths returns, by time, state and weight, the number of ways to end the block in
// the given state with at most that weight. Counts stop at a billion.
func (e firstEncoder) paths(end uint8, limit int) [][trellis.MaxStates][listOnes + 1]uint32 {
	ways := make([][trellis.MaxStates][listOnes + 1]uint32, len(e.cost)+1)
	for w := range limit + 1 {
		ways[len(e.cost)][end][w] = 1
	}
	for i := len(e.cost) - 1; i >= 0; i-- {
		for s := range e.States {
			for u, cost := range e.cost[i][s] {
				for w := int(cost); w <= limit; w++ {
					ways[i][s][w] = min(1e9, ways[i][s][w]+ways[i+1][e.Next[s][u]][w-int(cost)])
				}
			}
		}
	}
	return ways
}

// listLightInputs walks encoder 1's circle from each state back to the same.
func listLightInputs(d design.Turbo, period, limit int) (all []lightInput, ok bool) {
	e, total := newFirstEncoder(d), 0
	for start := range uint8(e.States) {
		total += int(e.paths(start, limit)[0][start][limit])
	}
	// The total counts every rotation, of which the walk visits many.
	if total > min(listInputs*d.K/period, 8*listInputs) {
		return nil, false
	}
	ok = true
	for start := range uint8(e.States) {
		ways := e.paths(start, limit)
		open := func(i int, state, weight uint8) bool {
			return int(weight) <= limit && ways[i][state][limit-int(weight)] > 0
		}
		var walk func(s lightInput, i int, state uint8)
		walk = func(s lightInput, i int, state uint8) {
			for ; ok && i < d.K; i++ {
				if with := s.weight + e.cost[i][state][1]; open(i+1, e.Next[state][1], with) {
					if s.count == listOnes {
						ok = false
						return
					}
					next := s
					next.ones[s.count], next.count, next.weight = uint8(i), s.count+1, with
					walk(next, i+1, e.Next[state][1])
				}
				// The rotation that is listed has its first 1 in the first period.
				s.weight, state = s.weight+e.cost[i][state][0], e.Next[state][0]
				if !open(i+1, state, s.weight) || s.count == 0 && i+1 == period {
					return
				}
			}
			if ok && leadsRotations(s.ones[:s.count], d.K, period) {
				all = append(all, s)
			}
		}
		walk(lightInput{}, 0, start)
	}
	return all, ok
}

// leadsRotations reports whether no rotation of some sorted ones by whole periods
// comes before them in lexical order.
func leadsRotations(ones []uint8, k, period int) bool {
	for start, first := range ones {
		shift := int(first) / period * period
		if shift == 0 || start > 0 && int(ones[start-1]) >= shift {
			continue
		}
		order := 0
		for i := 0; i < len(ones) && order == 0; i++ {
			order = cmp.Compare((int(ones[(start+i)%len(ones)])-shift+k)%k, int(ones[i]))
		}
		if order < 0 {
			return false
		}
	}
	return true
}

// weighInputs notes the light codewords among the listed inputs through the layer under test.
func (b *Builder) weighInputs(r *inputList, limit int) {
	var (
		rows    [listK]parityRow
		missing uint64
	)
	for class, layer := range b.owner {
		if layer == absent {
			missing |= 1 << class
			continue
		}
		for i, natural, step := layer, b.natural(layer), b.p*b.q%b.k; i < b.k; i += b.q {
			rows[natural] = r.rows[i]
			natural += step
			if natural >= b.k {
				natural -= b.k
			}
		}
	}
	b.symmetry = b.period
	inputs, tried := r.inputs[b.natural(b.layer)%b.q], 0
	for tried < len(inputs) {
		s := &inputs[tried]
		tried++
		if s.classes&missing != 0 {
			continue
		}
		var low, high uint64
		for _, one := range s.ones[:s.count] {
			low, high = low^rows[one][0], high^rows[one][1]
		}
		if weight := int(s.weight) + bits.OnesCount64(low) + bits.OnesCount64(high); weight <= limit {
			var ones [listOnes]int32
			for i, one := range s.ones[:s.count] {
				ones[i] = int32(one)
			}
			if !b.note(ones[:s.count], weight, false) {
				break
			}
		}
	}
	b.Work += int64(b.k+tried) / 3
}
