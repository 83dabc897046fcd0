package metrics

import (
	"fmt"

	"github.com/arpsearch/arpsearch/design"
)

// ComponentRates returns, for each encoder of a valid t, K over the number of
// different systematic bits and parity bits of its own that are sent. Tail
// bits are left out.
func ComponentRates(t design.Turbo) [2]design.Rate {
	l := t.Layout()
	seen := make([]bool, l.Len())
	var bits [2]int
	for _, bit := range t.Sent() {
		if seen[bit] || bit >= l.TailInput(0, 0) {
			continue
		}
		seen[bit] = true
		if bit < l.Parity(1, 0, 0) {
			bits[0]++
		}
		if bit < t.K || bit >= l.Parity(1, 0, 0) {
			bits[1]++
		}
	}
	return [2]design.Rate{design.NewRate(t.K, bits[0]), design.NewRate(t.K, bits[1])}
}

// SelfDecodable applies the test of Kim, Ha and Kim ("Quasi-Complementary Turbo
// Codes for cdma2000 1xEV-DV"): each encoder alone must have a rate below 1.
// If one does not, it returns a warning to show. The test only counts bits, and
// a code that fails it may decode well, as R1-167413's long rate-8/9 codes do.
func SelfDecodable(t design.Turbo) (ok bool, warning string) {
	for encoder, r := range ComponentRates(t) {
		switch {
		case r.Den == 0:
			return false, fmt.Sprintf("not self-decodable: no systematic bit and no parity bit of encoder %d is sent",
				encoder+1)
		case r.Num >= r.Den:
			return false, fmt.Sprintf("not self-decodable: "+
				"encoder %d alone has rate %v, not below 1, so decoding may be slow to start", encoder+1, r)
		}
	}
	return true, ""
}
