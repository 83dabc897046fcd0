package turbo

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/iterative"
)

// These tests compare with all 65,536 codewords of K=16.
const shortK = 16

// wordCosts returns, for each input read as a number, the sum of the LLRs at the
// ones of its codeword, and what keep says of the input.
func wordCosts(c *Codec, llr []codec.Soft, l int, keep func([]codec.Bits) codec.Bits) (costs []float64, kept []bool) {
	input, sent := make([]codec.Bits, shortK), make([]codec.Bits, c.n)
	for first := 0; first < 1<<shortK; first += codec.Lanes {
		copy(input, []codec.Bits{0xaaaa, 0xcccc, 0xf0f0, 0xff00})
		for i := 4; i < shortK; i++ {
			input[i] = everyLane(first>>i&1 == 1)
		}
		c.Encode(sent, input)
		passed := keep(input)
		for word := range codec.Lanes {
			cost := 0
			for i, bits := range sent {
				cost += int(bits>>word&1) * int(llr[i][l])
			}
			costs, kept = append(costs, float64(cost)/codec.Unit), append(kept, passed>>word&1 == 1)
		}
	}
	return costs, kept
}

func keepAll([]codec.Bits) codec.Bits { return everyLane(true) }

func number(bits []codec.Bits, l int) (n int) {
	for i, word := range bits {
		n |= int(word>>l&1) << i
	}
	return n
}

// oneComponent returns a code whose second encoder alone sends parity, with the
// LLRs of a frame in the arena of its decoder and the cost of every input.
func oneComponent(t *testing.T, o codec.Options) (*scalarDecoder, []float64) {
	d := lte(shortK, 3, 4)
	d.Masks = design.Masks{X: "1", Parity: []design.Mask{"0"}, Parity2: []design.Mask{"1"}}
	c := newCodec(t, d, o)
	o, _ = Defaults(d, o)
	f, b := newScalarDecoder(d, o), transmit(c, o, 1, 5)
	for i, slot := range f.slots {
		if cell := slot / 2; cell >= f.tailCell(0) && cell < f.tailCell(1) {
			b.llr[i] = codec.Soft{}
		}
		f.llr[slot] = float64(b.llr[i][0]) / codec.Unit
	}
	f.component[1].begin(true)
	costs, _ := wordCosts(c, b.llr, 0, keepAll)
	return f, costs
}

func TestLogMAPGivesTheTruePosteriors(t *testing.T) {
	f, costs := oneComponent(t, codec.Options{Algorithm: codec.LogMAP})
	f.component[1].pass(1, f.posterior, false)
	for i := range shortK {
		var mass [2]float64
		for input, cost := range costs {
			mass[input>>i&1] += math.Exp(-cost)
		}
		if want := math.Log(mass[0] / mass[1]); math.Abs(f.posterior[2*i]-want) > 1e-3 {
			t.Errorf("bit %d: posterior %g, want %g", i, f.posterior[2*i], want)
		}
	}
}

func TestListVisitsTheBestPathsInOrder(t *testing.T) {
	f, costs := oneComponent(t, codec.Options{List: 64, CRC: "8"})
	sorted := slices.Sorted(slices.Values(costs))
	f.list.start()
	for n := range 64 {
		if f.list.visit(n); costs[number(f.list.decided, 0)] != sorted[n] {
			t.Fatalf("path %d costs %g, want %g", n, costs[number(f.list.decided, 0)], sorted[n])
		}
	}
}

func TestOSDReachesMaximumLikelihood(t *testing.T) {
	for _, o := range []codec.Options{{OSD: 3}, {OSD: 3, CRC: "8"}} {
		c, keep := newCodec(t, lte(shortK, 3, 4), o), keepAll
		if check := iterative.CRCOf(o); check != nil {
			keep = func(input []codec.Bits) codec.Bits { return ^check.Failed(input) }
		}
		b := transmit(c, o, 0, 7)
		decided, plain, gained := decode(c, b.llr), decode(newCodec(t, lte(shortK, 3, 4), codec.Options{}), b.llr), false
		for l := range 6 {
			costs, kept := wordCosts(c, b.llr, l, keep)
			best := number(b.input, l)
			for input := range costs {
				if kept[input] && cmp.Less(costs[input], costs[best]) {
					best = input
				}
			}
			if number(decided, l) != best {
				t.Errorf("%+v, lane %d: decided %04x, but %04x is likelier", o, l, number(decided, l), best)
			}
			gained = gained || number(plain, l) != best
		}
		if !gained {
			t.Errorf("%+v: the plain decoder did as well, so this shows nothing", o)
		}
	}
}
