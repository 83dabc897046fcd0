package precoded_test

import (
	"fmt"
	"log"

	"github.com/arpsearch/arpsearch/codec/precoded"
	"github.com/arpsearch/arpsearch/design"
)

func ExampleNewEncoder() {
	d := design.Precoded{
		Turbo: design.Turbo{
			K: 32, Component: design.StandardComponent(1), Termination: design.TailBiting,
			Interleaver: design.Interleaver{P: 7, S: []int{0}},
			Masks:       design.Masks{X: "1", Parity: []design.Mask{"10"}},
		},
		Precoder: design.Precoder{Rho: 0.125, Phi: 1, Interleaver: design.Interleaver{P: 5, S: []int{0}}},
	}
	encoder, err := precoded.NewEncoder(d)
	if err != nil {
		log.Fatal(err)
	}
	k, n := d.Size()
	data, sent := make([]byte, k), make([]byte, n)
	data[7] = 1
	encoder.Encode(sent, data)
	fmt.Println(n, sent[:16])
	// Output: 64 [0 1 0 0 0 0 1 0 0 0 0 0 0 0 0 1]
}
