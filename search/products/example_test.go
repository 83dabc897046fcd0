package products_test

import (
	"context"
	"fmt"
	"log"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/search/products"
)

func ExampleRank() {
	candidates, err := products.Fitting(49, design.NewRate(3, 4))
	if err != nil {
		log.Fatal(err)
	}
	ranked, err := products.Rank(context.Background(), candidates, 1, func() {})
	if err != nil {
		log.Fatal(err)
	}
	k, n := ranked[0].Design.Size()
	fmt.Println(k, n, ranked[0].Dmin.Upper)
	// Output: 49 65 4
}
