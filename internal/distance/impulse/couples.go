package impulse

import (
	"math/bits"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	paths "github.com/arpsearch/arpsearch/internal/distance/couples"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/kernel/couples"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// CoupleDecoder is a Decoder for a double-binary code.
type CoupleDecoder struct {
	soft       *couples.Soft
	siso       [2]*couples.SISO
	components [2]component
	// clip bounds the extrinsics, and impulse is the LLR of a forced 1.
	clip, impulse int16
	decisions
}

// NewCoupleDecoder returns a decoder for codewords of about the given weight.
func NewCoupleDecoder(d design.DoubleBinary, weight int) *CoupleDecoder {
	dec := &CoupleDecoder{soft: couples.NewSoft(d.States, d.K), decisions: newDecisions(d.K)}
	// Two branches differ by up to two impulses, two priors and two parity bits.
	unit := max(1, couples.Limit/(6*weight+2))
	room := couples.Limit/2 - unit
	dec.impulse, dec.clip = int16(-room*2/3), int16(room/3)
	for _, bit := range d.Sent() {
		dec.soft.Channel[bit] = kernel.Splat(int16(unit))
	}
	for e := range 2 {
		dec.siso[e], dec.components[e] = couples.NewSISO(dec.soft, e, d.Order(e)), newComponent(d, e)
	}
	return dec
}

// Run is that of a Decoder. It passes over the codewords that never reach state 0.
func (dec *CoupleDecoder) Run(trials []Trial, limit int, visit func(ones []int32, weight int)) {
	defer force(trials, dec.impulse, func(one int32) *kernel.Vector { return &dec.soft.Channel[one] })()
	dec.soft.Forget()
	dec.restart()
	for half := 0; half < 2*iterations && dec.going(2); half++ {
		siso, scale := dec.siso[half%2], kernel.Splat(kernel.Scale(scaling(half/2)))
		if half < 2 {
			siso.Restart()
		}
		siso.Pass(&scale, dec.clip, dec.latest)
		dec.visitChanged(func(ones []int32) {
			weight := len(ones)
			for e := range dec.components {
				weight += dec.components[e].parityOf(ones, limit-weight)
			}
			if weight <= limit {
				visit(ones, weight)
			}
		})
	}
}

// component weighs the parity that one encoder sends for a few input ones.
type component struct {
	trellis *trellis.Couples
	// place has, for each input bit, twice the time at which it is read, plus 1 if as A.
	place []int
	// sent has, for each time, the parity bits that are sent: 1 for Y and 2 for W.
	sent   []uint8
	places []int // scratch
}

func newComponent(d design.DoubleBinary, encoder int) component {
	c := component{trellis: trellis.NewCouples(d.States), place: make([]int, d.K), sent: paths.Sent(d)[encoder]}
	for time, a := range d.Order(encoder) {
		c.place[a], c.place[a^1] = 2*time+1, 2*time
	}
	return c
}

// parityOf follows the path that leaves state 0 after the widest gap between the ones. It returns
// more than limit if that is too heavy or does not return, and so is not the codeword's.
func (c *component) parityOf(ones []int32, limit int) (weight int) {
	k := len(c.place)
	places := c.places[:0]
	for _, one := range ones {
		places = append(places, c.place[one])
	}
	slices.Sort(places)
	cut := arith.AfterWidestGap(places, k)
	for _, place := range places[:cut] {
		places = append(places, place+k)
	}
	c.places, places = places, places[cut:]

	state := uint8(0)
	for time := 0; len(places) > 0 && weight <= limit; time++ {
		if state == 0 {
			time = places[0] / 2
		}
		symbol := uint8(0)
		for ; len(places) > 0 && places[0]/2 == time; places = places[1:] {
			symbol |= 1 << (places[0] % 2)
		}
		weight += bits.OnesCount8(c.trellis.Parity[state][symbol] & c.sent[time%len(c.sent)])
		state = c.trellis.Next[state][symbol]
	}
	if state != 0 {
		return max(limit, 0) + 1
	}
	return weight
}
