package design

import (
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/internal/arith"
)

// nearestMultiples spells the block lengths around k that period divides. It
// leaves out those on which the standard component cannot tail-bite, or warns
// of it where the period allows no others.
func nearestMultiples(k, period int) string {
	sizes := either(arith.Nearest(k, MinK, MaxK, func(n int) bool { return n%period == 0 && (n%7 != 0 || period%7 == 0) }))
	if period%7 == 0 {
		sizes += " (with termination tails, since the 8-state code cannot tail-bite when 7 divides K)"
	}
	return sizes
}

// either spells suggestions as "40 or 48".
func either(values []int) string {
	words := make([]string, len(values))
	for i, v := range values {
		words[i] = strconv.Itoa(v)
	}
	return strings.Join(words, " or ")
}
