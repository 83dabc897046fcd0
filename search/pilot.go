package search

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/search/internal/layers"
)

// The random streams of a search.
const (
	raceStream = iota
	aimStream
	shardStream
	lapStream
	varyStream
)

const (
	// finalSetups is the number that go from the race on to the real tests.
	finalSetups = 3
	// closeReach is how far behind the best a setup may be and still get shards:
	// about 5% of the distance, since a reach is its logarithm.
	closeReach = 0.05
	// A greedy build that leaves enoughWords light codewords has found a limit worth aiming at.
	enoughWords = 3
	// buildWork bounds one build of the pilot, for each member.
	buildWork = 200_000_000
	// tinyBlock is the K up to which the pilot can afford repairs.
	tinyBlock = 160
	// leastShard is the least size of a shard, about half a second.
	leastShard = 20_000_000
)

// A climb raises a limit by one of so many parts of itself at a time.
const coarseSteps, middleSteps, fineSteps = 6, 16, 24

// hurried reports whether there is too little time to weigh many setups.
// A budget promises the same plan on every machine, so it takes no short cut unasked.
func (o Options) hurried() bool { return o.Budget == 0 && o.Time > 0 && o.Time < driver.HurriedBelow }

// starters returns the setups for the pilot to choose among, the usual one first.
func (o Options) starters(ctx context.Context, run *driver.Run) (setups []*setup, err error) {
	run.Report("choosing masks", nil)
	if o.Rates != nil {
		return o.dropInSetups(), nil
	}
	// Distance favours the most states. Of those it takes the usual polynomials.
	byMemory := func(a, b design.Component) int { return a.Memory() - b.Memory() }
	families, err := o.with(slices.MaxFunc(o.components(), byMemory)).families(ctx, run.Planning)
	if err != nil {
		return nil, err
	}
	for _, f := range families {
		setups = append(setups, o.setups(f)...)
	}
	if setups == nil {
		return nil, errNoMasks
	}
	return setups, nil
}

// pilot chooses the setups of a search, best first, and how high each aims. It has
// half of the time, and makes do with what it knows by then.
//
// A greedy build costs little, and the weight up to which it avoids all codewords
// foretells what a shard will reach. So the pilot races all setups under the cheapest
// test, and climbs again with the best few under the tests that shards will use.
func (o Options) pilot(ctx context.Context, run *driver.Run, setups []*setup, hasDesign bool) []*setup {
	// rank runs a trial on each setup, and sorts them by their reach.
	rank := func(ctx context.Context, stage string, stream uint64, trial func(*setup, context.Context, *rand.Rand)) {
		o.tryEach(ctx, run, setups, stage, stream, trial)
		slices.SortStableFunc(setups, func(a, b *setup) int { return cmp.Compare(b.Reach, a.Reach) })
	}
	first := setups[0]
	rank(run.Planning, "trying masks and periods", raceStream, (*setup).race)
	if run.Planning.Err() != nil {
		// An unfinished race ranks nothing, but the shards need limits to aim at. Where the
		// check alone will outlast the time, a design worth checking may take half as long.
		end, _ := run.InTime.Deadline()
		allowed := time.Until(end)
		if !hasDesign {
			allowed = max(allowed, driver.CheckTime(o.K, len(first.Masks), run.Workers)/2)
		}
		racing, stop := context.WithTimeout(ctx, allowed)
		defer stop()
		setups = []*setup{first}
		rank(racing, "trying the first masks", raceStream, (*setup).race)
	}
	count := finalSetups
	switch {
	case o.hurried():
		count = 1
	case o.K <= tinyBlock && len(setups[0].Masks) == 1:
		// A greedy build says little of what repairs can do with a larger Q.
		setups = bestOfEach(setups, func(a, b *setup) bool { return len(a.ClassMap) == len(b.ClassMap) })
		count = len(setups)
	}
	setups = setups[:min(len(setups), count)]
	rank(run.Planning, "choosing how high to aim", aimStream, (*setup).aim)
	best := setups[0].Reach
	setups = slices.DeleteFunc(setups, func(su *setup) bool { return su.Reach < best-closeReach })
	rank(run.Planning, "choosing tests", aimStream, (*setup).chooseTests)
	return setups
}

// tryEach runs a trial on each setup. Even without time, each must run to leave its setup usable.
func (o Options) tryEach(ctx context.Context, run *driver.Run, setups []*setup, stage string, stream uint64,
	trial func(*setup, context.Context, *rand.Rand),
) {
	run.Report(stage, nil)
	// None can fail.
	_, _ = shard.Job[*setup]{
		End: len(setups), Workers: run.Workers,
		Run: func(_ context.Context, _, i int) (*setup, error) {
			trial(setups[i], ctx, rng.New(o.Seed, stream, uint64(i)))
			setups[i].problem.Forget()
			return setups[i], nil
		},
		Fold: func(i int, _ *setup) (bool, error) {
			run.Report(fmt.Sprintf("%s, %d of %d", stage, i+1, len(setups)), nil)
			return false, nil
		},
	}.Do(context.WithoutCancel(ctx))
}

// bestOfEach keeps the first of each kind of setup.
func bestOfEach(setups []*setup, same func(a, b *setup) bool) (kept []*setup) {
	for _, su := range setups {
		if !slices.ContainsFunc(kept, func(have *setup) bool { return same(have, su) }) {
			kept = append(kept, su)
		}
	}
	return kept
}

// race finds how far the cheapest tests let a setup go.
func (su *setup) race(ctx context.Context, random *rand.Rand) {
	su.Limits, su.Tests = slices.Repeat([]int{1}, len(su.Masks)), su.problem.QuickTests()
	su.climb(ctx, random, coarseSteps)
	su.climb(ctx, random, fineSteps)
}

// aim chooses the real tests, and finds how far those let a setup go.
func (su *setup) aim(ctx context.Context, random *rand.Rand) {
	// They find more codewords than the race's, so the climb starts below its limits.
	const startPercent = 85
	for member, limit := range su.Limits {
		su.Limits[member] = max(1, limit*startPercent/100)
	}
	if b := su.trial(ctx, random); b != nil {
		su.Tests = b.ChooseTests()
		// Dearer tests would change the ranking of the setups little.
		if len(su.Tests) > 2 && su.problem.K() >= longBlock {
			su.Tests = su.Tests[:2]
		}
	}
	su.last, su.Work = su.climb(ctx, random, middleSteps)
	if k := su.problem.K(); k <= tinyBlock && su.last != nil {
		su.last.Budget = su.last.Work + leastShard/2
		best, _ := su.last.Improve()
		// A larger Q multiplies the codewords of one coincidence by less.
		for i := range best.Figures {
			best.Figures[i].Multiplicity *= int64(len(su.ClassMap))
		}
		su.Reach = layers.Score(best.Figures, k)
	}
}

// chooseTests chooses the tests and checks for the limits, and the size of the shards.
func (su *setup) chooseTests(context.Context, *rand.Rand) {
	var checkWork int64
	if b := su.last; b != nil {
		b.Tests = b.ChooseTests()
		su.Tests = b.Tests
		su.Checks, checkWork = b.ChooseChecks()
	} else {
		su.Tests = su.problem.LeastTests()
	}
	// The smallest shard pays for three builds, and for checks of a quarter of the layers.
	su.last, su.Work = nil, max(leastShard, 3*su.Work+checkWork*int64(len(su.ClassMap)*len(su.Masks))/4)
}

// trial is one greedy build at the limits, or nil if that fails.
func (su *setup) trial(ctx context.Context, random *rand.Rand) *layers.Builder {
	return su.build(ctx, layers.Settings{Tests: su.Tests, Budget: buildWork * int64(len(su.Masks))}, random)
}

// climb raises each limit by about 1/parts of itself at a time, until a greedy build
// leaves a few codewords. It leaves the limits there, or for coarse steps at the
// last one before, and returns the last build with its work.
func (su *setup) climb(ctx context.Context, random *rand.Rand, parts int) (last *layers.Builder, work int64) {
	// The count of light codewords grows about as this power of the limit.
	const spectrumPower = 20
	easy := slices.Clone(su.Limits)
	su.Reach = math.Inf(-1)
	for raised := true; raised; {
		b := su.trial(ctx, random)
		if b == nil {
			su.Limits = easy
			break
		}
		last, work = b, b.Work
		raised, su.Reach = false, 0
		for member, words := range b.Words() {
			limit := su.Limits[member]
			reach := portable.Log(float64(limit)) - portable.Log(float64(1+words))/spectrumPower
			su.Reach += reach / float64(len(easy))
			if words < enoughWords && limit < layers.MaxLimit {
				easy[member], raised = limit, true
				su.Limits[member] = min(limit+max(1, limit/parts), layers.MaxLimit)
			}
		}
	}
	if parts == coarseSteps {
		su.Limits = easy
	}
	su.Reach = max(su.Reach, -1) // JSON has no infinity
	return last, work
}
