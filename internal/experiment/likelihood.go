package experiment

import (
	"context"
	"math/bits"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/sim"
)

// Likelihood says how near a decoder is to maximum likelihood (ML). Where it prefers a codeword
// that is likelier than the one sent, ML fails too. So the BLER of ML is at least Likelier/Frames.
type Likelihood struct {
	EbN0        float64 `json:"ebn0_db"`
	Frames      int64   `json:"frames"`
	BlockErrors int64   `json:"block_errors"`
	Likelier    int64   `json:"ml_errors"`
}

// NearML measures the Likelihood of a decoder without a CRC.
func NearML(ctx context.Context, d design.Design, s sim.Settings, r Run) (Likelihood, error) {
	s, err := s.For(d)
	if err != nil {
		return Likelihood{}, err
	}
	modulation := channel.Modulation(s.Modulation)
	if s.CRC != "" || s.Uniform || s.Stop == codec.StopGenie || modulation.Bits() > 2 {
		return Likelihood{},
			bad.Inputf("the comparison with ML needs BPSK or QPSK, one interleaver, no CRC and no genie")
	}
	k, n := d.Size()
	total, err := r.count(ctx, func() bench {
		c, _ := sim.NewCodec(d, s.Options) // For has checked both
		return &likelihoodBench{
			codec: c.(codec.Streamer), channel: channel.New(modulation, channel.Kind(s.Channel), n),
			esn0:  r.EbN0 + s.Offset(d),
			input: make([]codec.Bits, k), decided: make([]codec.Bits, k),
			sent: make([]codec.Bits, n), found: make([]codec.Bits, n), llr: kernel.Vectors(n),
		}
	})
	return Likelihood{r.EbN0, total.Frames, total.BlockErrors, total.likelier}, err
}

type likelihoodBench struct {
	codec    codec.Streamer
	decoding iterative.Batch
	channel  *channel.Channel
	source   rng.Vector
	esn0     float64

	input, decided, sent, found []codec.Bits
	llr                         []codec.Soft
}

func (b *likelihoodBench) batch(ctx context.Context, source, noise uint64) (t tally) {
	b.source.Seed(source)
	b.source.Bits(b.input)
	b.codec.Encode(b.sent, b.input)
	b.channel.Transmit(b.llr, b.sent, b.esn0, noise)
	b.decoding.Decode(ctx, b.codec, b.decided, b.llr, kernel.AllLanes)
	b.codec.Encode(b.found, b.decided)
	count, wrong := errorsOf(b.decided, b.input)
	t.Count = count
	for lane := range iterative.EachLane(wrong) {
		lead := 0 // of the word found, in log-likelihood
		for i, llr := range b.llr {
			lead += int(llr[lane]) * (int(b.sent[i]>>lane&1) - int(b.found[i]>>lane&1))
		}
		if lead > 0 {
			t.likelier++
		}
	}
	return t
}

func ones(lanes codec.Bits) int64 { return int64(bits.OnesCount16(lanes)) }
