// Package precode holds the parts of a precoded turbo code that its codec, its
// EXIT charts and its distance search share: the precoder and the three soft
// decoders.
package precode

import "github.com/arpsearch/arpsearch/design"

// Apply writes the precoder's output for the data, in every lane of the words.
func Apply(dst, data []uint16, roles []design.Role) {
	var sum uint16
	for i, role := range roles {
		if dst[i] = data[i]; role != design.Bypassed {
			sum ^= data[i]
		}
		if role == design.Replaced {
			dst[i] = sum
		}
	}
}

// Schedule returns the extrinsic scale of Max-Log-MAP in an iteration, counted
// from 0, as R1-167414 has it.
func Schedule(iteration, iterations int) float64 {
	switch iteration {
	case iterations - 1:
		return 1
	case 0:
		return 0.6
	}
	return 0.7
}
