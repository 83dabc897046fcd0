package masks_test

import (
	"context"
	"fmt"
	"log"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/search/masks"
)

func ExampleBest() {
	best, err := masks.Best(context.Background(), masks.Options{K: 48, Rate: design.NewRate(2, 3), Period: 4, Count: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best[0].Masks.X, best[0].Masks.Rate())
	// Output: 1111 2/3
}
