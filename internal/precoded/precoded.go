// Package precoded holds the parts of a precoded turbo code that its codec, its
// EXIT charts and its distance search share: the precoder and the three soft
// decoders.
package precoded

import "github.com/arpsearch/arpsearch/design"

// Apply writes the precoder's output for the data, in every lane of the words.
func Apply(dst, data []uint16, roles []design.Role) {
	var sum uint16
	for i, role := range roles {
		dst[i] = data[i]
		if role != design.Bypassed {
			sum ^= data[i]
		}
		if role == design.Replaced {
			dst[i] = sum
		}
	}
}
