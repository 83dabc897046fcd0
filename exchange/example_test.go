package exchange_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/arpsearch/arpsearch/exchange"
)

// A row of a paper's table becomes the permutation for another tool.
func Example() {
	records, _, err := exchange.ReadDesigns(strings.NewReader("name;K;P;S\nmine;16;3;0 4\n"))
	if err != nil {
		log.Fatal(err)
	}
	var table strings.Builder
	notes, err := exchange.WriteDesign(&table, "table", records[0])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(records[0].Name, strings.Fields(table.String()))
	fmt.Println(notes[0])
	// Output:
	// mine [0 7 6 13 12 3 2 9 8 15 14 5 4 11 10 1]
	// The table counts from 0 and holds Pi, not its inverse: interleaved[i] = natural[table[i]].
}
