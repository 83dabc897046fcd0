package dmin

import (
	"context"

	"github.com/arpsearch/arpsearch/design"
)

// EstimatorsAlone is Estimate without its exhaustive passes, which would settle any
// code that is small enough to test against.
func EstimatorsAlone(d design.Turbo) (Result, error) {
	j, err := newJob(d, Options{})
	if err != nil {
		return Result{}, err
	}
	if err = j.quickEstimators(context.Background()); err == nil {
		err = j.thoroughEstimators(context.Background())
	}
	return j.result(err)
}

// PlanSmall is Plan without the standard check and with a given number of shards for
// each root, so that a quick code has shards to test with.
func PlanSmall(d design.Turbo, limit, shards int) ([]byte, int, error) {
	j, err := newJob(d, Options{})
	if err != nil {
		return nil, 0, err
	}
	p := &proof{prover: j.newProver()}
	if err := p.start(context.Background()); err != nil {
		return nil, 0, err
	}
	p.plan(context.Background(), limit)
	for rank := range p.pending.Shards {
		p.pending.Shards[rank] = shards
	}
	plan, err := p.save()
	return plan, p.pending.total(), err
}
