package arpsearch_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/exchange"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
	"github.com/arpsearch/arpsearch/study"
)

// Search for a code, take it from the database, compare it with LTE's, and export it as a C header.
func Example() {
	ctx, folder := context.Background(), must(os.MkdirTemp("", "arpsearch"))
	defer os.RemoveAll(folder)
	s := study.Open(ctx, filepath.Join(folder, "designs.db"), study.Options{Seed: 1})
	defer s.Close()

	// A search stores what it finds. A budget gives the same designs on any machine.
	wanted := search.Settings{K: 40, Rate: design.Rate{Num: 2, Den: 3}}
	must(s.Search(ctx, study.SearchOptions{Settings: wanted, Budget: 1}))
	ours, lte := must(s.Design("best:40:2/3")), must(s.Design("lte:40:2/3"))

	c := must(s.Compare(ctx, []metrics.Record{lte, ours}, study.SimOptions{BLER: 1e-2}))
	fmt.Println("a higher distance than LTE, proven:", c.Designs[1].Dmin.Lower > c.Designs[0].Dmin.Upper)
	fmt.Println("a gain, with 95% confidence:", c.Results[1].Gain.Low > 0)

	var header strings.Builder
	must(exchange.WriteDesign(&header, "c", ours))
	fmt.Println("a header:", strings.Contains(header.String(), "#define ARP_K 40"))
	// Output:
	// a higher distance than LTE, proven: true
	// a gain, with 95% confidence: true
	// a header: true
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
