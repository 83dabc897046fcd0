package dmin_test

import (
	"context"
	"fmt"
	"log"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/published"
)

func ExampleExact() {
	code, err := published.Lookup("r1-167413:6:48:2/3")
	if err != nil {
		log.Fatal(err)
	}
	r, err := dmin.Exact(context.Background(), code.Design.(design.Turbo), dmin.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Lower, r.Upper, r.Multiplicity, r.InformationWeight)
	// Output: 6 6 24 72
}
