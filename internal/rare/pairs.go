package rare

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/bits"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
)

const (
	// maxStrays is the most ones of a pair that encoder 1 may oppose. A single
	// event of two ones has no more, and is far lighter.
	maxStrays = 2
	// Partners are sought for this many events, rotations aside. With a period of
	// 16 that is most of the list, and it takes about a second.
	maxSeeds = 400
	// pairsPerBit keeps, at a period of 16, half as many pairs as a population has
	// frames, rotations aside. It never keeps more than that has, so that each is tried.
	pairsPerBit = 8
	// A block of fewer reaches than this has no pairs listed. There every event is
	// near every other, and the walk passes freely between them.
	leastReaches = 6
)

// Pairs lists the lightest near-codewords of t that are made of two of its events.
//
// In such a pair most of the input ones also make light events of encoder 1. The
// first decoder then opposes only the stray ones, and the second decoder can hold
// out against it. Each of the two events is unremarkable alone, so the event route
// seldom finds the pair, although it may rule the floor.
func Pairs(ctx context.Context, t design.Turbo, events []Pattern) ([]Pattern, error) {
	first := newFirstEncoder(t)
	if t.K < leastReaches*first.reach {
		return nil, nil
	}
	p := pairing{first: first, period: nearPeriod(t), found: map[string]pair{}}
	p.events = newGuide(t.K, events, true, 0)
	p.tried, p.near = make([]bool, len(events)), make([]uint64, t.K)
	p.wanted, p.limit = min(pairsPerBit*p.period, population), t.K
	seeds := map[string]bool{}
	for i := 0; i < len(events) && len(seeds) < maxSeeds; i++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if name := fmt.Sprint(firstRotation(events[i].Ones, t.K, p.period)); !seeds[name] {
			seeds[name] = true
			p.findPartners(&events[i])
			p.keepLightest()
		}
	}
	var patterns []Pattern
	for _, found := range p.lightest() {
		for turn := 0; turn < t.K; turn += p.period {
			if turned, listed := p.pattern(found, turn); listed {
				patterns = append(patterns, turned)
			}
		}
	}
	return patterns, nil
}

// nearPeriod returns the least rotation that maps t's interleaver and masks to
// themselves. Tails and rate matching spoil that symmetry only in places, so most
// rotations of a light pair are still light.
func nearPeriod(t design.Turbo) int {
	masks, inverse := t.Masks.Period(), design.Inverse(t.Permutation())
	for _, period := range arith.Divisors(t.K) {
		if step, ok := design.Advance(inverse, period); ok && period%masks == 0 && step%masks == 0 {
			return period
		}
	}
	return t.K
}

// pairing is a search for pairs.
type pairing struct {
	first  *firstEncoder
	events *guide
	period int

	// Scratch for the seed in hand.
	tried []bool   // the events that it has met
	near  []uint64 // for each input bit, the set of the seed's ones within reach
	ones  []int32

	found         map[string]pair // by the first rotation of their ones
	wanted, limit int             // no pair above that cost can be among the wanted
}

type pair struct {
	a, b *Pattern
	ones []int32 // of the first rotation
	// cost is the weight of the sent bits, and a penalty for each stray one.
	cost int
}

// findPartners tries every event that has a one within reach of one of the seed's.
func (p *pairing) findPartners(seed *Pattern) {
	clear(p.tried)
	clear(p.near)
	k, reach := p.first.layout.K, p.first.reach
	for i, one := range seed.Ones {
		for bit := int(one) - reach; bit <= int(one)+reach; bit++ {
			p.near[(bit+k)%k] |= 1 << i
		}
	}
	var lonely uint64 // the seed's ones that have no other within reach
	for i, one := range seed.Ones {
		if p.near[one] == 1<<i {
			lonely |= 1 << i
		}
	}
	for bit, near := range p.near {
		if near == 0 {
			continue
		}
		for _, i := range p.events.through[bit] {
			if !p.tried[i] {
				p.tried[i] = true
				p.try(seed, &p.events.patterns[i], lonely)
			}
		}
	}
}

// try notes the pair if it is light enough.
func (p *pairing) try(seed, partner *Pattern, lonely uint64) {
	// A first look takes every one that is far from the other event for a stray.
	strays := 0
	for _, one := range partner.Ones {
		if lonely &^= p.near[one]; p.near[one] == 0 {
			strays++
		}
	}
	strays += bits.OnesCount64(lonely)
	weight := len(seed.Sent) + len(partner.Sent)
	if strays > maxStrays || weight+max(strays, 1)*p.first.strayCost > p.limit {
		return
	}
	p.ones = append(append(p.ones[:0], seed.Ones...), partner.Ones...)
	slices.Sort(p.ones)
	if overlap := len(slices.Compact(p.ones)) < len(p.ones); overlap {
		return
	}
	// Without strays it is a codeword, which has a route of its own.
	parity, strays := p.first.explain(p.ones)
	if cost := weight + len(parity) + strays*p.first.strayCost; strays > 0 && strays <= maxStrays && cost <= p.limit {
		turned := slices.Clone(firstRotation(p.ones, p.first.layout.K, p.period))
		p.found[fmt.Sprint(turned)] = pair{seed, partner, turned, cost}
	}
}

// lightest returns the wanted number of pairs, in a fixed order.
func (p *pairing) lightest() []pair {
	sorted := slices.SortedFunc(maps.Values(p.found), func(x, y pair) int {
		return cmp.Or(x.cost-y.cost, len(x.ones)-len(y.ones), slices.Compare(x.ones, y.ones))
	})
	return sorted[:min(p.wanted, len(sorted))]
}

// keepLightest lowers the limit, and forgets the pairs above it.
func (p *pairing) keepLightest() {
	if len(p.found) < 2*p.wanted {
		return
	}
	kept := p.lightest()
	clear(p.found)
	for _, pair := range kept {
		p.found[fmt.Sprint(pair.ones)], p.limit = pair, pair.cost
	}
}

// pattern returns a pair, turned by a multiple of the period, if its events are then still listed.
func (p *pairing) pattern(of pair, turn int) (whole Pattern, listed bool) {
	for _, event := range []*Pattern{of.a, of.b} {
		ones := rotated(event.Ones, turn, p.first.layout.K)
		through := p.events.through[ones[0]]
		at := slices.IndexFunc(through, func(i int32) bool { return slices.Equal(p.events.patterns[i].Ones, ones) })
		if at < 0 {
			return Pattern{}, false
		}
		whole.Ones = append(whole.Ones, ones...)
		whole.Sent = append(whole.Sent, p.events.patterns[through[at]].Sent...)
	}
	slices.Sort(whole.Ones)
	parity, _ := p.first.explain(whole.Ones)
	whole.Sent = append(whole.Sent, parity...)
	whole.Cost = len(whole.Sent)
	return whole, true
}
