package turbo

import (
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/crc"
)

// scalarDecoder decodes one frame at a time in floating point, for OSD and list
// decoding, which need more of the trellis than laneDecoder keeps. Its
// decisions are all ones or all zeros, so that they stand in every lane.
type scalarDecoder struct {
	arena
	options        codec.Options
	check          *crc.CRC
	scales         schedule
	llr, posterior []float64
	component      [2]*bcjr
	decided        [2][]codec.Bits
	osd            *osd
	list           *pathList
}

func newScalarDecoder(d design.Turbo, o codec.Options) *scalarDecoder {
	f := &scalarDecoder{arena: newArena(d), options: o, check: checkOf(o)}
	f.scales, _ = scheduleOf(o)
	f.llr, f.posterior = make([]float64, f.size()), make([]float64, f.size())
	stored := make([]float64, (f.k+f.tail)*f.trellis.States)
	for encoder, order := range [][]int{nil, d.Permutation()} {
		f.component[encoder] = newBCJR(&f.arena, encoder, order, f.llr, stored, o.Algorithm == codec.LogMAP)
		f.decided[encoder] = make([]codec.Bits, f.k)
	}
	if o.OSD > 0 {
		f.osd = newOSD(d, &f.arena, f.check, o.OSD)
	}
	if o.List > 0 {
		f.list = newPathList(f.component[1], o.List)
	}
	return f
}

func (f *scalarDecoder) stream(feed codec.Feed) {
	frame := 0
	for batch := feed.Next(); batch != nil; batch = feed.Next() {
		for lane := range codec.Lanes {
			clear(f.llr)
			for i, slot := range f.slots {
				f.llr[slot] += float64(batch[i][lane]) / codec.Unit
			}
			decided, iterations := f.decode(feed, frame)
			feed.Done(frame, decided, lane, iterations)
			frame++
		}
	}
}

func (f *scalarDecoder) decode(feed codec.Feed, frame int) (decided []codec.Bits, iterations int) {
	if f.osd != nil {
		f.osd.begin(f.llr)
	}
	for {
		var (
			listed  []codec.Bits
			weakest float64
		)
		for encoder, c := range f.component {
			c.begin(iterations == 0)
			if encoder == 1 && f.list != nil {
				listed = f.list.first(f.check)
			}
			c.pass(f.scales[2*iterations+encoder], f.posterior, f.osd != nil)
			weakest = f.decide(f.decided[encoder])
		}
		iterations++
		decided = f.decided[1]
		switch stop := f.options.Stop; {
		case listed != nil:
			return listed, iterations
		case stop == codec.StopCRC && f.check.Failed(decided) == 0, stop == codec.StopGenie && feed.Correct(frame, decided, 0):
			return decided, iterations
		case f.osd != nil:
			decided = f.osd.improve(f.posterior)
		}
		agreed := weakest >= confidence(iterations) && slices.Equal(f.decided[0], f.decided[1])
		if iterations == f.options.Iterations || f.options.Stop == codec.StopAgreement && agreed {
			return decided, iterations
		}
	}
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
