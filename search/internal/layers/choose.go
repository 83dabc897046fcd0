package layers

import (
	"slices"

	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/impulse"
	"github.com/arpsearch/arpsearch/internal/distance/sieve"
	"github.com/arpsearch/arpsearch/internal/kernel"
)

const (
	// testWork and checkWork bound what one test and one check of a layer may
	// take for a member: about 30 ms, and half a second.
	testWork  = 1_500_000
	checkWork = 25_000_000
	// shortBlock is the K up to which exhaustive tests are cheap at any rate.
	shortBlock = 160
)

var exhaustive = Test{Engine: Growth, Inner: growth.Uncapped}

// byCost returns the tests of a problem by rising cost and inner ones, the exhaustive one aside.
func (p *Problem) byCost() (tests []Test) {
	engine := Growth
	if p.sievable() {
		engine = Sieve
	}
	for inner := 0; inner <= sieve.MaxInner; inner += 2 {
		tests = append(tests, Test{Engine: engine, Inner: inner})
	}
	return tests
}

// QuickTests returns the cheapest tests that tell a good layout from a bad one.
func (p *Problem) QuickTests() []Test {
	if p.K() <= shortBlock {
		return []Test{exhaustive}
	}
	return p.byCost()[:1]
}

// LeastTests returns the tests to use when there is no time to choose.
func (p *Problem) LeastTests() []Test {
	if p.K() <= shortBlock {
		return []Test{exhaustive}
	}
	return p.byCost()[:2]
}

// ChooseTests tries the tests on a complete interleaver, and returns those that
// the limits leave cheap enough for every placement. The first two always are.
func (b *Builder) ChooseTests() []Test {
	byCost := b.problem.byCost()
	tests := byCost[:1:1]
	if b.k <= shortBlock {
		return append(tests, exhaustive)
	}
	complete := b.probe(exhaustive, testWork)
	for _, test := range byCost[1:] {
		// A test is of no use unless it is well cheaper than the exhaustive one.
		needed := test.Inner == 2 && complete == unlimited
		if !needed && b.probe(test, min(testWork/2, complete/6)) == unlimited {
			break
		}
		tests = append(tests, test)
	}
	switch {
	case complete != unlimited:
		return append(tests, exhaustive)
	case b.problem.terminated() && b.problem.sievable():
		return append(tests, Test{Engine: Growth})
	}
	return tests
}

// ChooseChecks returns the checks that complete the builder's tests, as far as
// they are affordable, and the work that they take on one layer of one member.
func (b *Builder) ChooseChecks() (checks []Test, work int64) {
	if slices.Contains(b.Tests, exhaustive) {
		return nil, 0
	}
	byCost := b.problem.byCost()
	if next := slices.IndexFunc(byCost, func(t Test) bool { return !slices.Contains(b.Tests, t) }); next >= 0 {
		// The form that prunes most tells what the others would cost: each about 2.5 times more.
		check := byCost[next]
		if check.Engine == Sieve {
			check.ExtraSurcharge = 2
		}
		if cost := b.probe(check, checkWork); cost != unlimited {
			for work = cost; check.ExtraSurcharge > 0 && 3*work <= checkWork; work = 5 * work / 2 {
				check.ExtraSurcharge--
			}
			checks = append(checks, check)
		}
	}
	// The exhaustive test costs several times as much again.
	if len(b.Tests) == len(byCost) || checks != nil && work < checkWork/8 {
		if complete := b.probe(exhaustive, checkWork/2); complete != unlimited {
			return append(checks, exhaustive), work + complete
		}
	}
	if b.problem.terminated() && b.problem.sievable() {
		checks = append(checks, Test{Engine: Growth, Inner: 2})
	}
	return append(checks, Test{Engine: Impulses}), work + int64(impulse.Budget(b.k)/b.q/kernel.Lanes*b.k)*impulseWork
}

// probe returns the mean work of a test on three sample layers, or unlimited if that passes
// most. It leaves the builder's list as it was.
func (b *Builder) probe(test Test, most int64) int64 {
	if b.ctx.Err() != nil {
		return unlimited // before it makes a table, which cannot be interrupted
	}
	words, budget, start := slices.Clone(b.words), b.Budget, b.Work
	defer func() { b.words, b.Budget = words, budget }()
	runs := int64(0)
	for _, layer := range []int{0, b.q / 3, 2 * b.q / 3} {
		for member, limit := range b.limits {
			runs++
			b.words, b.spent, b.allowance = nil, 0, unlimited
			b.Budget = start + most*runs
			b.run(test, member, layer, limit)
			if b.stopped() {
				return unlimited
			}
		}
		if b.Work-start > testWork {
			break
		}
	}
	return (b.Work - start) / runs
}
