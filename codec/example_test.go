package codec_test

import (
	"fmt"

	"github.com/arpsearch/arpsearch/codec"
)

// Frames travel side by side: each element of a batch has one bit of each.
func ExamplePack() {
	batch := make([]codec.Bits, 4)
	codec.Pack(batch, 0, []byte{1, 0, 1, 1})
	codec.Pack(batch, 1, []byte{0, 0, 1, 0})
	frame := make([]byte, 4)
	codec.Unpack(frame, batch, 1)
	fmt.Printf("%02b %v\n", batch, frame)
	// Output: [01 00 11 01] [0 0 1 0]
}

func ExampleQuantize() {
	fmt.Println(codec.Quantize(1.5), codec.Quantize(-1000))
	// Output: 384 -32767
}
