package dmin

import (
	"bytes"

	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// Weight encodes the input whose ones are at the given zero-based positions
// with the plain encoder, which shares no code with the enumeration, and
// returns the number of ones sent.
func Weight(d design.Turbo, witness []int) (int, error) {
	encoder, err := turbo.NewEncoder(d)
	if err != nil {
		return 0, err
	}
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
	encoder.Encode(word, input)
	return bytes.Count(word, []byte{1}), nil
}
