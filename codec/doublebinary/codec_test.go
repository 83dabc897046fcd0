package doublebinary_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/doublebinary"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/sample"
	"github.com/arpsearch/arpsearch/internal/tooltest"
	"github.com/arpsearch/arpsearch/internal/trellis"
	"github.com/arpsearch/arpsearch/published"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func named(name string) design.DoubleBinary {
	return must(published.Lookup(name)).Design.(design.DoubleBinary)
}

// bitsOf returns the first count bits of hexadecimal digits.
func bitsOf(digits, count string) []byte {
	bits := make([]byte, must(strconv.Atoi(count)))
	for i := range bits {
		bits[i] = byte(must(strconv.ParseUint(digits[i/4:][:1], 16, 8)) >> (3 - i%4) & 1)
	}
	return bits
}

func TestOutsideVectors(t *testing.T) {
	sources := map[string]string{"dvb-rcs": "dvb-rcs", "dvb-rcs2": "dvb-rcs2", "ieee-802-16": "wimax"}
	met := map[string]int{}
	for _, row := range tooltest.Reference(t, "encoder-vectors.csv") {
		if source := sources[row[1]]; source != "" {
			met[source]++
			name := source + ":" + row[2] + ":" + row[3]
			if !slices.Equal(doublebinary.Encode(named(name), bitsOf(row[5], row[2])), bitsOf(row[6], row[4])) {
				t.Errorf("%s differs from the vector of %s", name, row[0])
			}
		}
	}
	t.Log(met)
	if len(met) != len(sources) {
		t.Error("a standard has no vector")
	}
}

// The encoder works from equations, and the decoder and the proofs from a trellis.
func TestEncoderWalksTheTrellisRound(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		d := sample.DoubleBinary(r, 40)
		c, input := must(doublebinary.NewCodec(d, codec.Options{})), randomBits(r, d.K)
		sent := make([]codec.Bits, len(d.Sent()))
		c.Encode(sent, input)
		lane, tr := r.IntN(codec.Lanes), trellis.NewCouples(d.States)
		mother := make([]byte, 3*d.K)
		codec.Unpack(mother[:d.K], input, lane)
		for encoder := range 2 {
			for start := range uint8(d.States) {
				state := start
				for i, a := range d.Order(encoder) {
					u := 2*mother[a] + mother[a^1]
					mother[d.Parity(encoder, i)], mother[d.Parity(encoder, i)+1] = tr.Parity[state][u]&1, tr.Parity[state][u]>>1
					state = tr.Next[state][u]
				}
				if state == start {
					break
				}
			}
		}
		for i, place := range d.Sent() {
			if byte(sent[i]>>lane&1) != mother[place] {
				t.Fatalf("%+v: sent bit %d differs", d, i)
			}
		}
	}
}

func randomBits(r *rand.Rand, k int) []codec.Bits {
	bits := make([]codec.Bits, k)
	for i := range bits {
		bits[i] = codec.Bits(r.Uint32())
	}
	return bits
}

// received returns a batch of random inputs, and their LLRs after BPSK in noise of deviation sigma.
func received(r *rand.Rand, c codec.Codec, sigma float64) (input []codec.Bits, llr []codec.Soft) {
	k, n := c.Size()
	input, llr = randomBits(r, k), make([]codec.Soft, n)
	sent := make([]codec.Bits, n)
	c.Encode(sent, input)
	for i := range llr {
		for l := range llr[i] {
			llr[i][l] = codec.Quantize(2 * (1 - 2*float64(sent[i]>>l&1) + sigma*r.NormFloat64()) / (sigma * sigma))
		}
	}
	return input, llr
}

// floatDecode is the symbol decoder in plain floating point, on log-probabilities.
func floatDecode(d design.DoubleBinary, llr []codec.Soft, lane, iterations int, scale float64) []byte {
	tr, n := trellis.NewCouples(d.States), d.Couples()
	mother, decided := make([]float64, 3*d.K), make([]byte, d.K)
	for i, place := range d.Sent() {
		mother[place] = float64(llr[i][lane]) / codec.Unit
	}
	prior := make([][4]float64, n) // by natural couple and natural symbol
	var first, last [2][16]float64
	for half := range 2 * iterations {
		e := half % 2
		order := d.Order(e)
		natural := func(i, u int) int { return [2][4]int{{0, 1, 2, 3}, {0, 2, 1, 3}}[order[i]%2][u] }
		own := func(i, u int) float64 {
			return prior[order[i]/2][natural(i, u)] - float64(u>>1)*mother[order[i]] - float64(u&1)*mother[order[i]^1]
		}
		parity := func(i, s, u int) float64 {
			p := tr.Parity[s][u]
			return -float64(p&1)*mother[d.Parity(e, i)] - float64(p>>1)*mother[d.Parity(e, i)+1]
		}
		none := [16]float64(slices.Repeat([]float64{math.Inf(-1)}, 16))
		alpha := append([][16]float64{first[e]}, slices.Repeat([][16]float64{none}, n)...)
		for i := range n {
			for branch := range 4 * d.States {
				s, u := branch/4, branch%4
				alpha[i+1][tr.Next[s][u]] = max(alpha[i+1][tr.Next[s][u]], alpha[i][s]+own(i, u)+parity(i, s, u))
			}
		}
		beta := last[e]
		for i := n - 1; i >= 0; i-- {
			earlier, extrinsic := none, [4]float64(none[:])
			for branch := range 4 * d.States {
				s, u := branch/4, branch%4
				onward := parity(i, s, u) + beta[tr.Next[s][u]]
				earlier[s], extrinsic[u] = max(earlier[s], own(i, u)+onward), max(extrinsic[u], alpha[i][s]+onward)
			}
			best := 0
			for u := range 4 {
				if own(i, u)+extrinsic[u] > own(i, best)+extrinsic[best] {
					best = u
				}
			}
			decided[order[i]], decided[order[i]^1], beta = byte(best>>1), byte(best&1), earlier
			for u := range 4 {
				prior[order[i]/2][natural(i, u)] = scale * (extrinsic[u] - extrinsic[0])
			}
		}
		first[e], last[e] = alpha[n], beta
	}
	return decided
}

func TestFixedErrsWhereFloatDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for name, sigma := range map[string]float64{"dvb-rcs:96:1/3": 1.12, "dvb-rcs2:112:3/4": 0.6, "wimax:72:1/2": 0.85} {
		d := named(name)
		c := must(doublebinary.NewCodec(d, codec.Options{Iterations: 4, Scale: 0.75}))
		decided, want, got := make([]codec.Bits, d.K), make([]byte, d.K), make([]byte, d.K)
		errs, differ := 0, 0
		for range 30 {
			input, llr := received(r, c, sigma)
			c.Decode(decided, llr)
			for lane := range codec.Lanes {
				codec.Unpack(want, input, lane)
				codec.Unpack(got, decided, lane)
				right := slices.Equal(floatDecode(d, llr, lane, 4, 0.75), want)
				if !right {
					errs++
				}
				if right != slices.Equal(got, want) {
					differ++
				}
			}
		}
		if errs < 40 || errs > 240 || differ > errs/6 {
			t.Errorf("%s: floating point errs in %d of 480 frames, and fixed point has another outcome in %d", name, errs, differ)
		}
	}
}

// collector is a feed of several batches.
type collector struct {
	batches    [][]codec.Soft
	decided    map[int][]byte
	iterations map[int]bool
}

func (c *collector) Next() (llr []codec.Soft) {
	if len(c.batches) > 0 {
		llr, c.batches = c.batches[0], c.batches[1:]
	}
	return llr
}

func (c *collector) Correct(int, []codec.Bits, int) bool { return false }

func (c *collector) Done(frame int, decided []codec.Bits, lane, iterations int) {
	c.decided[frame], c.iterations[iterations] = make([]byte, len(decided)), true
	codec.Unpack(c.decided[frame], decided, lane)
}

func TestAFrameDoesNotDependOnItsNeighbours(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for _, d := range []design.DoubleBinary{named("dvb-rcs:96:1/2"), named("dvb-rcs2:112:1/2")} {
		c := must(doublebinary.NewCodec(d, codec.Options{Stop: codec.StopAgreement}))
		var batches [][]codec.Soft
		for range 8 {
			_, llr := received(r, c, 0.85)
			batches = append(batches, llr)
		}
		feed := &collector{batches, map[int][]byte{}, map[int]bool{}}
		c.Stream(feed)
		decided, alone := make([]codec.Bits, d.K), make([]byte, d.K)
		for frame := range len(batches) * codec.Lanes {
			c.Decode(decided, batches[frame/codec.Lanes])
			codec.Unpack(alone, decided, frame%codec.Lanes)
			if !slices.Equal(alone, feed.decided[frame]) {
				t.Fatalf("%d states: frame %d differs in a stream", d.States, frame)
			}
		}
		if len(feed.iterations) < 3 {
			t.Errorf("the frames stop only after %v iterations", feed.iterations)
		}
	}
}

func TestOptionsThatDoNotApplyAreRefused(t *testing.T) {
	for _, o := range []codec.Options{{Algorithm: codec.LogMAP}, {OSD: 1}, {List: 4}, {Uniform: true}, {LLRBits: 11}} {
		if _, err := doublebinary.NewCodec(named("wimax:48:1/2"), o); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("%+v gives %v", o, err)
		}
	}
}
