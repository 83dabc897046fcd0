package exit_test

import (
	"context"
	"fmt"
	"log"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/exit"
	"github.com/arpsearch/arpsearch/published"
)

func ExampleThreshold() {
	code, err := published.Lookup("r1-167413:6:1504:4/5")
	if err != nil {
		log.Fatal(err)
	}
	c, err := exit.Threshold(context.Background(), code.Design.(design.Turbo), exit.ThresholdOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("Shannon limit %.1f dB, threshold %.1f dB\n", c.Limit, c.EbN0)
	// Output: Shannon limit 2.0 dB, threshold 2.6 dB
}
