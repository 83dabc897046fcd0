package product

import (
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
)

// link is a codec with one batch of random frames.
type link struct {
	*Codec
	random               *rand.Rand
	input, sent, decided []codec.Bits
	llr                  []codec.Soft
}

func newLink(t testing.TB, text string, o codec.Options) *link {
	d, err := design.ParseProduct(text)
	if err != nil {
		t.Fatal(err)
	}
	c, err := NewCodec(d, o)
	if err != nil {
		t.Fatal(err)
	}
	k, n := d.Size()
	return &link{c, rand.New(rand.NewPCG(3, 3)), make([]codec.Bits, k), make([]codec.Bits, n), make([]codec.Bits, k), make([]codec.Soft, n)}
}

// send encodes new frames and passes them through BPSK on AWGN.
func (l *link) send(ebn0 float64) {
	for i := range l.input {
		l.input[i] = codec.Bits(l.random.Uint32())
	}
	l.Encode(l.sent, l.input)
	mean := 4 * math.Pow(10, ebn0/10) * float64(len(l.input)) / float64(len(l.sent))
	for i, bit := range l.sent {
		for lane := range codec.Lanes {
			l.llr[i][lane] = codec.Quantize(mean*float64(1-2*int(bit>>lane&1)) + math.Sqrt(2*mean)*l.random.NormFloat64())
		}
	}
}

// wrong decodes, and returns the lanes in error.
func (l *link) wrong() (lanes codec.Bits) {
	l.Decode(l.decided, l.llr)
	for i := range l.input {
		lanes |= l.input[i] ^ l.decided[i]
	}
	return lanes
}

func TestEveryShapeCorrectsNoise(t *testing.T) {
	for text, ebn0 := range map[string]float64{
		"21/27x21/32:16+1": 3, "24/30x18/19:8": 6, "25/32x34/53:2": 3, "26/31x21/31": 4, "15/16x15/16": 8.5, "4/7x4/8": 8,
		"26/32x26/32:3+16:p20:crc11021": 4, "493/512x1/2": 8, "106/128x4/15": 6,
	} {
		for _, stop := range []codec.Stop{codec.StopAgreement, codec.StopNone} {
			l := newLink(t, text, codec.Options{Stop: stop})
			for _, snr := range []float64{ebn0, 40} {
				l.send(snr)
				if wrong := l.wrong(); wrong != 0 || l.Detected() != 0 {
					t.Errorf("%s at %v dB, stop %s: wrong %04x, detected %04x", text, snr, stop, wrong, l.Detected())
				}
			}
		}
	}
}

func TestTrellisAndNarrowWords(t *testing.T) {
	errorsOf := func(o codec.Options) (count int) {
		l := newLink(t, "11/16x11/15", o)
		for range 60 {
			l.send(2)
			count += bits.OnesCount16(l.wrong())
		}
		return count
	}
	list, trellis := errorsOf(codec.Options{}), errorsOf(codec.Options{Algorithm: codec.MaxLog})
	seven, two := errorsOf(codec.Options{LLRBits: 7}), errorsOf(codec.Options{LLRBits: 2, LLRStep: 4})
	if list < 30 || 2*max(trellis, seven) > 3*list || two < 2*list {
		t.Errorf("errors: %d of the list, %d of the trellis, %d with 7 bits and %d with 2", list, trellis, seven, two)
	}
	if w := newWord(3, 10); w.round(14) != 10 || w.round(-16) != -20 || w.round(99) != 30 || w.round(-99) != -30 {
		t.Error("a word of 3 bits holds other values than -3 to 3 steps")
	}
	long, _ := design.ParseProduct("25/32x34/53")
	if _, err := Defaults(long, codec.Options{Algorithm: codec.MaxLog}); !errors.Is(err, design.ErrInvalid) {
		t.Errorf("a trellis of 2^19 states: got %v", err)
	}
}

func TestHardErrorsAtFullConfidenceAreCorrected(t *testing.T) {
	l := newLink(t, "21/32x21/32", codec.Options{})
	l.send(60)
	for lane := range codec.Lanes {
		for _, i := range l.random.Perm(len(l.llr))[:8] {
			l.llr[i][lane] *= -1
		}
	}
	if wrong := l.wrong(); wrong != 0 {
		t.Errorf("wrong %04x", wrong)
	}
}

func TestErrorDetection(t *testing.T) {
	count := func(text string) (wrong, missed int) {
		l := newLink(t, text, codec.Options{})
		for range 40 {
			l.send(1)
			lanes := l.wrong()
			wrong, missed = wrong+bits.OnesCount16(lanes), missed+bits.OnesCount16(lanes&^l.Detected())
		}
		return wrong, missed
	}
	if wrong, missed := count("11/16x11/16"); wrong < 100 || missed == 0 || missed > wrong*2/3 {
		t.Errorf("the extra half-iteration missed %d of %d errors", missed, wrong)
	}
	if wrong, missed := count("11/16x11/16:0+16:crc11021"); wrong < 100 || missed != 0 {
		t.Errorf("the CRC missed %d of %d errors", missed, wrong)
	}
}

func TestChecksumIsXMODEM(t *testing.T) {
	l := newLink(t, "8/9x11/12:0+16:crc11021", codec.Options{})
	for i := range l.input {
		l.input[i] = codec.Bits("123456789"[i/8] >> (7 - i%8) & 1)
	}
	l.Encode(l.sent, l.input)
	checksum := codec.Bits(0)
	for _, cell := range l.cells.Checksum {
		checksum = checksum<<1 | l.sent[cell]
	}
	if checksum != 0x31c3 {
		t.Errorf("got %04x", checksum)
	}
}

func TestFramesAreIndependent(t *testing.T) {
	l := newLink(t, "26/31x21/32:5+3:p4", codec.Options{})
	l.send(0)
	l.wrong()
	first := slices.Clone(l.decided)
	for i := range l.llr {
		slices.Reverse(l.llr[i][:])
	}
	l.wrong()
	for i := range first {
		if bits.Reverse16(l.decided[i]) != first[i] {
			t.Fatalf("bit %d depends on the order of the frames", i)
		}
	}
}

func TestForeignOptionsAreRefused(t *testing.T) {
	line := design.LineCode{N: 16, K: 11, T: 1, Extended: true}
	d := design.Product{Rows: line, Columns: line}
	if _, err := Defaults(d, codec.Options{}); err != nil {
		t.Fatal(err)
	}
	for _, o := range []codec.Options{{Algorithm: codec.LogMAP}, {OSD: 1}, {ExtrinsicBits: 6}, {Algorithm: codec.MaxLog, List: 16}, {CRC: "16"}, {Stop: codec.StopGenie}, {List: 24}, {List: 1024}} {
		if _, err := Defaults(d, o); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
}

// BenchmarkDecode runs btc:1272:1/2 where its paper has BER 1e-6.
func BenchmarkDecode(b *testing.B) {
	for _, stop := range []codec.Stop{codec.StopAgreement, codec.StopNone} {
		b.Run(string(stop), func(b *testing.B) {
			l := newLink(b, "36/49x36/49:23+1", codec.Options{Stop: stop})
			for b.Loop() {
				b.StopTimer()
				l.send(2.3)
				b.StartTimer()
				l.Decode(l.decided, l.llr)
			}
			b.ReportMetric(float64(b.N*codec.Lanes*len(l.input))/b.Elapsed().Seconds()/1e6, "Mb/s")
		})
	}
}
