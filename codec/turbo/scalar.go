package turbo

import (
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/iterative"
)

// scalarDecoder decodes one frame at a time in floating point, for OSD and list
// decoding, which need more of the trellis than laneDecoder keeps. Its
// decisions are all ones or all zeros, so that they stand in every lane.
type scalarDecoder struct {
	arena
	iterative.Lanes
	iterations     int
	scales         iterative.Schedule
	weakest        float64 // of the last posteriors
	llr, posterior []float64
	component      [2]*bcjr
	decided        [2][]codec.Bits
	osd            *osd
	list           *pathList
	encoder        *slicedEncoder
	sent           []codec.Bits
}

func newScalarDecoder(d design.Turbo, o codec.Options) *scalarDecoder {
	f := &scalarDecoder{arena: newArena(d), iterations: o.Iterations, encoder: newSlicedEncoder(d)}
	f.scales, f.sent = iterative.ScheduleOf(o, iterative.MaxLogScale), make([]codec.Bits, len(f.slots))
	f.llr, f.posterior = make([]float64, f.size()), make([]float64, f.size())
	stored := make([]float64, (f.k+f.tail)*f.trellis.States)
	for encoder, order := range [][]int{nil, d.Permutation()} {
		f.component[encoder] = newBCJR(&f.arena, encoder, order, f.llr, stored, o.Algorithm == codec.LogMAP)
		if o.EqualStart {
			f.component[encoder].training = 0
		}
		f.decided[encoder] = make([]codec.Bits, f.k)
	}
	f.Lanes = lanesOf(o, f.decided, func(int) float64 { return f.weakest })
	f.Posteriors = f.posteriors
	if o.OSD > 0 {
		f.osd = newOSD(f.encoder, &f.arena, f.CRC, o.OSD)
	}
	if o.List > 0 {
		f.list = newPathList(f.component[1], o.List)
	}
	return f
}

func (f *scalarDecoder) stream(feed iterative.Feed) {
	f.Watch(feed)
	frame := 0
	for batch := feed.Next(); batch != nil; batch = feed.Next() {
		for lane := range codec.Lanes {
			if feed.Wanted(frame) {
				f.Frame[lane] = frame
				f.decode(feed, batch, lane)
			}
			frame++
		}
	}
}

func (f *scalarDecoder) decode(feed iterative.Feed, batch []codec.Soft, lane int) {
	clear(f.llr)
	for i, slot := range f.slots {
		f.llr[slot] += float64(batch[i][lane]) / codec.Unit
	}
	if f.osd != nil {
		f.osd.begin(f.llr)
	}
	for iteration := 0; !feed.Ended(); iteration++ {
		listed := f.iterate(iteration)
		f.Iterations[lane] = iteration + 1
		decided, stopped := f.Decided, f.Stopped(feed, 1<<lane) != 0
		switch {
		case listed != nil:
			decided, stopped = listed, true
		case f.osd != nil && (!stopped || f.Stop == codec.StopAgreement):
			decided = f.osd.improve(f.posterior, feed.Ended)
		}
		if (stopped || iteration+1 == f.iterations) && !feed.Ended() {
			if !f.founded(decided, batch, lane) {
				feed.Doubt(f.Frame[lane], iterative.Unfounded)
			}
			f.Finish(feed, decided, 1<<lane)
			return
		}
	}
}

// iterate runs both component decoders, and returns a listed path whose CRC is right, or nil.
func (f *scalarDecoder) iterate(iteration int) (listed []codec.Bits) {
	for encoder, c := range f.component {
		c.begin(iteration == 0)
		if encoder == 1 && f.list != nil {
			listed = f.list.first(f.CRC)
		}
		c.pass(f.scales[2*iteration+encoder], f.posterior, f.osd != nil)
		f.weakest = f.decide(f.decided[encoder])
	}
	return listed
}

// founded reports whether the CRC can judge a word. If it helped to find the
// word, the iterations or the channel must point there too.
func (f *scalarDecoder) founded(decided []codec.Bits, batch []codec.Soft, lane int) bool {
	if f.CRC == nil || slices.Equal(decided, f.Decided) {
		return true
	}
	f.encoder.encode(f.sent, decided)
	return iterative.Convincing(f.sent, batch, lane, f.k)
}

// decide writes the signs of the posteriors, and bounds the extrinsics. It
// returns the least magnitude of a posterior.
func (f *scalarDecoder) decide(dst []codec.Bits) (weakest float64) {
	weakest = impossible
	for i := range dst {
		dst[i], weakest = everyLane(f.posterior[2*i] < 0), min(weakest, math.Abs(f.posterior[2*i]))
		f.llr[2*i+1] = min(max(f.llr[2*i+1], -maxExtrinsic), maxExtrinsic)
	}
	return weakest
}

func everyLane(one bool) codec.Bits {
	if one {
		return ^codec.Bits(0)
	}
	return 0
}
