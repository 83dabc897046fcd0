package sim

import (
	"cmp"
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/published"
)

func planOf(t *testing.T, name string, mode qctc.Mode, transmissions int) qctc.Plan {
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	plan, err := qctc.NewPlan(code.Design, nil, mode, make([]int, transmissions))
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func harqOf(t *testing.T, name string, mode qctc.Mode, settings Settings, miss float64) *HARQ {
	h, err := NewHARQ(planOf(t, name, mode, 3), settings, miss)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func TestThroughputPlateaus(t *testing.T) {
	h := harqOf(t, "qctc:3072:4/5", qctc.SSPM, Settings{Modulation: "16qam"}, 0)
	for i, esn0 := range []float64{13, 7, 3.2} {
		p, err := h.Point(t.Context(), esn0, 40)
		n := float64(i + 1)
		energy := []qctc.Span{{From: 0, To: 3840 * (i + 1), Energy: 1}, {From: 3840 * (i + 1), To: 15360}}
		if err != nil || math.Abs(p.Throughput-0.8/n) > 1e-12 || p.Transmissions != n || p.BLER != 0 || !reflect.DeepEqual(p.Energy, energy) {
			t.Errorf("got %+v, %v", p, err)
		}
	}
}

func TestIncrementalRedundancyGainsOverChaseCombining(t *testing.T) {
	needed := func(mode qctc.Mode) Estimate {
		e, err := harqOf(t, "qctc:3072:4/5", mode, Settings{Modulation: "16qam"}, 0).Needed(t.Context(), 2, 0.1, 96)
		if err != nil || !(e.Low < e.DB && e.DB < e.High) {
			t.Fatal(e, err)
		}
		return e
	}
	// The paper has about 3.5 dB, and so has the capacity of Gray 16QAM.
	if gain := needed(qctc.SSPM).Gain(needed(qctc.PCCM)); math.Abs(gain.DB-3.5) > 0.3 {
		t.Errorf("gain %+v", gain)
	}
}

// On BPSK two copies at one Es/N0 are one copy at twice that, which a
// Simulator measures without any buffer.
func TestChaseCombiningEqualsTwiceTheEnergy(t *testing.T) {
	const name, ebn0, packets = "lte:104:1/2", 2, 6000
	s := simulator(t, name, Settings{})
	want, _ := s.Extend(t.Context(), ebn0, Limit{Frames: packets})
	p, err := harqOf(t, name, qctc.PCCM, Settings{}, 0).Point(t.Context(), want.EsN0-10*math.Log10(2), packets)
	if err != nil {
		t.Fatal(err)
	}
	agrees(t, name, NewPoint(ebn0, want.EsN0, 104, Count{Frames: packets, BlockErrors: packets - p.Delivered[0] - p.Delivered[1]}), want.BLER, float64(want.BlockErrors))
}

func TestAMissBreaksOnlySequentialStarts(t *testing.T) {
	const miss = 0.3
	// Without noise SSPM lives on its first sub-packet, and PCCM on any of three.
	for mode, want := range map[qctc.Mode]float64{qctc.SSPM: miss, qctc.PCCM: miss * miss * miss} {
		p, err := harqOf(t, "qctc:104:1/2", mode, Settings{}, miss).Point(t.Context(), 10, 4000)
		if err != nil || math.Abs(p.BLER-want) > 4*math.Sqrt(want/4000) {
			t.Errorf("%s: residual BLER %v, want %v; %v", mode, p.BLER, want, err)
		}
	}
}

func TestTheDecoderDoesNotChooseTheCRCOfAPacket(t *testing.T) {
	for _, o := range []codec.Options{{}, {Stop: codec.StopCRC}, {List: 4}} {
		if got := harqOf(t, "qctc:40:1/2", qctc.SSPM, Settings{Options: o}, 0).Settings().CRC; got != "cdma16" {
			t.Errorf("%+v: CRC %s, want cdma16", o, got)
		}
	}
}

func TestAShortCRCAcceptsWrongPackets(t *testing.T) {
	p, err := harqOf(t, "qctc:40:1/2", qctc.SSPM, Settings{Options: codec.Options{CRC: "8"}}, 0).Point(t.Context(), -15, 8000)
	if want := 8000.0 * 3 / 256; err != nil || math.Abs(float64(p.Undetected)-want) > 4*math.Sqrt(want) || p.Throughput != 0 {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestHARQDoesNotDependOnTheWorkers(t *testing.T) {
	for _, name := range []string{"qctc:56:4/5", "btc:11/16x11/16"} {
		var points [2]HARQPoint
		for i := range points {
			h := harqOf(t, name, qctc.FSPM, Settings{Modulation: "8psk", Channel: "rayleigh"}, 0.1)
			h.Workers = 1 + 2*i
			points[i], _ = h.Point(t.Context(), 5, 203)
		}
		if !reflect.DeepEqual(points[0], points[1]) || points[0].Packets != 203 || points[0].Delivered[1] == 0 {
			t.Errorf("%s: got %+v", name, points)
		}
	}
}

func TestImpossibleHARQ(t *testing.T) {
	for _, c := range []struct {
		name string
		stop codec.Stop
		miss float64
	}{{"qctc:16:1/2", "", 0}, {"qctc:40:1/2", codec.StopGenie, 0}, {"qctc:40:1/2", "", 1}, {"qctc:40:1/2", "", math.NaN()}} {
		if _, err := NewHARQ(planOf(t, c.name, "", 2), Settings{Options: codec.Options{Stop: c.stop}}, c.miss); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestThePeriod4PatternBeatsPeriod2(t *testing.T) {
	var points [2]Point
	for i, name := range []string{"qctc:1024:2/3:period2", "qctc:1024:2/3:period4"} {
		points[i], _ = simulator(t, name, Settings{Modulation: "qpsk"}).Extend(t.Context(), 3, Limit{Frames: 1000})
	}
	if points[0].Low <= points[1].High {
		t.Errorf("period 2 has %+v, period 4 %+v", points[0], points[1])
	}
}

// A task's bisection may probe the very Es/N0 that other tasks share out, in runs that end elsewhere.
func TestSharesJoinDespiteRunsThatLeadNowhere(t *testing.T) {
	const esn0, packets = -1, 128
	newHARQ := func() *HARQ { return harqOf(t, "qctc:96:4/5", qctc.SSPM, Settings{}, 0) }
	collector := newHARQ()
	for _, shares := range [][]frames{{{0, 32}, {32, 64}}, {{32, 96}}, {{96, packets}}} {
		task := newHARQ()
		for _, share := range shares {
			if err := task.Share(t.Context(), esn0, share.first, share.end); err != nil {
				t.Fatal(err)
			}
		}
		checkpoint, err := task.Checkpoint()
		if err = cmp.Or(err, collector.Resume(checkpoint)); err != nil {
			t.Fatal(err)
		}
	}
	ended, stop := context.WithCancel(t.Context())
	stop()
	got, err := collector.Point(ended, esn0, packets)
	want, _ := newHARQ().Point(t.Context(), esn0, packets)
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("collected %d packets and %v; want the %d of one run", got.Packets, err, want.Packets)
	}
}
