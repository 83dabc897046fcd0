package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rival"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/internal/search/race"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

// dropInLoss is the dB that a drop-in may lose at one rate, since it must serve them all.
const dropInLoss = 0.05

// row is a line of the table of gains.
type row struct {
	order
	entry, rival string
	ours, theirs metrics.Needed
	added        bool
}

func (r row) gain() sim.Estimate { return race.Gain(r.ours, r.theirs) }

func (r row) String() string {
	gain := r.gain()
	return fmt.Sprintf("%s,%d,%d,%.3f,%s,%.3f,%.3f,%.3f,%.3f,%t", r.entry, r.budget, r.settings.Seed,
		r.ours.EbN0, r.rival, r.theirs.EbN0, gain.DB, gain.Low, gain.High, r.added)
}

// judge remembers what the known codes need, since a long one takes minutes to measure.
type judge map[measurement]metrics.Needed

type measurement struct {
	name string
	bler float64
}

// rows sets each entry of an order beside its known code. All are added, or none. Where a loss
// may be the noise's, both may be measured anew and more closely, and the entry takes that figure.
func (j judge) rows(ctx context.Context, o order, entries []metrics.Record) (rows []row, err error) {
	goal := race.Goal{K: o.settings.K, BLER: o.settings.TargetBLER}
	mayLose := 0.0
	if o.isDropIn() {
		mayLose = dropInLoss
	}
	for i, r := range entries {
		rivals := rival.Of(r)
		if len(rivals) == 0 {
			return nil, fmt.Errorf("no known code has the size and rate of %s", r.Name)
		}
		if !r.Needed.Known() {
			return nil, errNotFound(r.Name)
		}
		known := measurement{rivals[0].Name, goal.BLER}
		if !j[known].Known() {
			if j[known], err = goal.Needed(ctx, rivals[0].Design, o.settings.Seed, 0, false); err != nil {
				return nil, err
			}
		}
		if !j[known].Known() {
			return nil, errNotFound(known.name)
		}
		next := row{order: o, entry: r.Name, rival: known.name, ours: r.Needed, theirs: j[known]}
		if gain := next.gain(); gain.DB < -mayLose && gain.High > -mayLose && o.affordsCloserLook() {
			if next.ours, err = closely(ctx, goal, r.Design, o.settings.Seed); err != nil {
				return nil, err
			}
			if next.theirs, err = closely(ctx, goal, rivals[0].Design, o.settings.Seed); err != nil {
				return nil, err
			}
			entries[i].Needed = next.ours
		}
		rows = append(rows, next)
	}
	loses := slices.ContainsFunc(rows, func(r row) bool { return r.gain().DB < -mayLose })
	for i := range rows {
		rows[i].added = !loses
	}
	return rows, nil
}

func errNotFound(name string) error { return fmt.Errorf("the Eb/N0 that %s needs was not found", name) }

// closely returns the mean of four figures on fresh noise, which halves the interval.
func closely(ctx context.Context, goal race.Goal, d design.Design, seed uint64) (metrics.Needed, error) {
	const figures = 4
	var n metrics.Needed
	var sum, below, above float64
	for i := range uint64(figures) {
		var err error
		if n, err = goal.Needed(ctx, d, rng.Key(seed, i), 0, false); err != nil || !n.Known() {
			return n, cmp.Or(err, errNotFound(d.ID()))
		}
		sum, below, above = sum+n.EbN0, math.Hypot(below, n.EbN0-n.Low), math.Hypot(above, n.High-n.EbN0)
	}
	mean := func(total float64) float64 { return math.Round(1000*total/figures) / 1000 }
	n.EbN0, n.Low, n.High = mean(sum), mean(sum-below), mean(sum+above)
	return n, nil
}
