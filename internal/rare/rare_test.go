package rare_test

import (
	"context"
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/rare"
)

// repetition sends each bit as often as copies says, and decides by the sum. Its
// error rate has a closed form.
type repetition struct{ copies []int }

func (r repetition) Size() (k, n int) {
	for _, copies := range r.copies {
		n += copies
	}
	return len(r.copies), n
}

func (r repetition) Encode(dst, input []codec.Bits) {
	for i, copies := range r.copies {
		for j := range copies {
			dst[j] = input[i]
		}
		dst = dst[copies:]
	}
}

func (r repetition) Decode(dst []codec.Bits, llr []codec.Soft) {
	for i, copies := range r.copies {
		dst[i] = 0
		for lane := range codec.Lanes {
			sum := 0
			for _, soft := range llr[:copies] {
				sum += int(soft[lane])
			}
			if sum < 0 {
				dst[i] |= 1 << lane
			}
		}
		llr = llr[copies:]
	}
}

// code lists every bit as an event, and every other one as a codeword.
func (r repetition) code(kind channel.Kind) rare.Code {
	code := rare.Code{K: len(r.copies), Modulation: channel.BPSK, Channel: kind}
	code.NewCodec = func() (codec.Codec, error) { return r, nil }
	place := int32(0)
	for i, copies := range r.copies {
		p := rare.Pattern{Ones: []int32{int32(i)}, Cost: copies}
		for range copies {
			p.Sent, place = append(p.Sent, place), place+1
		}
		code.Events = append(code.Events, p)
		if i%2 == 0 {
			code.Codewords = append(code.Codewords, p)
		}
	}
	return code
}

// bler adds up the bits' error rates, which is exact enough below 1e-5.
func (r repetition) bler(kind channel.Kind, esn0 float64) (sum float64) {
	snr := math.Pow(10, esn0/10)
	for _, copies := range r.copies {
		if kind == channel.AWGN {
			sum += math.Erfc(math.Sqrt(float64(copies)*snr)) / 2
			continue
		}
		// Maximal-ratio combining of that many Rayleigh branches.
		p, choose := (1-math.Sqrt(snr/(1+snr)))/2, 1.0
		for j := range copies {
			sum += math.Pow(p, float64(copies)) * choose * math.Pow(1-p, float64(j))
			choose *= float64(copies+j) / float64(j+1)
		}
	}
	return sum
}

var uneven = repetition{[]int{5, 4, 4, 5, 6, 4, 5, 5}}

func quiet() error { return nil }

func TestIntervalsHoldTheExactErrorRate(t *testing.T) {
	for _, c := range []struct {
		kind channel.Kind
		esn0 float64
	}{{channel.AWGN, 5}, {channel.AWGN, 8}, {channel.Rayleigh, 13}} {
		const seeds = 8
		want, missed, mean := uneven.bler(c.kind, c.esn0), 0, 0.0
		estimator := rare.New(uneven.code(c.kind), 0)
		for seed := range uint64(seeds) {
			p := &rare.Point{EsN0: c.esn0, Seed: seed}
			if err := estimator.Refine(t.Context(), p, 1.5, quiet); err != nil || !p.Whole() {
				t.Fatal(err, p.Whole())
			}
			e := p.Estimate()
			if e.Low > want || e.High < want {
				missed++
			}
			mean += e.BLER / seeds
			if ratio := e.BER * 8 / e.BLER; math.Abs(ratio-1) > 0.05 {
				t.Errorf("a failure has %.2f wrong bits, not 1", ratio)
			}
		}
		if missed > 1 || math.Abs(mean/want-1) > 0.2 {
			t.Errorf("%v: %d intervals missed %.3g, and the mean is %.3g", c, missed, want, mean)
		}
	}
}

func TestAPointRepeatsOnAnyWorkersAndAfterAnyStop(t *testing.T) {
	whole := &rare.Point{Version: rare.Version, EsN0: 4, Seed: 3}
	resumed := new(*whole)
	if err := rare.New(uneven.code(channel.AWGN), 1).Refine(t.Context(), whole, 1.2, quiet); err != nil {
		t.Fatal(err)
	}
	for !resumed.Settled(1.2) {
		ctx, stop := context.WithCancel(t.Context())
		_ = rare.New(uneven.code(channel.AWGN), 3).Refine(ctx, resumed, 1.2, func() error { stop(); return nil })
		stop()
		state, err := json.Marshal(resumed)
		if err != nil {
			t.Fatal(err)
		}
		if resumed, err = rare.Parse(string(state)); err != nil {
			t.Fatal(err)
		}
		if len(resumed.Repeats) == 1 && resumed.Whole() {
			t.Error("one repeat passes for a whole estimate")
		}
	}
	if !reflect.DeepEqual(resumed.Estimate(), whole.Estimate()) {
		t.Errorf("resumed: %+v\nin one run: %+v", resumed.Estimate(), whole.Estimate())
	}
}

// An event, encoded, must send just its own bits in encoder 2 and in the clear.
func TestEventsAgreeWithTheEncoder(t *testing.T) {
	for _, name := range []string{"lte:40", "lte:64:1/4", "r1-167413:7.2:96:4/5"} {
		d := turboNamed(t, name)
		events, encode := eventsOf(t, d), encoderOf(t, d)
		l, mother, random := d.Layout(), d.Sent(), rand.New(rand.NewPCG(1, 2))
		for range 300 {
			event := events[random.IntN(len(events))]
			sent := encode(event.Ones)
			var want []int32
			for place, bit := range mother {
				second := bit >= l.Parity(1, 0, 0) && bit < l.TailInput(0, 0) || bit >= l.TailInput(1, 0)
				if sent[place] == 1 && (bit < d.K || second) {
					want = append(want, int32(place))
				}
			}
			if got := slices.Sorted(slices.Values(event.Sent)); !slices.Equal(got, want) {
				t.Fatalf("%s: the event with ones at %v sends %v, not %v", name, event.Ones, want, got)
			}
		}
	}
}
