package masks

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/metrics/exit"
)

// Cost's weights, in dB.
const (
	// floorWeight is the threshold that a dB of asymptotic gain is worth: a
	// tenth more distance pays for 0.08 dB.
	floorWeight = 0.2
	// shortBlock/K is the loss at a finite K if all systematic bits were punctured.
	shortBlock = 100
)

// entry is a candidate with what it takes to measure it again.
type entry struct {
	Candidate
	// unsent is the fraction of the systematic bits that are punctured.
	unsent float64
}

func newEntry(c design.Component, m design.Masks, s scored) *entry {
	unsent := float64(s.punctured()) / float64(len(s.pattern[0]))
	return &entry{Candidate{Component: c, Masks: m, Distance: s.distance}, unsent}
}

func (e *entry) classMap() []int { return ClassMap(e.Component, e.Masks, e.Masks.Period()) }

// measure sets the threshold under a class map, and the cost at K=k.
func (e *entry) measure(ctx context.Context, k int, classes []int, o exit.ThresholdOptions) error {
	shifts := make([]int, len(classes))
	for layer, class := range classes {
		shifts[layer] = class - layer
	}
	// Any multiple of the period will do, and any allows tails. Their energy is
	// taken out again below.
	length := (1024/len(classes) + 1) * len(classes)
	t := design.Turbo{K: length, Component: e.Component, Termination: design.Tails, Masks: e.Masks}
	t.Interleaver = design.Interleaver{P: 1, S: shifts}
	c, err := exit.Threshold(ctx, t, o)
	e.Threshold = c.EbN0 + portable.DB(design.RateOf(t).Float()/e.Masks.Rate().Float())
	e.Cost = e.Threshold - float64(floorWeight*portable.DB(max(e.Distance, 0.1))) + e.unsent*shortBlock/float64(k)
	return err
}

// measureAll measures each entry under its own class map.
func (o Options) measureAll(ctx context.Context, entries []*entry, threshold exit.ThresholdOptions) error {
	return shard.Each(ctx, o.Workers, len(entries), func(ctx context.Context, _, i int) error {
		return entries[i].measure(ctx, o.K, entries[i].classMap(), threshold)
	})
}

func byMeasuredCost(a, b *entry) int { return cmp.Compare(a.Cost, b.Cost) }

// shortlist measures the most promising of the lists, each of which has one
// number of punctured systematic bits and is in the model's order. The model
// is biased between lists, so it takes a few of each, and then more from those
// that come close to the best. Masks that never converge are dropped.
func (o Options) shortlist(ctx context.Context, lists [][]*entry, count int) ([]*entry, error) {
	const (
		first = 2    // taken from every list
		near  = 0.04 // dB, twice the error of a measured threshold
		spare = 16   // measured beyond the count, since the model's order is rough
	)
	var measured []*entry
	costs := slices.Repeat([]float64{math.Inf(1)}, len(lists))
	for depth, more := 0, true; more && (depth < first || len(measured) < count+spare); depth++ {
		var round []*entry
		var from []int
		best := slices.Min(costs)
		for i, list := range lists {
			if depth < len(list) && (depth < max(first, count/2) || costs[i] <= best+near) {
				round, from = append(round, list[depth]), append(from, i)
			}
		}
		if err := o.measureAll(ctx, round, exit.ThresholdOptions{}); err != nil {
			return nil, err
		}
		more = len(round) > 0
		for j, e := range round {
			costs[from[j]] = min(costs[from[j]], e.Cost)
			if !math.IsInf(e.Cost, 1) {
				measured = append(measured, e)
			}
		}
	}
	slices.SortStableFunc(measured, byMeasuredCost)
	return measured, nil
}

// choose returns count of the ranked entries: half of them from the top, then
// the best for each other number of punctured systematic bits, then the next.
func choose(ranked []*entry, count int) []*entry {
	var chosen []*entry
	for _, wanted := range []func(*entry) bool{
		func(*entry) bool { return 2*len(chosen) < count },
		func(e *entry) bool {
			return !slices.ContainsFunc(chosen, func(other *entry) bool { return other.unsent == e.unsent })
		},
		func(*entry) bool { return true },
	} {
		for _, e := range ranked {
			if len(chosen) < count && wanted(e) && !slices.Contains(chosen, e) {
				chosen = append(chosen, e)
			}
		}
	}
	return chosen
}
