package sim

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/crc"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
)

// HARQ measures hybrid ARQ: a packet's sub-packets are sent one by one, and
// combined, until its CRC passes or the plan ends. Feedback is free of errors
// and of delay. As with a Simulator, the data and noise of a packet depend only
// on the seed and its number; call one method at a time.
type HARQ struct {
	// Seed chooses the packets, and Workers is the number of threads, where 0 is
	// one for each core.
	Seed    uint64
	Workers int
	// Progress, unless nil, is called whenever the Checkpoint has grown. An error
	// from it ends the run.
	Progress func() error

	plan     qctc.Plan
	settings Settings // of the decoder
	check    string
	miss     float64
	crew     crew[*harqWorker]
	runs     map[harqStart][]*harqCount
}

// NewHARQ returns a simulator in which the receiver misses each sub-packet
// with the given probability, unaware that it was sent. The K bits of a packet
// end in the CRC of the settings, by default cdma16. That CRC is there to detect
// errors, so only a decoder that cannot do without it is told of it.
func NewHARQ(plan qctc.Plan, settings Settings, miss float64) (*HARQ, error) {
	settings.CRC = cmp.Or(settings.CRC, "cdma16")
	if _, err := crc.Named(settings.CRC); err != nil {
		return nil, err
	}
	bare := settings
	bare.CRC = ""
	decoder, err := bare.For(plan.Mother)
	if decoder.CRC != "" {
		decoder, err = settings.For(plan.Mother)
	}
	if err = cmp.Or(kernel.Check(), err); err != nil {
		return nil, err
	}
	h := &HARQ{plan: plan, settings: decoder, check: crc.Canonical(settings.CRC), miss: miss}
	h.crew.hire, h.runs = h.newWorker, map[harqStart][]*harqCount{}
	k, n := plan.Mother.Size()
	switch width := iterative.CRCOf(h.Settings().Options).Width; {
	case !fits(plan, n):
		return nil, bad.Inputf("the plan's sub-packets and buffer do not fit its code; make it with qctc.NewPlan")
	case k <= width:
		return nil,
			bad.Inputf("K=%d leaves no room for data beside the %d bits of CRC %s; take a longer packet, or CRC 8",
				k, width, h.check)
	case !(miss >= 0 && miss < 1):
		return nil, bad.Inputf("a probability of %v for a missed sub-packet is out of range; "+
			"it must be 0 or more, and below 1", miss)
	case decoder.Stop == codec.StopGenie:
		return nil, bad.Inputf("hybrid ARQ has no genie: the CRC decides; use another stopping rule")
	}
	return h, nil
}

// fits reports whether a plan sends something, and only bits of a block of n.
func fits(plan qctc.Plan, n int) bool {
	astray := func(s qctc.SubPacket) bool { return s.Length < 1 || s.Start < 0 || s.Start >= len(plan.Buffer) }
	return len(plan.SubPackets) > 0 && !slices.ContainsFunc(plan.SubPackets, astray) &&
		slices.Min(plan.Buffer) >= 0 && slices.Max(plan.Buffer) < n
}

// Settings returns the settings with their defaults filled in, the CRC too.
func (h *HARQ) Settings() Settings {
	s := h.settings
	s.CRC = h.check
	return s
}

// HARQPoint is what became of some packets at one Es/N0.
type HARQPoint struct {
	EsN0    float64 `json:"esn0_db"`
	Packets int64   `json:"packets"`
	// Sent[i] counts the packets that needed sub-packet i, and Delivered[i] those
	// that were correctly decoded right after it.
	Sent      []int64 `json:"sent"`
	Delivered []int64 `json:"delivered"`
	// Undetected counts the wrong packets that passed the CRC.
	Undetected int64 `json:"undetected_errors"`

	// Throughput is K times the delivered packets, over all the bits sent; K
	// includes the CRC.
	Throughput    float64 `json:"throughput"`
	Transmissions float64 `json:"mean_transmissions"`
	// BLER is the share of packets that were not delivered in the end, and Low
	// and High are its Interval.
	BLER float64 `json:"residual_bler"`
	Low  float64 `json:"residual_bler_low"`
	High float64 `json:"residual_bler_high"`
	// Energy is the mean that each position of the buffer had gathered when its
	// packet ended. A missed or misplaced sub-packet adds nothing.
	Energy []qctc.Span `json:"energy"`
}

// Point simulates the first packets of the seed at an Es/N0 in dB. When ctx
// ends it returns those that were finished, with ctx's error.
func (h *HARQ) Point(ctx context.Context, esn0 float64, packets int64) (HARQPoint, error) {
	n := len(h.plan.SubPackets)
	c, err := h.count(ctx, snap(esn0), n, frames{0, packets})
	p := HARQPoint{EsN0: snap(esn0), Packets: c.Sent[0], Sent: c.Sent, Delivered: c.Delivered, Undetected: c.Undetected}
	if p.Packets == 0 {
		return p, err
	}
	var bits, transmissions float64
	for i, s := range h.plan.SubPackets {
		bits += float64(c.Sent[i] * int64(s.Length))
		transmissions += float64(c.Sent[i])
	}
	k, _ := h.plan.Mother.Size()
	p.Throughput, p.Transmissions = float64(k)*float64(p.Packets-c.lost())/bits, transmissions/float64(p.Packets)
	p.BLER = float64(c.lost()) / float64(p.Packets)
	p.Low, p.High = Interval(c.lost(), p.Packets)
	p.Energy = h.plan.Energy(c.Placed, p.Packets)
	return p, err
}

// Needed returns the Es/N0 at which the share of packets that are still not
// delivered after the given number of transmissions falls to bler. It bisects
// on the same packets, to 0.01 dB, and its interval lies between the nearest
// points whose own intervals exclude bler. The figure is not reached if the
// packets are too few to show so low a share.
func (h *HARQ) Needed(ctx context.Context, transmissions int, bler float64, packets int64) (Estimate, error) {
	e := notReached()
	if transmissions < 1 || transmissions > len(h.plan.SubPackets) || !(bler > 0 && bler < 1) {
		return e, bad.Inputf("the plan has 1 to %d transmissions and a BLER lies between 0 and 1; got %d and %v",
			len(h.plan.SubPackets), transmissions, bler)
	}
	// measure narrows the interval by one more point.
	measure := func(esn0 float64) (Point, error) {
		p, err := h.probe(ctx, snap(esn0), transmissions, bler, packets)
		if err == nil && p.Low > bler {
			e.Low = max(e.Low, esn0)
		} else if err == nil && p.High < bler {
			e.High = min(e.High, esn0)
		}
		return p, err
	}
	const bottom, top, step = -36.0, 45.92, 0.01 // 2^13 steps apart
	low, high, shown := bottom, top, false
	for high-low > 1.5*step {
		middle := (low + high) / 2
		switch p, err := measure(middle); {
		case err != nil:
			return e, err
		case float64(p.BlockErrors) > bler*float64(p.Frames):
			low = middle
		default:
			high, shown = middle, p.BlockErrors > 0 || p.below(bler)
		}
	}
	if low == bottom || !shown {
		return e, nil
	}
	e.DB = (low + high) / 2
	// Points ever farther out, in dB, until both sides are bounded.
	const nearest, farthest, growth = 0.025, 4, 1.5
	for reach := nearest; reach < farthest; reach *= growth {
		for _, esn0 := range []float64{e.DB - reach, e.DB + reach} {
			if e.Low < esn0 && esn0 < e.High {
				if _, err := measure(esn0); err != nil {
					return e, err
				}
			}
		}
	}
	return e, nil
}

// probe doubles its packets until they are all done, or the share that is lost
// is plainly far from bler: by a factor of two, or halfway to 1.
func (h *HARQ) probe(ctx context.Context, esn0 float64, transmissions int, bler float64, packets int64) (Point, error) {
	var p Point
	for {
		c, err := h.count(ctx, esn0, transmissions, frames{p.Frames, min(max(2*p.Frames, 2*codec.Lanes), packets)})
		p = NewPoint(math.NaN(), esn0, 1, p.Plus(Count{Frames: c.Sent[0], BlockErrors: c.lost()}))
		if err != nil || p.Frames == packets || p.Low > min(2*bler, (1+bler)/2) || p.High < bler/2 {
			return p, err
		}
	}
}
