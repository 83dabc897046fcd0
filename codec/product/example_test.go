package product_test

import (
	"fmt"
	"log"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/product"
	"github.com/arpsearch/arpsearch/design"
)

func ExampleNewEncoder() {
	d, err := design.ParseProduct("11/16x11/16")
	if err != nil {
		log.Fatal(err)
	}
	encoder, err := product.NewEncoder(d)
	if err != nil {
		log.Fatal(err)
	}
	k, n := d.Size()
	input, sent := make([]codec.Bits, k), make([]codec.Bits, n)
	input[0] = 1 // a single one, in the first frame of the batch
	encoder.Encode(sent, input)
	weight := 0
	for _, bits := range sent {
		weight += int(bits & 1)
	}
	fmt.Println(k, n, weight)
	// Output: 121 256 16
}
