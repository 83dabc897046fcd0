package sim

import (
	"context"
	"errors"
	"math/bits"
	"reflect"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/published"
)

// everyDecoder returns a codec of each kind, with the CRC 8 where it takes one.
func everyDecoder(t *testing.T) map[string]judged {
	lte := planOf(t, "lte:40", "", 1).Mother
	btc, err := published.Lookup("btc:11/16x11/16:0+16:crc11021")
	if err != nil {
		t.Fatal(err)
	}
	precoded := design.Unprecoded(lte.(design.Turbo))
	all := map[string]judged{}
	add := func(name string, d design.Design, o codec.Options) {
		if name != "product" {
			o.CRC = "8"
		}
		c, err := newStreamer(d, o)
		if err != nil {
			t.Fatal(name, err)
		}
		all[name] = judged{c, o}
	}
	add("fixed", lte, codec.Options{})
	add("stopped by the CRC", lte, codec.Options{Stop: codec.StopCRC})
	add("logmap", lte, codec.Options{Algorithm: codec.LogMAP})
	add("osd", lte, codec.Options{OSD: 2})
	add("list", lte, codec.Options{List: 256})
	add("precoded", precoded, codec.Options{})
	add("precoded logmap", precoded, codec.Options{Algorithm: codec.LogMAP, Stop: codec.StopCRC})
	add("product", btc.Design, codec.Options{})
	return all
}

type judged struct {
	codec.Streamer
	options codec.Options
}

// passes returns how many frames pass in a batch of the given LLRs.
func (j judged) passes(ctx context.Context, value func() float64) int {
	k, n := j.Size()
	decided, llr := make([]codec.Bits, k), make([]codec.Soft, n)
	for i := range llr {
		for lane := range llr[i] {
			llr[i][lane] = codec.Quantize(value())
		}
	}
	var b iterative.Batch
	b.Decode(ctx, j.Streamer, decided, llr, 1<<codec.Lanes-1)
	doubted := b.Doubted[iterative.Unfounded] | b.Doubted[iterative.Broken]
	return bits.OnesCount16(b.Finished & iterative.Passed(iterative.CRCOf(j.options), decided, doubted))
}

func TestOnlyWhatWasReceivedPasses(t *testing.T) {
	for name, c := range everyDecoder(t) {
		if n := c.passes(t.Context(), func() float64 { return 0 }); n != 0 {
			t.Errorf("%s: %d erased frames pass", name, n)
		}
		if n := c.passes(t.Context(), func() float64 { return 1 }); n != codec.Lanes {
			t.Errorf("%s: only %d clean frames of zeros pass", name, n)
		}
		// Chance lets 1 in 256 pass, or that many in each iteration if the CRC stops them.
		random, passed := rng.New(1), 0
		for range 10 {
			passed += c.passes(t.Context(), func() float64 { return 2 * random.NormFloat64() })
		}
		if passed > 4 && c.options.Stop != codec.StopCRC || passed > 20 {
			t.Errorf("%s: %d of 160 frames of noise pass", name, passed)
		}
	}
}

// countdown is a context that ends once it has been asked some times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestEveryDecoderCanBeCalledOffWithinAFrame(t *testing.T) {
	for name, c := range everyDecoder(t) {
		k, n := c.Size()
		random, llr := rng.New(2), make([]codec.Soft, n)
		for i := range llr {
			llr[i] = codec.Soft{codec.Quantize(random.NormFloat64())}
		}
		var b iterative.Batch
		b.Decode(&countdown{t.Context(), 2}, c.Streamer, make([]codec.Bits, k), llr, 1)
		if b.Finished&1 != 0 && name != "list" { // whose first iteration finds some word
			t.Errorf("%s finished its frame", name)
		}
	}
}

func TestACRCThatHelpsOSDStillDetects(t *testing.T) {
	s := simulator(t, "lte:40", Settings{Options: codec.Options{OSD: 1, CRC: "16"}})
	if c := counted(t, s, Shard{EbN0: -3, Limit: Limit{Frames: 200}}); c.BlockErrors < 50 || c.Undetected > 0 {
		t.Errorf("got %+v", c)
	}
}

func TestHARQResumesWithinAPoint(t *testing.T) {
	const packets = 1003
	fresh := func() *HARQ { return harqOf(t, "qctc:40:4/5", qctc.FSPM, Settings{}, 0.1) }
	whole, _ := fresh().Point(t.Context(), -2, packets)
	ctx, stop := context.WithCancel(t.Context())
	first, second := fresh(), fresh()
	first.Workers, first.Progress = 1, func() error { stop(); return nil }
	if part, err := first.Point(ctx, -2, packets); !errors.Is(err, context.Canceled) || part.Packets == 0 {
		t.Fatal(part, err)
	}
	checkpoint, err := first.Checkpoint()
	if err := errors.Join(err, second.Resume(checkpoint)); err != nil {
		t.Fatal(err)
	}
	if resumed, err := second.Point(t.Context(), -2, packets); err != nil || !reflect.DeepEqual(resumed, whole) {
		t.Errorf("%v: resumed %+v, whole %+v", err, resumed, whole)
	}
}

func TestInvalidDesignsAreRefusedEverywhere(t *testing.T) {
	for _, d := range []design.Design{
		nil, (*design.Turbo)(nil), &design.Product{},
		design.Turbo{}, design.Precoded{}, design.Product{}, design.QCTC{},
		design.Turbo{K: 40}, design.QCTC{K: 40, N: 80}, design.Product{Rows: design.LineCode{N: 8, K: 7}},
	} {
		for _, o := range []codec.Options{{}, {Uniform: true}, {CRC: "8"}} {
			s, simulating := New(d, Settings{Options: o})
			c, coding := NewCodec(d, o)
			_, planning := qctc.NewPlan(d, nil, "", []int{0})
			_, sending := NewHARQ(qctc.Plan{Mother: d}, Settings{Options: o}, 0)
			for i, err := range []error{simulating, coding, planning, sending} {
				if !errors.Is(err, design.ErrInvalid) || s != nil || c != nil {
					t.Errorf("call %d on %#v with %+v: %v", i, d, o, err)
				}
			}
		}
	}
	code, _ := published.Lookup("qctc:40:1/2")
	if c, err := qctc.NewCodec(code.Design.(design.QCTC), codec.Options{Iterations: -1}); c != nil || err == nil {
		t.Errorf("got %#v, %v", c, err)
	}
	if _, err := NewHARQ(qctc.Plan{Mother: code.Design}, Settings{}, 0); !errors.Is(err, design.ErrInvalid) {
		t.Errorf("a plan without sub-packets: %v", err)
	}
}
