package btc_test

import (
	"context"
	"fmt"
	"log"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/btc"
)

// The (16,11) extended Hamming code has 140 words of weight 4.
func ExampleDistance() {
	d, err := design.ParseProduct("11/16x11/16")
	if err != nil {
		log.Fatal(err)
	}
	r, err := btc.Distance(context.Background(), d)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Upper, r.Proven(), r.Multiplicity)
	// Output: 16 true 19600
}
