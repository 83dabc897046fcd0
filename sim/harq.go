package sim

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/crc"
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

	plan     qctc.Plan
	settings Settings
	check    string
	miss     float64
	workers  []*harqWorker
}

// NewHARQ returns a simulator in which the receiver misses each sub-packet
// with the given probability, unaware that it was sent. The K bits of a packet
// end in the CRC of the settings, by default cdma16.
func NewHARQ(plan qctc.Plan, settings Settings, miss float64) (*HARQ, error) {
	if err := kernel.Check(); err != nil {
		return nil, err
	}
	settings, err := settings.For(plan.Mother)
	if err != nil {
		return nil, err
	}
	h := &HARQ{plan: plan, settings: settings, check: cmp.Or(settings.CRC, "cdma16"), miss: miss}
	check, err := crc.Named(h.check)
	switch k, _ := plan.Mother.Size(); {
	case err != nil:
		return nil, err
	case k <= check.Width:
		return nil, bad.Inputf("K=%d leaves no room for data beside the %d bits of CRC %s; take a longer packet, or CRC 8", k, check.Width, h.check)
	case !(miss >= 0 && miss < 1):
		return nil, bad.Inputf("a probability of %v for a missed sub-packet is out of range; it must be 0 or more, and below 1", miss)
	case settings.Stop == codec.StopGenie:
		return nil, bad.Inputf("hybrid ARQ has no genie: the CRC decides; use another stopping rule")
	}
	return h, nil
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

// harqCount adds up packets; placed is Sent without the missed and misplaced.
type harqCount struct {
	sent, placed, delivered [qctc.MaxTransmissions]int64
	undetected              int64
}

func (c *harqCount) add(o *harqCount) {
	for i := range c.sent {
		c.sent[i] += o.sent[i]
		c.placed[i] += o.placed[i]
		c.delivered[i] += o.delivered[i]
	}
	c.undetected += o.undetected
}

func (c *harqCount) lost() int64 {
	lost := c.sent[0]
	for _, count := range c.delivered {
		lost -= count
	}
	return lost
}

// Point simulates the first packets of the seed at an Es/N0 in dB. When ctx
// ends it returns those that were finished, with ctx's error.
func (h *HARQ) Point(ctx context.Context, esn0 float64, packets int64) (HARQPoint, error) {
	n := len(h.plan.SubPackets)
	c, err := h.count(ctx, snap(esn0), n, 0, packets)
	p := HARQPoint{EsN0: snap(esn0), Packets: c.sent[0], Sent: slices.Clone(c.sent[:n]), Delivered: slices.Clone(c.delivered[:n]), Undetected: c.undetected}
	if p.Packets == 0 {
		return p, err
	}
	var bits, transmissions float64
	for i, s := range h.plan.SubPackets {
		bits += float64(c.sent[i] * int64(s.Length))
		transmissions += float64(c.sent[i])
	}
	k, _ := h.plan.Mother.Size()
	p.Throughput, p.Transmissions = float64(k)*float64(p.Packets-c.lost())/bits, transmissions/float64(p.Packets)
	p.BLER = float64(c.lost()) / float64(p.Packets)
	p.Low, p.High = Interval(c.lost(), p.Packets)
	p.Energy = h.plan.Energy(c.placed[:n], p.Packets)
	return p, err
}

// count runs the packets from first, a multiple of codec.Lanes, up to end.
func (h *HARQ) count(ctx context.Context, esn0 float64, transmissions int, first, end int64) (*harqCount, error) {
	total := new(harqCount)
	if !(esn0 >= MinEbN0 && esn0 <= MaxEbN0) {
		return total, bad.Inputf("Es/N0 = %.15g dB is out of range; it must be %d to %d dB", esn0, MinEbN0, MaxEbN0)
	}
	if end < 1 || end > maxFrames {
		return total, bad.Inputf("the number of packets must lie between 1 and 2^60")
	}
	threads := int(min(int64(cmp.Or(max(h.Workers, 0), runtime.GOMAXPROCS(0))), (end-first+codec.Lanes-1)/codec.Lanes))
	for len(h.workers) < threads {
		w, err := h.newWorker()
		if err != nil {
			return total, err
		}
		h.workers = append(h.workers, w)
	}
	var (
		group errgroup.Group
		taken atomic.Int64
		mu    sync.Mutex
	)
	for _, w := range h.workers[:threads] {
		group.Go(func() error {
			var own harqCount
			for ctx.Err() == nil {
				at := first + taken.Add(codec.Lanes) - codec.Lanes
				if at >= end {
					break
				}
				w.batch(&own, uint64(at/codec.Lanes), int(min(end-at, codec.Lanes)), esn0, transmissions)
			}
			mu.Lock()
			defer mu.Unlock()
			total.add(&own)
			return ctx.Err()
		})
	}
	return total, group.Wait()
}

// Needed returns the Es/N0 at which the share of packets that are still not
// delivered after the given number of transmissions falls to bler. It bisects
// on the same packets, to 0.01 dB, and its interval lies between the nearest
// points whose own intervals exclude bler.
func (h *HARQ) Needed(ctx context.Context, transmissions int, bler float64, packets int64) (Estimate, error) {
	e := Estimate{math.NaN(), math.Inf(-1), math.Inf(1)}
	if transmissions < 1 || transmissions > len(h.plan.SubPackets) || !(bler > 0 && bler < 1) {
		return e, bad.Inputf("the plan has 1 to %d transmissions and a BLER lies between 0 and 1; got %d and %v", len(h.plan.SubPackets), transmissions, bler)
	}
	// above reports whether more than bler is lost, and narrows the interval.
	above := func(esn0 float64) (bool, error) {
		lost, tried, err := h.probe(ctx, snap(esn0), transmissions, bler, packets)
		if least, most := Interval(lost, tried); err == nil && least > bler {
			e.Low = max(e.Low, esn0)
		} else if err == nil && most < bler {
			e.High = min(e.High, esn0)
		}
		return float64(lost) > bler*float64(tried), err
	}
	const bottom, top = -36.0, 45.92 // 2^13 steps of 0.01 dB apart
	low, high := bottom, top
	for high-low > 0.015 {
		middle := (low + high) / 2
		switch isAbove, err := above(middle); {
		case err != nil:
			return e, err
		case isAbove:
			low = middle
		default:
			high = middle
		}
	}
	if low == bottom || high == top {
		return e, nil
	}
	e.DB = (low + high) / 2
	for reach := 0.025; reach < 4; reach *= 1.5 {
		for _, esn0 := range []float64{e.DB - reach, e.DB + reach} {
			if e.Low < esn0 && esn0 < e.High {
				if _, err := above(esn0); err != nil {
					return e, err
				}
			}
		}
	}
	return e, nil
}

// probe runs packets until they are all done, or plainly far from bler.
func (h *HARQ) probe(ctx context.Context, esn0 float64, transmissions int, bler float64, packets int64) (lost, tried int64, err error) {
	for far := false; err == nil && !far && (tried < packets || tried == 0); {
		var c *harqCount
		c, err = h.count(ctx, esn0, transmissions, tried, min(max(2*tried, 2*codec.Lanes), packets))
		lost, tried = lost+c.lost(), tried+c.sent[0]
		least, most := Interval(lost, tried)
		far = least > min(2*bler, (1+bler)/2) || most < bler/2
	}
	return lost, tried, err
}
