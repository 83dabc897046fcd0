package distance

import "context"

// EstimatorsAlone is Check without its exhaustive passes, which would settle any
// code that is small enough to test against. Of a precoded code it runs only the impulses.
func EstimatorsAlone(ctx context.Context, e Enumerator) (Result, error) {
	m, err := newMeasurement(e, Options{})
	if err != nil {
		return Result{}, err
	}
	switch e := e.(type) {
	case *turboCode:
		err = m.inTurn(
			func() error { return e.quickEstimators(ctx, m) },
			func() error { return e.thoroughEstimators(ctx, m) },
		)
	case *precodedCode:
		impulses := func() error { return e.impulses(ctx, m) }
		err = m.inTurn(impulses, impulses) // The first round sets the scale.
	}
	return m.result(err)
}

var NearestPeriodic = nearestPeriodic

// PlanSmall is Plan without the standard check and with a given number of shards for
// each root, so that a quick code has shards to test with. It takes the window if the code allows it.
func PlanSmall(ctx context.Context, e Enumerator, terms, limit, shards, window int) ([]byte, int, error) {
	m, err := newMeasurement(e, Options{Terms: terms})
	if err == nil {
		err = m.exhaustivePass(ctx, 0, firstSteps)
	}
	if err != nil {
		return nil, 0, err
	}
	m.Tuned = true
	if m.useWindow(m.Roots, window) {
		m.Window = window
	}
	m.plan(ctx, limit)
	for rank := range m.Pending.Shards {
		m.Pending.Shards[rank] = shards
	}
	plan, err := m.save()
	return plan, m.Pending.total(), err
}

// PlanTuned is Plan without the standard check, and tuned however little that takes.
func PlanTuned(ctx context.Context, e Enumerator, limit int) ([]byte, error) {
	const budget = 200_000
	m, err := newMeasurement(e, Options{})
	if err == nil {
		err = m.inTurn(
			func() error { return m.exhaustivePass(ctx, 0, firstSteps) },
			func() error { return m.exhaustivePasses(ctx, history.within, budget) },
		)
	}
	if err != nil {
		return nil, err
	}
	m.tune(ctx, e.(tuner))
	m.plan(ctx, limit)
	return m.save()
}
