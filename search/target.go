package search

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/search/race"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
)

// racingVersion is the version of a racing state. One of version 1 that has a target
// BLER ranks by a prediction, and goes on as it began.
const racingVersion = 2

const (
	// leastContenders stay in the race however few designs are wanted, since a leader may fall back.
	leastContenders = 5
	// finalLaps is how many times its shard's laps a contender may get.
	finalLaps = 4
)

// racing is the search for the least Eb/N0 at a target BLER, as a driver.System.
type racing struct {
	driver.Position
	plan
	// Contenders is the best of the judged shards, best first.
	Contenders []contender `json:"contenders"`

	options *Options
	// measureTime is a guess at how long the figure of one design takes.
	measureTime time.Duration
}

// contender is a shard's winner with its laps. It has Records once it is checked.
type contender struct {
	finalist
	*race.Entrant
}

// raced is the result of a shard: its winner, with the laps that it has run.
type raced struct {
	outcome
	Tallies []race.Tally `json:"tallies,omitempty"`
}

func newRacing(o *Options) *racing {
	return &racing{Position: driver.Position{Version: racingVersion}, options: o}
}

// races reports whether a search is for a target BLER, from its saved state if it has one.
func (s Settings) races(state []byte) bool {
	if state == nil {
		return s.TargetBLER > 0
	}
	var at driver.Position
	return json.Unmarshal(state, &at) == nil && at.Version == racingVersion
}

func (s Settings) goal() race.Goal {
	return race.Goal{K: cmp.Or(s.packetK, s.K), BLER: s.TargetBLER, Link: s.Link}
}

// race returns the race that all shards share, so that all see the same noise.
func (p *plan) race(workers int) race.Race {
	s := p.Settings
	return race.Race{Goal: s.goal(), Marks: p.Marks, Seed: rng.Key(s.Seed, lapStream), Workers: workers}
}

// codes returns the members that are raced, with an interleaver.
func (su *setup) codes(il design.Interleaver) []design.Design { return racedOf(su.designs(il)) }

// racedOf returns the members that are raced. Of a large family the two ends and the middle stand for all.
func racedOf[Member any](members []Member) []Member {
	const few = 5
	if n := len(members); n > few {
		return []Member{members[0], members[n/2], members[n-1]}
	}
	return members
}

func (r *racing) Restore(context.Context, *driver.Run) error {
	if err := r.restore(r.options); err != nil {
		return err
	}
	if r.Settings.TargetBLER == 0 ||
		slices.ContainsFunc(r.Marks, func(m race.Mark) bool { return m.Slope <= 0 }) ||
		slices.ContainsFunc(r.Setups, func(su *setup) bool { return len(su.codes(identity)) != len(r.Marks) }) {
		return driver.ErrDamaged
	}
	for _, c := range r.Contenders {
		if len(c.Records) == 0 || c.Entrant == nil || !r.soundTallies(c.Tallies) || c.Setup < 0 || c.Setup >= len(r.Setups) {
			return driver.ErrDamaged
		}
		code, ok := system.Turbo(c.Records[0].Design, system.Contains)
		if !ok || code.K != r.Settings.K {
			return driver.ErrDamaged
		}
		c.Codes = r.Setups[c.Setup].codes(code.Interleaver)
		found := racedOf(c.distances())
		if len(found) != len(c.Codes) {
			return driver.ErrDamaged
		}
		r.race(1).Know(c.Entrant, found) // a saved tally may lack the charge
	}
	return nil
}

func (r *racing) soundTallies(tallies []race.Tally) bool {
	return len(tallies) == len(r.Marks) &&
		!slices.ContainsFunc(tallies, func(t race.Tally) bool { return t.Laps != tallies[0].Laps || t.Laps < 0 || min(t.Sum, t.Known) < 0 })
}

func (r *racing) Sound(shard int, out raced) bool {
	return r.plan.Sound(shard, out.outcome) && (out.Candidate == nil || r.soundTallies(out.Tallies))
}

// Judge races a shard's winner against the best so far, and checks it if it stays among them.
func (r *racing) Judge(run *driver.Run, out raced) ([]metrics.Record, error) {
	laps := run.InTime
	if end, timed := laps.Deadline(); timed {
		var stop func()
		laps, stop = context.WithDeadline(laps, end.Add(-r.Reserve(run)))
		defer stop()
	}
	contenders, found, err := r.admit(laps, run, r.Contenders, out, finalLaps*r.heatOf(out.Shard).lastLaps())
	if err == nil {
		r.Contenders = contenders
	}
	return found, err
}

// admit returns the best of the contenders and an outcome after up to so many laps,
// and the outcome's records if it was checked, even if it then fails. It leaves its arguments as they were.
func (r *racing) admit(ctx context.Context, run *driver.Run, before []contender, out raced, laps int,
) (contenders []contender, found []metrics.Record, err error) {
	if out.Candidate == nil || !r.Settings.meets(out.Candidate) {
		return before, nil, nil
	}
	su, il := r.Setups[out.Setup], out.Candidate.Interleaver
	newcomer := contender{finalist{Key: su.key(il) + su.Component.Feedback.String()}, race.Enter(su.codes(il))}
	for _, g := range su.Component.Feedforward {
		newcomer.Key += "/" + g.String()
	}
	if slices.ContainsFunc(before, func(c contender) bool { return c.Key == newcomer.Key }) {
		return before, nil, nil
	}
	copy(newcomer.Tallies, out.Tallies)
	contenders = append(slices.Clone(before), newcomer)
	entrants := make([]*race.Entrant, len(contenders))
	for i, c := range contenders {
		entrants[i] = new(*c.Entrant)
		contenders[i].Entrant = entrants[i]
	}
	final, places := r.race(run.Workers), max(r.Settings.Keep, leastContenders)
	settle := func() (err error) {
		if len(before) > 0 {
			err = final.Settle(ctx, entrants, laps)
		}
		slices.SortStableFunc(contenders, func(a, b contender) int { return final.Compare(a.Entrant, b.Entrant) })
		return err
	}
	if err := settle(); err != nil {
		return before, nil, err
	}
	if i := slices.IndexFunc(contenders, func(c contender) bool { return c.Records == nil }); i < places {
		f, err := r.check(run.Checking(len(before) == 0), out.outcome, run.Workers)
		if err != nil {
			return before, nil, err
		}
		f.Key = newcomer.Key
		contenders[i].finalist, found = f, f.Records
		// The check can find codewords that put it back among the others.
		final.Know(contenders[i].Entrant, racedOf(f.distances()))
		// A checked design is worth more than the last laps, unless a budget promises a repeatable order.
		if err := settle(); err != nil && (r.options.Budget > 0 || !driver.Stopped(err)) {
			return before, found, err
		}
	}
	return contenders[:min(len(contenders), places)], found, nil
}

func (r *racing) Standing() (string, []metrics.Record) {
	if len(r.Contenders) == 0 {
		return "racing", nil
	}
	return "racing", r.Contenders[0].Records
}

// Reserve is the time to measure the winner, and if that is little, the others too.
func (r *racing) Reserve(run *driver.Run) time.Duration {
	su := r.Setups[0]
	if r.measureTime == 0 {
		code := su.codes(identity)[0]
		r.measureTime = r.Settings.goal().NeededTime(run.InTime, code, run.Workers)
	}
	// A runner-up is measured roughly, in about half the time.
	winner := time.Duration(len(su.designs(identity))) * r.measureTime
	all := winner * time.Duration(r.Settings.Keep+1) / 2
	return min(max(winner, min(all, run.Time/4)), run.Time/2)
}

// Finish measures the best contenders on fresh noise. They keep the order of the race:
// sorting by the new figures would again put the luckiest first.
func (r *racing) Finish(ctx context.Context, run *driver.Run, whole, cut shard.Results[raced],
) (records []metrics.Record, err error) {
	contenders, err := r.withUnjudged(ctx, run, whole, cut)
	for place, c := range contenders[:min(len(contenders), r.Settings.Keep)] {
		measured := slices.Clone(c.Records)
		for i := 0; i < len(measured) && err == nil; i++ {
			run.Report("measuring the best on fresh noise", contenders[0].Records)
			goal := r.Settings.goal()
			measured[i].Needed, err = goal.Needed(run.InTime, measured[i].Design, r.Settings.Seed, run.Workers, place > 0)
		}
		if place > 0 && !measured[0].Needed.Known() {
			break
		}
		records = append(records, measured...)
		if failure := run.Store(measured); failure != nil {
			return records, failure
		}
	}
	if driver.Stopped(err) {
		err = nil
	}
	return records, err
}

// withUnjudged returns the contenders, with the best outcome that was not judged if that leads them.
func (r *racing) withUnjudged(ctx context.Context, run *driver.Run, whole, cut shard.Results[raced],
) ([]contender, error) {
	// An interleaver to improve that has run no lap cannot have been beaten.
	unraced := r.Settings.Start != nil && len(r.Contenders) > 0 && r.Contenders[0].Laps() == 0
	if run.Spent() || unraced {
		return r.Contenders, nil
	}
	var rest []raced
	for _, out := range whole {
		rest = append(rest, out)
	}
	for _, out := range cut {
		out.unrepeatable = true
		rest = append(rest, out)
	}
	rest = slices.DeleteFunc(rest, func(out raced) bool { return out.Candidate == nil })
	if len(rest) == 0 && len(r.Contenders) == 0 && ctx.Err() == nil {
		run.Report("building a first design", nil)
		rest = []raced{{r.firstBuild(ctx), make([]race.Tally, len(r.Marks))}}
	}
	if len(rest) == 0 {
		return r.Contenders, nil
	}
	compare := func(a, b []race.Tally) int {
		return r.race(1).Compare(&race.Entrant{Tallies: a}, &race.Entrant{Tallies: b})
	}
	best := slices.MinFunc(rest, func(a, b raced) int { return compare(a.Tallies, b.Tallies) })
	if len(r.Contenders) > 0 && compare(best.Tallies, r.Contenders[0].Tallies) >= 0 {
		return r.Contenders, nil
	}
	contenders, _, err := r.admit(ctx, run, r.Contenders, best, 0)
	if run.Budget == 0 {
		r.Contenders = contenders
	}
	return contenders, err
}
