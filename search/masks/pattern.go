package masks

import (
	"math/bits"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/punctured"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// pattern is one period of the masks as each encoder sees it. Both see the
// same systematic mask, as they do when the interleaver sends punctured
// positions to punctured positions.
type pattern [2][]punctured.Step

func patternOf(m design.Masks, period int) pattern {
	return pattern{punctured.Steps(period, m.X, m.Of(0)), punctured.Steps(period, m.X, m.Of(1))}
}

func emptyPattern(period int) pattern {
	return pattern{make([]punctured.Step, period), make([]punctured.Step, period)}
}

func (p pattern) clone() pattern { return pattern{slices.Clone(p[0]), slices.Clone(p[1])} }

// tied reports whether both encoders have the same masks.
func (p pattern) tied() bool { return slices.Equal(p[0], p[1]) }

// distinct returns the encoders that need separate analysis.
func (p pattern) distinct() [][]punctured.Step {
	if p.tied() {
		return p[:1]
	}
	return p[:]
}

// punctured counts the systematic bits of a period that are not sent.
func (p pattern) punctured() int {
	n := 0
	for _, step := range p[0] {
		if !step.Systematic {
			n++
		}
	}
	return n
}

// parities counts the parity bits that an encoder sends in a period.
func (p pattern) parities(encoder int) int {
	n := 0
	for _, step := range p[encoder] {
		n += bits.OnesCount16(step.Parity)
	}
	return n
}

// sent counts all the bits of a period.
func (p pattern) sent() int { return len(p[0]) - p.punctured() + p.parities(0) + p.parities(1) }

// sound reports whether each encoder alone keeps all information and is not
// catastrophic.
func (p pattern) sound(tr *trellis.Trellis) bool {
	for _, steps := range p.distinct() {
		if lines, finite := (punctured.Code{Trellis: tr, Steps: steps}).Spectrum(1); !finite || lines[0].Weight == 0 {
			return false
		}
	}
	return true
}

func (p pattern) masks(streams int) design.Masks {
	spell := func(steps []punctured.Step, sent func(punctured.Step) bool) design.Mask {
		digits := make([]byte, len(steps))
		for i, step := range steps {
			digits[i] = '0'
			if sent(step) {
				digits[i] = '1'
			}
		}
		return design.Mask(digits)
	}
	var parity [2][]design.Mask
	for encoder, steps := range p.distinct() {
		for stream := range streams {
			sent := func(s punctured.Step) bool { return s.Parity>>stream&1 == 1 }
			parity[encoder] = append(parity[encoder], spell(steps, sent))
		}
	}
	x := spell(p[0], func(s punctured.Step) bool { return s.Systematic })
	return design.Masks{X: x, Parity: parity[0], Parity2: parity[1]}
}

// key is the same for patterns that differ only by how many periods are
// written out, by the order of the encoders, or by a rotation of an encoder's
// masks, which a shift of the interleaver undoes.
func (p pattern) key() string {
	var keys [2]string
	for encoder, steps := range p {
		text := make([]byte, 0, 2*len(steps))
		for _, step := range steps {
			systematic := byte(0)
			if step.Systematic {
				systematic = 1
			}
			text = append(text, systematic, byte(step.Parity))
		}
		twice, n := string(text)+string(text), len(text)
		period, least := 2, twice[:n]
		for ; twice[period:period+n] != twice[:n]; period += 2 {
			least = min(least, twice[period:period+n])
		}
		keys[encoder] = least[:period]
	}
	return min(keys[0], keys[1]) + "\xff" + max(keys[0], keys[1])
}

// place is one bit of a period: a systematic bit, or a parity bit of one
// encoder or of both.
type place struct {
	phase int
	// stream is the parity stream, or -1 for the systematic bit.
	stream int
	// encoders has bit e set when the place belongs to encoder e.
	encoders int
}

const bothEncoders = 3

// bits returns how many sent bits the place stands for.
func (at place) bits() int {
	if at.stream < 0 {
		return 1
	}
	return bits.OnesCount(uint(at.encoders))
}

func (p pattern) sends(at place) bool {
	step := p[bits.TrailingZeros(uint(at.encoders))][at.phase]
	if at.stream < 0 {
		return step.Systematic
	}
	return step.Parity>>at.stream&1 == 1
}

func (p pattern) flip(at place) {
	for encoder := range p {
		switch step := &p[encoder][at.phase]; {
		case at.encoders>>encoder&1 == 0:
		case at.stream < 0:
			step.Systematic = !step.Systematic
		default:
			step.Parity ^= 1 << at.stream
		}
	}
}

// places lists every phase of the streams from first to last.
func places(period, first, last, encoders int) []place {
	var all []place
	for stream := first; stream <= last; stream++ {
		for phase := range period {
			all = append(all, place{phase, stream, encoders})
		}
	}
	return all
}
