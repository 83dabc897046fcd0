package masks

import (
	"context"
	"math/rand/v2"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// Sketches returns masks for a caller that measures them itself: for each number of
// punctured systematic bits, the model's best o.Count, best first. It tries only the first
// of Periods, and takes about a twentieth of the time of Best.
func Sketches(ctx context.Context, o Options) (lists [][]design.Masks, err error) {
	const (
		work = 30e6
		// mostLoss is the dB of Candidate.Cost beyond which punctured systematic bits cannot pay.
		mostLoss = 0.15
	)
	periods, err := Periods(o)
	if err != nil {
		return nil, err
	}
	c, period := o.component(), periods[0]
	m, streams := newModel(c, o.K, o.Rate), len(c.Feedforward)
	sent, _ := sentIn(period, o.Rate)
	for _, unsent := range unsentCounts(period, sent, streams) {
		if float64(unsent*shortBlock) > mostLoss*float64(period*o.K) && len(lists) > 0 {
			break
		}
		var list []design.Masks
		for _, s := range m.descend(ctx, period, streams, sent, unsent, work) {
			if len(list) < max(o.Count, 1) {
				list = append(list, s.masks(streams))
			}
		}
		if list != nil {
			lists = append(lists, list)
		}
	}
	return lists, ctx.Err()
}

// Neighbour returns masks of the same rate that differ from m by one parity bit in a
// period: moved in both encoders, in one, or from one to the other. They are not
// catastrophic. It reports false if it finds none. The period must be a multiple of m's.
func Neighbour(c design.Component, m design.Masks, period int, random *rand.Rand) (design.Masks, bool) {
	const tries = 200
	tr, streams, was := trellis.New(c.Feedback, c.Feedforward), len(c.Feedforward), patternOf(m, period)
	owners := [][2]int{{bothEncoders, bothEncoders}, {1, 1}, {2, 2}, {1, 2}, {2, 1}}
	if !was.tied() {
		owners = owners[1:]
	}
	for range tries {
		p, owner := was.clone(), owners[random.IntN(len(owners))]
		from := place{random.IntN(period), random.IntN(streams), owner[0]}
		to := place{random.IntN(period), random.IntN(streams), owner[1]}
		if !p.sends(from) || p.sends(to) {
			continue
		}
		p.flip(from)
		p.flip(to)
		if p.key() != was.key() && p.sound(tr) {
			return p.masks(streams), true
		}
	}
	return m, false
}

// Addition returns the parity position that is best added to both encoders in a period,
// as design.RateMatching.Position counts it, or -1 if they have none free in common.
// The period must be a multiple of m's.
func Addition(c design.Component, k int, m design.Masks, period int) (position int) {
	base := patternOf(m, period)
	model := newModel(c, k, design.NewRate(period, base.sent()+2))
	best, position := scored{level: levelsPerDB}, -1
	for i, at := range places(period, 0, len(c.Feedforward)-1, bothEncoders) {
		if base.sends(at) || base.sends(place{at.phase, at.stream, 2}) {
			continue
		}
		p := base.clone()
		p.flip(at)
		if s := model.score(p, best.level); position < 0 || s.cost() < best.cost() {
			best, position = s, i
		}
	}
	return position
}
