package precoders_test

import (
	"context"
	"fmt"
	"log"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/search/precoders"
)

func ExampleSearch() {
	code, err := published.Lookup("r1-167413:6:48:2/3")
	if err != nil {
		log.Fatal(err)
	}
	found, err := precoders.Search(context.Background(), precoders.Options{
		Turbo:    code.Design.(design.Turbo),
		Precoder: design.Precoder{Rho: 0.125, Phi: 1},
		Budget:   1,
		Keep:     1,
	})
	if err != nil {
		log.Fatal(err)
	}
	best := found[0]
	fmt.Println(best.Design.System(), design.RateOf(best.Design), best.Dmin.Proven())
	// Output: precoded 2/3 true
}
