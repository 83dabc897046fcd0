package turbo_test

import (
	"fmt"
	"log"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/published"
)

func ExampleNewCodec() {
	code, err := published.Lookup("r1-167414:96:1/2")
	if err != nil {
		log.Fatal(err)
	}
	c, err := turbo.NewCodec(code.Design.(design.Turbo), codec.Options{Iterations: 6})
	if err != nil {
		log.Fatal(err)
	}
	k, n := c.Size()
	input, sent, decided := make([]codec.Bits, k), make([]codec.Bits, n), make([]codec.Bits, k)
	for i := range input {
		input[i] = codec.Bits(i * 40503) // a different block in each of the 16 lanes
	}
	c.Encode(sent, input)

	llr := make([]codec.Soft, n)
	for i, bits := range sent {
		for lane := range codec.Lanes {
			llr[i][lane] = codec.Quantize(3 - 6*float64(bits>>lane&1))
			if i%25 == lane { // these arrive with the wrong sign
				llr[i][lane] /= -2
			}
		}
	}
	c.Decode(decided, llr)
	fmt.Println(k, n, slices.Equal(decided, input))
	// Output: 96 192 true
}
