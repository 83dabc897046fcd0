package exit

import (
	"cmp"
	"context"
	"math"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/precoded"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/internal/shard"
)

// ChartOptions says how to measure a chart. No result depends on Workers.
type ChartOptions struct {
	// EbN0 is in dB.
	EbN0 float64
	// Frames is rounded up to a multiple of 16; by default 1000.
	Frames int
	// Iterations is by default 16.
	Iterations int
	// LogMAP replaces the scaled Max-Log-MAP of the simulator's default decoder.
	LogMAP bool
	// Uniform replaces the interleavers by random ones, new for every 16 frames.
	Uniform bool
	Seed    uint64
	// Workers is by default one for each core.
	Workers int
}

// Point is the information, in bits for each bit, that a component decoder gets
// from the other one and gives to it.
type Point struct {
	Prior     float64 `json:"ia"`
	Extrinsic float64 `json:"ie"`
}

// Chart is an EXIT chart of the two component decoders of a precoded code. For
// a plain turbo code, measure its design.Unprecoded.
type Chart struct {
	First  []Point `json:"first"`
	Second []Point `json:"second"`
	// End is the extrinsic information of each after the last iteration.
	End [2]float64 `json:"end"`
	// Priors, of a modified chart, is the distribution of all that the first
	// decoder knows of an input in its first pass: from the channel, through the
	// precoder's decoder.
	Priors []Density `json:"priors,omitempty"`
}

// Shortfall returns the distance from the chart's End to (1, 1). Of two codes
// at one Eb/N0, the one with less converges sooner.
func (c Chart) Shortfall() float64 {
	x, y := 1-c.End[0], 1-c.End[1]
	return math.Sqrt(float64(x*x) + float64(y*y))
}

// Modified runs the real receiver, and records a point for each component in
// each iteration (Garzón Bohórquez, Abdel Nour and Douillard, 2015). It needs no
// model of the priors, which behind a precoder are far from Gaussian.
func Modified(ctx context.Context, d design.Precoded, o ChartOptions) (Chart, error) {
	o, err := o.withDefaults(d)
	if err != nil {
		return Chart{}, err
	}
	counts, err := o.measure(ctx, d, 2*o.Iterations+1, func(b *bench, counts []histogram) {
		for iteration := range o.Iterations {
			b.Accumulate(b.decided)
			if iteration == 0 {
				b.countSystematic(&counts[len(counts)-1])
			}
			scale := iterative.MaxLogScale(iteration, o.Iterations)
			if o.LogMAP {
				scale = 1
			}
			for encoder := range 2 {
				b.component(encoder, scale, &counts[2*iteration+encoder])
			}
		}
	})
	if err != nil {
		return Chart{}, err
	}
	c := Chart{Priors: counts[len(counts)-1].densities()}
	for iteration := range o.Iterations {
		first, second := counts[2*iteration].information(), counts[2*iteration+1].information()
		c.First, c.Second = append(c.First, Point{c.End[1], first}), append(c.Second, Point{first, second})
		c.End = [2]float64{first, second}
	}
	return c, nil
}

// withDefaults checks o for d, and fills in its defaults.
func (o ChartOptions) withDefaults(d design.Precoded) (ChartOptions, error) {
	const maxFrames, maxDB = 1 << 30, 100
	o.Frames, o.Iterations = cmp.Or(o.Frames, 1000), cmp.Or(o.Iterations, 16)
	switch {
	case !(math.Abs(o.EbN0) <= maxDB):
		return o, bad.Inputf("an Eb/N0 of %v dB is out of range; use -%d to %d", o.EbN0, maxDB, maxDB)
	case o.Frames < 1 || o.Frames > maxFrames:
		return o, bad.Inputf("%d frames are out of range; use 1 to %d", o.Frames, maxFrames)
	case o.Iterations < 1 || o.Iterations > maxIterations:
		return o, bad.Inputf("%d iterations are out of range; use 1 to %d", o.Iterations, maxIterations)
	}
	return o, d.Validate()
}

// bench is one worker's receiver, loaded with a batch of the zero word.
type bench struct {
	*precoded.Receiver
	key     uint64
	decided []uint16
}

// component runs a component decoder and counts its extrinsics.
func (b *bench) component(encoder int, scale float64, h *histogram) {
	b.Component(encoder, scale, kernel.AllLanes, nil)
	for i := range b.Cells {
		h.add(&b.Cells[i].Extrinsic, b.Unit)
	}
}

func (b *bench) countSystematic(h *histogram) {
	for i := range b.Cells {
		h.add(&b.Cells[i].Systematic, b.Unit)
	}
}

// measure calls run for each batch, and adds up the histograms that it fills.
func (o ChartOptions) measure(ctx context.Context, d design.Precoded, histograms int,
	run func(*bench, []histogram)) ([]histogram, error) {
	k, n := d.Size()
	batches, esn0 := (o.Frames+codec.Lanes-1)/codec.Lanes, o.EbN0+portable.DB(float64(k)/float64(n))
	type scratch struct {
		bench
		line  *channel.Channel
		zeros []uint16
		llr   []kernel.Vector
	}
	scratchOf := shard.Scratch(o.Workers, func() *scratch {
		b := bench{Receiver: precoded.NewReceiver(d, o.LogMAP), decided: make([]uint16, k)}
		return &scratch{b, channel.New(channel.BPSK, channel.AWGN, n), make([]uint16, n), kernel.Vectors(n)}
	})
	counts := make([][]histogram, shard.Threads(o.Workers))
	err := shard.Each(ctx, o.Workers, batches, func(_ context.Context, worker, batch int) error {
		if counts[worker] == nil {
			counts[worker] = make([]histogram, histograms)
		}
		s := scratchOf(worker)
		s.key = rng.Key(o.Seed, uint64(batch))
		if o.Uniform {
			random := rng.New(s.key, orderStream)
			s.Reorder(random.Perm(k), random.Perm(k))
		}
		s.line.Transmit(s.llr, s.zeros, esn0, rng.Key(s.key, noiseStream))
		s.Load(s.llr)
		run(&s.bench, counts[worker])
		return nil
	})
	total := make([]histogram, histograms)
	for _, more := range counts {
		for i := range more {
			total[i].merge(&more[i])
		}
	}
	return total, err
}

// The random streams of a batch.
const (
	noiseStream = iota
	orderStream
	priorStream
)
