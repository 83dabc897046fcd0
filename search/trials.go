package search

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/search/race"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/search/internal/layers"
)

// trialWork is the repair of an interleaver in a trial, about 50 ms.
const trialWork = 2_500_000

// trial is a setup with what its interleavers have needed.
type trial struct {
	*setup
	// builds is the entrants of its last round, best first, and total adds up their dB.
	builds []*race.Entrant
	total  float64
}

// needs returns the mean over the builds, or +Inf.
func (t *trial) needs() float64 {
	if len(t.builds) == 0 {
		return math.Inf(1)
	}
	return t.total / float64(len(t.builds))
}

// Plan chooses the setups by the Eb/N0 that their interleavers need. It has half of
// the time, and makes do with what it knows by then.
func (r *racing) Plan(ctx context.Context, run *driver.Run) error {
	o := r.options
	r.Settings, r.PacketK = o.Settings, o.packetK
	card := o.programme()
	run.Report("choosing masks", nil)
	field, err := o.field(ctx, run.Planning, run.Workers, card.rounds[0].stay)
	if err != nil {
		return err
	}
	run.Report("finding the Eb/N0 to race at", nil)
	codes := r.firstCodes(ctx, run.Planning, field)
	if codes == nil {
		return cmp.Or(ctx.Err(), ErrNothingFound)
	}
	if err := r.setMarks(ctx, run, card, codes); err != nil {
		return err
	}
	trials := make([]*trial, len(field))
	for i, su := range field {
		trials[i] = &trial{setup: su}
	}
	for number, round := range card.rounds {
		if trials = r.entering(trials, number, round); len(trials) == 1 || run.Planning.Err() != nil {
			break
		}
		if err := r.runRound(run, card, trials, number); err != nil && !driver.Stopped(err) {
			return err
		}
	}
	if card.eased {
		if trials, err = r.backToTarget(run.Planning, run.Workers, trials, codes[0]); err != nil && !driver.Stopped(err) {
			return err
		}
	}
	for _, t := range trials[:min(len(trials), finalSetups)] {
		if t == trials[0] || t.needs() < trials[0].needs()+card.closeDB {
			r.Setups = append(r.Setups, t.setup)
		}
	}
	r.Hurried = o.hurried() || run.Planning.Err() != nil
	o.tryEach(run.Planning, run, r.Setups, "choosing how high to aim", aimStream, (*setup).aim)
	o.tryEach(run.Planning, run, r.Setups, "choosing tests", aimStream, (*setup).chooseTests)
	if o.Start != nil && ctx.Err() == nil {
		return r.startFrom(ctx, run)
	}
	return ctx.Err()
}

// firstCodes returns the members of a setup that gives an interleaver, or nil. It moves that
// setup to the head of the field, which is all that a search keeps if it has no time for trials.
func (r *racing) firstCodes(ctx, planning context.Context, field []*setup) []design.Design {
	// If so many fail, the user's constraints are the likely cause.
	const mostTried = 4
	// Under a high span, all builds with a fixed class map may meet dead ends.
	others := preferring(field[1:], func(su *setup) bool { return su.FreeMap })
	tried := slices.Concat(field[:1], others[:min(len(others), mostTried-1)])
	random := rng.New(r.Settings.Seed, raceStream)
	for _, su := range tried {
		su.warmUp(planning, random)
		if c := su.propose(ctx, r.Settings, trialWork, random); c != nil {
			place := slices.Index(field, su)
			field[0], field[place] = su, field[0]
			return su.codes(c.Interleaver)
		}
		if ctx.Err() != nil {
			break
		}
	}
	return nil
}

// setMarks finds the marks with the codes of one interleaver. Without time, they are guesses.
func (r *racing) setMarks(ctx context.Context, run *driver.Run, card programme, codes []design.Design) error {
	trials, laps := r.race(1), card.aimingLaps
	trials.Goal = card.goal
	r.Marks = make([]race.Mark, len(codes))
	_, err := shard.Job[struct{}]{
		End: len(codes), Workers: run.Workers,
		Run: func(ctx context.Context, _, i int) (none struct{}, err error) {
			if r.Marks[i], err = trials.Guess(ctx, codes[i], trials.Seed); err != nil {
				return none, err
			}
			r.Marks[i], err = trials.Aim(run.Planning, codes[i], r.Marks[i], trials.Seed, laps)
			if lte, ok := r.Settings.replaced(codes[i]); ok && err == nil {
				// Every entrant is judged by the bar, so it gets more laps than any of them.
				var bar race.Mark
				if bar, err = trials.Aim(run.Planning, lte, r.Marks[i], trials.Seed, 2*laps); err == nil {
					r.Marks[i].Bar = &bar.EbN0
				}
			}
			if driver.Stopped(err) {
				err = nil
			}
			return none, err
		},
	}.Do(ctx)
	return err
}

// warmUp gives a setup the limits and tests for a trial, unless it has them.
func (su *setup) warmUp(ctx context.Context, random *rand.Rand) {
	if su.Limits == nil {
		su.race(ctx, random)
		su.Tests, su.Work = su.problem.LeastTests(), leastShard
	}
}

// entering returns the trials of a round, from those of the round before, best first.
func (r *racing) entering(before []*trial, number int, round round) []*trial {
	const leaders = 2
	trials := slices.Clone(before[:min(len(before), round.stay)])
	random := rng.New(r.Settings.Seed, varyStream, uint64(number))
	for i := range round.join {
		parent := before[i%min(len(before), leaders)]
		if len(parent.builds) == 0 {
			continue
		}
		su := r.options.vary(parent.setup, parent.failure(parent.builds[0], random), random)
		if su != nil && !slices.ContainsFunc(trials, func(t *trial) bool { return t.same(su) }) {
			trials = append(trials, &trial{setup: su})
		}
	}
	return trials
}

// runRound gives each trial some builds, sorts them, and moves the marks to where the better ones meet the target.
func (r *racing) runRound(run *driver.Run, card programme, trials []*trial, number int) error {
	s, heat := r.Settings, r.race(1)
	heat.Goal = card.goal
	builds, laps := card.rounds[number].builds, card.rounds[number].laps
	if !card.eased {
		laps = heat.TrialLaps(laps, number, len(r.Marks))
	}
	before := make([]trial, len(trials))
	for i, t := range trials {
		before[i], *t = *t, trial{setup: t.setup}
	}
	_, err := shard.Job[struct{}]{
		End: len(trials), Workers: run.Workers,
		Run: func(ctx context.Context, _, i int) (none struct{}, err error) {
			t, random, heat := trials[i], rng.New(s.Seed, raceStream, uint64(number), uint64(i)), heat
			defer t.problem.Forget()
			t.warmUp(ctx, random)
			for build := range builds {
				c := t.propose(ctx, s, trialWork, random)
				if c == nil {
					break
				}
				e := r.enter(t.setup, c)
				heat.Seed = rng.Key(s.Seed, lapStream, uint64(number), uint64(build))
				if err := heat.Run(ctx, []*race.Entrant{e}, laps); err != nil {
					return none, err
				}
				db, _ := heat.Needs(e)
				t.total, t.builds = t.total+db, append(t.builds, e)
				slices.SortStableFunc(t.builds, heat.Compare)
			}
			return none, nil
		},
		Fold: func(i int, _ struct{}) (bool, error) {
			run.Report(fmt.Sprintf("trying masks and polynomials, round %d, %d of %d", number+1, i+1, len(trials)), nil)
			return false, nil
		},
	}.Do(run.Planning)
	if err != nil && number > 0 {
		// A round that was cut short says less than the one before it.
		for i, t := range trials {
			*t = before[i]
		}
		return err
	}
	slices.SortStableFunc(trials, func(a, b *trial) int { return cmp.Compare(a.needs(), b.needs()) })
	// The leader's figure is too lucky to aim by.
	var good []*race.Entrant
	for _, t := range trials[:len(trials)/2+1] {
		good = append(good, t.builds...)
	}
	r.Marks = heat.Moved(good)
	return err
}

// startFrom makes the interleaver to improve the first contender, which others must beat.
func (r *racing) startFrom(ctx context.Context, run *driver.Run) (err error) {
	start := raced{outcome: outcome{Candidate: &layers.Candidate{Interleaver: *r.Settings.Start}, unrepeatable: true}}
	if r.Contenders, _, err = r.admit(ctx, run, nil, start, 0); err != nil || len(r.Contenders) == 0 {
		return err
	}
	err = r.race(run.Workers).Run(run.Planning, []*race.Entrant{r.Contenders[0].Entrant}, r.heatOf(0).lastLaps())
	if driver.Stopped(err) {
		return ctx.Err()
	}
	return err
}
