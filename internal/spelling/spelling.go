// Package spelling writes lists, and finds the word that a typing slip was meant to be.
package spelling

import (
	"fmt"
	"strings"
)

// Join prints values with a separator between them.
func Join[T any](values []T, separator string) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = fmt.Sprint(v)
	}
	return strings.Join(texts, separator)
}

// Slips returns the least number of letters to add, drop, change or swap with a
// neighbour that turns a into b.
func Slips(a, b string) int {
	// The rows of the usual table of distances between prefixes.
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		before, last, row = last, row, before
		row[0] = i + 1
		for j := range len(b) {
			row[j+1] = min(row[j], last[j+1], last[j]) + 1
			if a[i] == b[j] {
				row[j+1] = last[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// Resembles reports whether typed is word but for a slip in every four of its
// letters, and two at most. More would take other words for it.
func Resembles(typed, word string) bool {
	most := min(len(word)/4, 2)
	return max(len(typed)-len(word), len(word)-len(typed)) <= most && Slips(typed, word) <= most
}
