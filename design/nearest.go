package design

import (
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/internal/arith"
)

// nearestMultiples returns the block lengths around k that period divides,
// leaving out those on which the standard component cannot tail-bite unless
// the period itself rules that out.
func nearestMultiples(k, period int) []int {
	return arith.Nearest(k, MinK, MaxK, func(n int) bool { return n%period == 0 && (n%7 != 0 || period%7 == 0) })
}

// either spells suggestions as "40 or 48".
func either(values []int) string {
	words := make([]string, len(values))
	for i, v := range values {
		words[i] = strconv.Itoa(v)
	}
	return strings.Join(words, " or ")
}
