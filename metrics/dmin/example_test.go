package dmin_test

import (
	"context"
	"fmt"
	"log"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

func ExampleExact() {
	code := design.Turbo{
		K: 48, Component: design.StandardComponent(1), Termination: design.TailBiting,
		Interleaver: design.Interleaver{P: 17, S: []int{7, 5, 43, 9, 15, 13, 35, 1}},
		Masks:       design.Masks{X: "1", Parity: []design.Mask{"1000"}},
	}
	result, err := dmin.Exact(context.Background(), code, dmin.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Upper, result.Multiplicity, result.Proven())
	// Output: 6 24 true
}
