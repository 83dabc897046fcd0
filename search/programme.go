package search

import "github.com/arpsearch/arpsearch/internal/search/race"

// programme is the trials of setups: what they race for, and in which rounds.
type programme struct {
	goal race.Goal
	// eased says that the goal is a higher error rate than the search's own.
	eased  bool
	rounds []round
	// aimingLaps is the laps of each step towards the marks.
	aimingLaps int
	// closeDB is how much more than the best a setup may need and still get shards.
	closeDB float64
}

// round is one round of the trials. The best of the round before stay, some variations
// of the leaders join them, and each builds some interleavers, which each run some laps.
type round struct{ stay, join, builds, laps int }

const (
	// dearAimingLaps place a mark within a factor of about 2.
	dearAimingLaps = 2
	// roughDB and fineDB are about twice the noise between two finalists of the trials.
	roughDB, fineDB = 0.1, 0.02
)

// programme returns the trials that a search can afford. Their rounds take about the
// same work each: together a tenth to a third of a search of some minutes.
func (s Settings) programme() programme {
	p := programme{goal: s.goal(), aimingLaps: dearAimingLaps, closeDB: roughDB}
	easier, laps, eases := p.goal.Easier()
	switch {
	case !p.goal.Dear():
		p.rounds = []round{{stay: 32, builds: 1, laps: 2}, {12, 3, 2, 2}, {6, 2, 4, 2}}
		p.aimingLaps *= 2
	// Among the rates of a family or a drop-in, the highest may be on their floors.
	case eases && !s.isFamily() && s.Rates == nil:
		p = programme{goal: easier, eased: true, aimingLaps: laps, closeDB: fineDB}
		p.rounds = []round{{stay: 24, builds: 1, laps: laps}, {8, 3, 1, 2 * laps}, {4, 2, 2, 2 * laps}}
	default:
		p.rounds = []round{{stay: 12, builds: 1, laps: 1}, {4, 4, 1, 1}, {3, 2, 2, 1}}
	}
	return p
}
