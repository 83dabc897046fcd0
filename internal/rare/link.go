package rare

import (
	"math"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/crc"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/rng"
)

// batch is a frame in each lane: what was sent, and the state of its channel.
type batch struct {
	input, sent []codec.Bits
	state       []float32
	// toward is the pattern of each frame, and nil on the waterfall route.
	toward [codec.Lanes]*Pattern
}

// copyLane puts the frame in a lane of src into a lane of b.
func (b *batch) copyLane(lane int, src *batch, from int) {
	for i := 0; i < len(b.state); i += codec.Lanes {
		b.state[i+lane] = src.state[i+from]
	}
	copyBits := func(dst, src []codec.Bits) {
		for i, word := range src {
			dst[i] = dst[i]&^(1<<lane) | word>>from&1<<lane
		}
	}
	copyBits(b.input, src.input)
	copyBits(b.sent, src.sent)
	b.toward[lane] = src.toward[from]
}

// level is a channel on the way to the real one.
type level struct {
	esn0 float64
	// push is the length of the shift of each frame's LLRs toward its pattern, in
	// standard deviations of the noise.
	push float64
}

// link sends and decodes frames on one thread.
type link struct {
	codec   codec.Codec
	channel *channel.Channel
	check   *crc.CRC
	normal  rng.Vector
	llr     []codec.Soft
	decided []codec.Bits
	// amplitude and unit describe the real channel; see calibrate.
	amplitude, unit float64
	decodings       int64
}

func (l *link) newBatch() *batch {
	k, n := l.codec.Size()
	return &batch{input: make([]codec.Bits, k), sent: make([]codec.Bits, n), state: make([]float32, l.channel.Samples())}
}

// draw fills b with new frames.
func (l *link) draw(b *batch) {
	l.normal.Bits(b.input)
	if l.check != nil {
		l.check.Attach(b.input)
	}
	l.codec.Encode(b.sent, b.input)
	l.normal.Normal(b.state)
}

// sign returns +1 where a lane of word holds a 0, and -1 for a 1.
func sign(word codec.Bits, lane int) float64 { return float64(1 - 2*int(word>>lane&1)) }

// calibrate describes the channel by two numbers. The amplitude is that of BPSK
// in noise of variance 1 with the same Bhattacharyya parameter, the mean of
// exp(-LLR/2). The unit is the LLR that a push of 1 takes from a single bit: a
// push of one amplitude takes the mean LLR away.
func (l *link) calibrate(b *batch, esn0 float64) {
	// With this many LLRs both are good to a few percent, and they only steer.
	const samples = 1 << 14
	var count, sum, overlap float64
	for count < samples {
		l.draw(b)
		l.channel.Replay(l.llr, b.sent, esn0, b.state)
		for i := 0; i < len(l.llr) && count < samples; i++ {
			for lane, llr := range l.llr[i] {
				// Equal to the mean of exp(-LLR/2), with far less variance.
				half := portable.Exp(math.Abs(float64(llr)) / (2 * codec.Unit))
				overlap += 2 / (half + 1/half)
				sum += sign(b.sent[i], lane) * float64(llr)
				count++
			}
		}
	}
	// The least amplitude keeps a hopeless channel from dividing by 0.
	l.amplitude = math.Sqrt(max(-2*portable.Log(overlap/count), 0.01))
	l.unit = max(sum/count, 1) / l.amplitude
}

// decode decodes the frames of b on a channel in that state.
func (l *link) decode(b *batch, state []float32, at level) {
	l.channel.Replay(l.llr, b.sent, at.esn0, state)
	for lane, p := range b.toward {
		if p == nil || at.push == 0 {
			continue
		}
		shift := math.Round(at.push * l.unit / math.Sqrt(float64(len(p.Sent))))
		for _, i := range p.Sent {
			pushed := float64(l.llr[i][lane]) - sign(b.sent[i], lane)*shift
			l.llr[i][lane] = codec.LLR(min(max(pushed, -codec.MaxLLR), codec.MaxLLR))
		}
	}
	l.codec.Decode(l.decided, l.llr)
	l.decodings += codec.Lanes
}

// failing returns the lanes that fail: in any way if g is nil, and otherwise in a
// way that holds their pattern.
func (l *link) failing(g *guide, b *batch, state []float32, at level) (lanes codec.Bits) {
	l.decode(b, state, at)
	if g == nil {
		return kernel.Differing(l.decided, b.input)
	}
	for lane, p := range b.toward {
		wrong := 0
		for _, one := range p.Ones {
			wrong += int((l.decided[one] ^ b.input[one]) >> lane & 1)
		}
		if g.holds(p, wrong) {
			lanes |= 1 << lane
		}
	}
	return lanes
}
