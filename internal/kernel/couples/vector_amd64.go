//go:build amd64 && !purego

package couples

import "unsafe"

func (s *SISO) passVector(decided []uint16) {
	forward, backward := forward8, backward8
	states, steps := s.trellis.States, len(s.order)
	if states == 16 {
		forward, backward = forward16, backward16
	}
	input, single, both, parity := &s.Channel[0], &s.single[0], &s.both[0], &s.parity[0]
	forward(&s.alpha[0], input, single, both, parity, &s.order[0], steps)
	normalize(s.alpha[steps*states:])
	backward(&s.alpha[(steps-1)*states], input, single, both, &s.parity[2*steps-2], &s.order[0], steps,
		&s.beta[0], &s.shape[0], unsafe.SliceData(decided))
}
