package distance

import (
	"bytes"
	"context"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// Enumerator lists the light codewords of one design. It is all that the driver
// knows of a system; [Turbo], [Precoded] and [DoubleBinary] make one. It serves
// one check or proof at a time.
type Enumerator interface {
	traits() traits
	// exhaustive returns walks that together miss no codeword, with the roots
	// taken in the given order.
	exhaustive(roots []int) walks
	// standardCheck spends a fixed amount of work on passes and estimators.
	standardCheck(ctx context.Context, m *measurement) error
}

// A tuner is an Enumerator whose passes gain from a good order of the roots, and from
// a window, as in growth.Mode. It judges both by walks up to a low limit.
type tuner interface {
	// tuneWindow returns the best window, which may be 0.
	tuneWindow(ctx context.Context, roots []int, limit int) int
	// tuneRoots returns a better order.
	tuneRoots(ctx context.Context, roots []int, window, limit int) []int
	// windowed is exhaustive with a window, if the code allows that one.
	windowed(roots []int, window int) (w walks, ok bool)
}

// traits is what the driver must know of a code before it starts.
type traits struct {
	design design.Design
	// encode is a plain encoder that shares no code with the walks.
	encode func(word, input []byte)
	// some is any codeword. It gives the first upper bound.
	some Codeword
	// atLeast is a lower bound on the distance that needs no search.
	atLeast int
	// roots is the first order of the roots, which are numbered from 0.
	roots []int
	// repeats says that the exhaustive walks may report a codeword more than
	// once. A proof must then keep the codewords, where otherwise it counts them.
	repeats bool
	// witnessOrder sorts codewords of one weight; the first is the witness.
	witnessOrder func(a, b []int32) int
	// obstacle tells the user why a code may have no exhaustive pass at all.
	obstacle string
}

// walks is the work of a pass: one walk from each root.
type walks struct {
	roots int
	// newWalker returns a walker with scratch memory of its own.
	newWalker func() walker
}

// A walker reports the codewords of a part, and the steps that it takes. It
// returns false if it gave up, or if out told it to.
type walker func(p part, out *sink) (complete bool)

// part is one shard of the walk from one root.
type part struct {
	// rank is the place of the root in the order of the roots.
	rank int
	// limit and sums are as in growth.Walk.
	limit, sums   int
	shard, shards int
}

// Codeword is a codeword together with its rotations.
type Codeword struct {
	// Ones lists the input ones, zero-based and in rising order.
	Ones   []int32 `json:"ones"`
	Weight int     `json:"weight"`
	// Rotations is the number of codewords that this one stands for: those with
	// ones at Ones + i*Period modulo K, for i from 0 to Rotations-1.
	Rotations int `json:"rotations"`
	Period    int `json:"period,omitempty"`
}

// Weight returns the number of ones that a plain encoder of d sends for the
// input with ones at the given zero-based positions.
func Weight(d design.Design, encode func(word, input []byte), witness []int) (int, error) {
	if len(witness) == 0 {
		return 0, bad.Inputf("the witness has no input ones")
	}
	k, n := d.Size()
	input, word := make([]byte, k), make([]byte, n)
	for _, one := range witness {
		if one < 0 || one >= k || input[one] == 1 {
			return 0, bad.Inputf("witness position %d is repeated or outside 0..%d", one, k-1)
		}
		input[one] = 1
	}
	encode(word, input)
	return bytes.Count(word, []byte{1}), nil
}

// weigh is Weight with the code's own encoder.
func (t traits) weigh(ones []int32) (int, error) { return Weight(t.design, t.encode, widen(ones)) }

func widen(ones []int32) (wide []int) {
	for _, one := range ones {
		wide = append(wide, int(one))
	}
	return wide
}
