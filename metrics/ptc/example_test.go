package ptc_test

import (
	"context"
	"fmt"
	"log"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/metrics/ptc"
)

func ExampleExact() {
	d := design.Precoded{
		Turbo: design.Turbo{
			K: 32, Component: design.StandardComponent(1), Termination: design.TailBiting,
			Interleaver: design.Interleaver{P: 7, S: []int{0}},
			Masks:       design.Masks{X: "1", Parity: []design.Mask{"10"}},
		},
		Precoder: design.Precoder{Rho: 0.125, Phi: 1, Interleaver: design.Interleaver{P: 5, S: []int{0}}},
	}
	r, err := ptc.Exact(context.Background(), d, dmin.Options{})
	if err != nil {
		log.Fatal(err)
	}
	weight, err := ptc.Weight(d, r.Witness)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Proven(), r.Upper, weight)
	// Output: true 5 5
}
