package ptc

import (
	"context"
	"math/bits"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance/relax"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/precoded"
	"github.com/arpsearch/arpsearch/internal/trellis"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// trial is two data bits that a decoding forces to 1; they may be the same.
type trial [2]int

// trials pairs every position with itself, and then with partners that are
// likely to share an event with it in one of the three orders, while work lasts.
func trials(d design.Precoded) []trial {
	const bitsInAll = 25_000_000
	k := d.Turbo.K
	count := max(bitsInAll/max(k, 1500), kernel.Lanes)
	pi1, pi12 := d.Orders()
	natural := slices.Sorted(slices.Values(pi1))
	cycle := trellis.New(d.Turbo.Component.Feedback, nil).Period()
	var all []trial
	pair := func(gap int, orders ...[]int) {
		for _, order := range orders {
			for i, at := range order {
				all = append(all, trial{at, order[(i+gap)%k]})
			}
		}
	}
	pair(0, natural)
	for gap := 1; gap <= 2*cycle && len(all) < count; gap++ {
		pair(gap*cycle, pi1, pi12)
		pair(gap, pi1, pi12, natural)
	}
	if len(all) <= count {
		return all
	}
	if count > k {
		return all[:count]
	}
	for i := range count {
		all[i] = all[i*k/count]
	}
	return all[:count]
}

// impulses decodes the zero word without noise but for the bits of a trial,
// and weighs the codeword that each decoder then tends to.
func (j *job) impulses(ctx context.Context) error {
	batches := slices.Collect(slices.Chunk(trials(j.design), kernel.Lanes))
	upper := j.found.upper()
	j.report(dmin.Impulse, upper, 0, 1)
	return j.inParallel(ctx, len(batches), func(context.Context) func(int) error {
		s := j.newStriker(upper)
		return func(batch int) error {
			s.strike(batches[batch])
			return nil
		}
	})
}

// striker is the scratch memory of one worker's trials.
type striker struct {
	*precoded.Receiver
	found   *pool
	roles   []design.Role
	inverse *relax.Inverse
	parity  func(ones []int32, limit int) int
	toInput []int // from a position of w to that of encoder 1
	// w holds the latest decisions, and weighed those before.
	data, w, weighed []uint16
	ones             [kernel.Lanes][]int32
}

// newStriker scales the channel so that an impulse outweighs a codeword of
// about the given weight.
func (j *job) newStriker(weight int) *striker {
	k, n := j.design.Size()
	s := &striker{
		Receiver: precoded.NewReceiver(j.design, false), found: j.found, roles: j.design.Precoder.Roles(k),
		inverse: relax.NewInverse(j.design), parity: j.covers[0].Parity(),
		data: make([]uint16, k), w: make([]uint16, k), weighed: make([]uint16, k),
	}
	s.toInput = design.Inverse(s.inverse.Pi1)
	s.MaxLog()
	unit := max(int(s.Clip)/max(weight, 4), 2)
	s.Load(slices.Repeat([]codec.Soft{kernel.Splat(int16(unit * codec.Unit / int(s.Unit)))}, n))
	return s
}

func (s *striker) strike(batch []trial) {
	const iterations, damped, patience = 16, 4, 6
	var saved [kernel.Lanes][2]int16
	for lane, t := range batch {
		saved[lane] = [2]int16{s.Data[t[0]][lane], s.Data[t[1]][lane]}
		s.Data[t[0]][lane], s.Data[t[1]][lane] = -2*s.Clip, -2*s.Clip
	}
	s.Restart()
	s.Accumulate(s.data)
	clear(s.weighed)
	for iteration, still := 0, 0; iteration < iterations && still < patience; iteration++ {
		scale := 1.0
		if iteration < damped {
			scale = 0.75
		}
		for siso := range 3 {
			if siso < 2 {
				s.Component(siso, scale, kernel.AllLanes, s.w)
			} else {
				s.Accumulate(s.data)
				precoded.Apply(s.w, s.data, s.roles)
			}
			if still++; s.weigh() {
				still = 0
			}
		}
	}
	for lane, t := range batch {
		s.Data[t[0]][lane], s.Data[t[1]][lane] = saved[lane][0], saved[lane][1]
	}
}

// weigh offers the pool the lanes of w that have changed, if any have.
func (s *striker) weigh() (changed bool) {
	const maxOnes = 48
	lanes := kernel.Differing(s.w, s.weighed)
	if lanes == 0 {
		return false
	}
	for i, decided := range s.w {
		for set := decided & lanes; set != 0; set &= set - 1 {
			lane := bits.TrailingZeros16(set)
			if s.ones[lane] = append(s.ones[lane], int32(s.toInput[i])); len(s.ones[lane]) > maxOnes {
				s.ones[lane], lanes = s.ones[lane][:0], lanes&^(1<<lane)
			}
		}
	}
	for lane, ones := range s.ones {
		if limit := s.found.limit() - s.inverse.Weight(ones, 0); len(ones) > 0 && limit >= 0 {
			if parity := s.parity(ones, limit); parity <= limit {
				s.found.addTurns(s.inverse, ones, len(s.w), parity, dmin.Impulse)
			}
		}
		s.ones[lane] = ones[:0]
	}
	s.w, s.weighed = s.weighed, s.w
	return true
}
