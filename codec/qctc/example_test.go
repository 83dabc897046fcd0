package qctc_test

import (
	"fmt"
	"log"

	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/published"
)

// Three sub-packets of rate 4/5 follow one another in a buffer of rate 1/5.
func ExampleNewPlan() {
	code, err := published.Lookup("qctc:3072:4/5")
	if err != nil {
		log.Fatal(err)
	}
	plan, err := qctc.NewPlan(code.Design, nil, qctc.SSPM, []int{0, 0, 0})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(plan.Buffer), plan.SubPackets)
	// Output: 15360 [{0 3840} {3840 3840} {7680 3840}]
}
