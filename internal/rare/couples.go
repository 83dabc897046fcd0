package rare

import (
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// CoupleEvents is Events for a double-binary code.
func CoupleEvents(ctx context.Context, d design.DoubleBinary) ([]Pattern, error) {
	w := coupleWalker{trellis: trellis.NewCouples(d.States), design: d, order: d.Order(1)}
	w.eventList = newEventList(d, 3*d.K, d.Sent())
	return w.collect(ctx, d.Couples(), func() {
		for symbol := uint8(1); symbol < 4; symbol++ {
			w.step(w.start, 0, symbol, 0)
		}
	})
}

// coupleWalker is eventWalker on the symbols 2A+B.
type coupleWalker struct {
	eventList
	trellis *trellis.Couples
	design  design.DoubleBinary
	order   []int
}

func (w *coupleWalker) step(time int, state, symbol uint8, cost int) {
	ones, parity := len(w.ones), len(w.parity)
	at := time % len(w.order)
	for bit := range 2 {
		if symbol>>(1-bit)&1 == 1 {
			w.ones = append(w.ones, int32(w.order[at]^bit))
			cost += w.oneCost + 1
		}
		if w.trellis.Parity[state][symbol]>>bit&1 == 1 {
			w.parity = append(w.parity, w.places[w.design.Parity(1, at)+bit]...)
		}
	}
	state = w.trellis.Next[state][symbol]
	cost += len(w.parity) - parity
	switch {
	case state == 0 && cost == w.limit:
		w.keep(slices.Sorted(slices.Values(w.ones)))
	case state != 0 && cost <= w.limit && time+1 < w.start+len(w.order):
		for next := range uint8(4) {
			w.step(time+1, state, next, cost)
		}
	}
	w.ones, w.parity = w.ones[:ones], w.parity[:parity]
}
