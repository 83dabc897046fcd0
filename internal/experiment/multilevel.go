package experiment

import (
	"context"
	"math"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/product"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/sim"
)

// Multilevel is coded 16QAM with set partitioning (Imai and Hirakawa, 1977). Each axis sends
// 2w + 4s - 3 for a weak bit w and a strong bit s. The receiver decodes the weak level first.
// Knowing it doubles the distance of the strong level, for which a parity check is then enough.
type Multilevel struct {
	// Weak is the code of the weak bits.
	Weak design.Product
	// Parity is the length of the strong level's parity checks. The last may be shorter.
	Parity int
}

// Size returns the information bits and the sent bits of both levels together.
func (m Multilevel) Size() (k, n int) {
	k, n = m.Weak.Size()
	return k + n - (n+m.Parity-1)/m.Parity, 2 * n
}

// Point measures the error rates on AWGN. The options are those of the product decoder.
func (m Multilevel) Point(ctx context.Context, o codec.Options, r Run) (sim.Point, error) {
	if _, err := product.Defaults(m.Weak, o); err != nil {
		return sim.Point{}, err
	}
	if m.Parity < 2 {
		return sim.Point{}, bad.Inputf("a parity check of %d bits carries no data", m.Parity)
	}
	const bitsPerSymbol, meanEnergy = 4, 10
	k, n := m.Size()
	esn0 := r.EbN0 + portable.DB(float64(bitsPerSymbol*k)/float64(n))
	total, err := r.count(ctx, func() bench {
		c, _ := product.NewCodec(m.Weak, o)
		samples := n / 2 * codec.Lanes
		return &multilevelBench{
			codec: c, parity: m.Parity, amplitude: math.Sqrt(2 * portable.FromDB(esn0) / meanEnergy),
			input: make([]codec.Bits, k), decided: make([]codec.Bits, k),
			weak: make([]codec.Bits, n/2), strong: make([]codec.Bits, n/2), llr: kernel.Vectors(n / 2),
			received: kernel.Aligned[float32](samples + -samples&(kernel.NormalBlock-1)),
		}
	})
	return sim.NewPoint(r.EbN0, esn0, k, total.Count), err
}

type multilevelBench struct {
	codec     *product.Codec
	decoding  iterative.Batch
	random    rng.Vector
	parity    int
	amplitude float64 // for noise of variance 1

	input, decided []codec.Bits // of the weak level, and then of the strong one
	weak, strong   []codec.Bits
	received       []float32
	llr            []codec.Soft
}

func (b *multilevelBench) batch(ctx context.Context, source, noise uint64) (t tally) {
	k, n := b.codec.Size()
	b.random.Seed(source)
	b.random.Bits(b.input)
	b.codec.Encode(b.weak, b.input[:k])
	for first, data := 0, b.input[k:]; first < n; first += b.parity {
		word := b.strong[first:min(first+b.parity, n)]
		last := len(word) - 1
		data, word[last] = data[copy(word[:last], data):], 0
		for _, bit := range word[:last] {
			word[last] ^= bit
		}
	}
	b.random.Seed(noise)
	b.random.Normal(b.received)
	for i := range n {
		for lane := range codec.Lanes {
			b.received[i*codec.Lanes+lane] += float32(b.level(b.weak[i]>>lane&1, b.strong[i]>>lane&1))
			b.llr[i][lane] = codec.Quantize(
				min(b.cost(i, lane, 1, 0), b.cost(i, lane, 1, 1)) - min(b.cost(i, lane, 0, 0), b.cost(i, lane, 0, 1)))
		}
	}
	b.decoding.Decode(ctx, b.codec, b.decided[:k], b.llr, kernel.AllLanes)
	b.codec.Encode(b.weak, b.decided[:k])
	for first, data := 0, b.decided[k:]; first < n; first += b.parity {
		end := min(first+b.parity, n)
		b.decideStrong(first, end)
		data = data[copy(data, b.strong[first:end-1]):]
	}
	t.Count, _ = errorsOf(b.decided, b.input)
	return t
}

func (b *multilevelBench) level(weak, strong codec.Bits) float64 {
	return float64(b.amplitude * float64(2*int(weak)+4*int(strong)-3))
}

// cost is minus the log-likelihood of two bits on one axis.
func (b *multilevelBench) cost(i, lane int, weak, strong codec.Bits) float64 {
	distance := float64(b.received[i*codec.Lanes+lane]) - b.level(weak, strong)
	return float64(distance*distance) / 2
}

// decideStrong finds the likeliest word of one parity check, given the weak level: the hard
// decisions, with the least reliable one changed if their sum is odd.
func (b *multilevelBench) decideStrong(first, end int) {
	clear(b.strong[first:end])
	for lane := range codec.Lanes {
		sum, weakest, least := codec.Bits(0), first, math.Inf(1)
		for i := first; i < end; i++ {
			weak := b.weak[i] >> lane & 1
			llr := b.cost(i, lane, weak, 1) - b.cost(i, lane, weak, 0)
			if llr < 0 {
				b.strong[i] |= 1 << lane
				sum ^= 1 << lane
			}
			if math.Abs(llr) < least {
				weakest, least = i, math.Abs(llr)
			}
		}
		b.strong[weakest] ^= sum
	}
}
