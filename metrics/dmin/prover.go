package dmin

import (
	"context"
	"errors"

	"github.com/arpsearch/arpsearch/internal/distance/growth"
)

// prover raises the lower bound of a job by exhaustive passes.
type prover struct {
	*job
	order *order
	rungs ladder
	// rootSteps is the work of each root in the last pass.
	rootSteps []int64
}

func (j *job) newProver() *prover {
	return &prover{job: j, order: newOrder(j.code, defaultRoots(j.code), growth.Exact)}
}

// start settles whether the code loses information. Growth does that at once
// unless a component is catastrophic; then linear algebra takes over. If that
// cannot tell either, Complete stays at -1.
func (p *prover) start(ctx context.Context) error {
	err := p.pass(ctx, 0, firstSteps+100*int64(p.code.Period))
	if !errors.Is(err, errUnaffordable) {
		return err
	}
	lost, decided, err := lostInput(ctx, p.design, p.code.Period)
	switch {
	case lost != nil:
		canonical, rotations := p.code.Canonical(lost)
		p.learn(tally{orbitLine(canonical, 0, rotations)}, Rank)
	case decided:
		p.Complete, p.LowerMethod = 0, Rank
		p.rungs.record(0, firstSteps)
	}
	return err
}

// climb makes the passes that should each take at most budget steps.
func (p *prover) climb(ctx context.Context, budget int64) error {
	for p.Complete >= 0 && !p.finished() {
		limit, ok := p.rungs.within(p.goal(p.Terms), budget)
		if !ok {
			break
		}
		if err := p.pass(ctx, limit, 2*budget); errors.Is(err, errUnaffordable) {
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}

// pass counts every codeword up to limit, if it can within budget steps.
func (p *prover) pass(ctx context.Context, limit int, budget int64) error {
	p.report(Exhaustive, limit, 0, 1)
	tallies := make([]tally, len(p.order.roots))
	steps, err := p.sweep(ctx, p.order, limit, p.sums(), budget, func(rank int, ones []int32, weight int) {
		p.order.count(&tallies[rank], rank, ones, weight)
	})
	if err != nil {
		return err
	}
	var all tally
	for _, t := range tallies {
		all.add(t...)
	}
	p.conclude(limit, all, steps)
	return nil
}

// sums is the value of growth.Walk.Sums that makes a pass complete.
func (p *prover) sums() int { return p.lower() }

// conclude records a finished pass.
func (p *prover) conclude(limit int, all tally, rootSteps []int64) {
	p.learn(all, Exhaustive)
	p.rungs.record(limit, sum(rootSteps))
	p.rootSteps = rootSteps
	// At limit 0 sums are not followed, so lost inputs are not all counted.
	if p.upper() > 0 {
		p.Complete, p.LowerMethod = limit, Exhaustive
	}
}

// count adds a codeword that the walk from the root of that rank has found. The
// walk finds several of its rotations, and all are counted with one of them.
func (o *order) count(t *tally, rank int, ones []int32, weight int) {
	if o.code.Leads(ones, o.roots[rank]) {
		canonical, rotations := o.code.Canonical(ones)
		t.add(orbitLine(canonical, weight, rotations))
	}
}
