package race

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/shard"
)

// Mark is the Eb/N0 in dB at which a code is raced, and by how much ln BLER falls
// in a dB there.
type Mark struct {
	EbN0  float64 `json:"ebn0_db"`
	Slope float64 `json:"slope"`
	// Bar, if set, is the Eb/N0 that the code in use needs, which its successor should not pass.
	Bar *float64 `json:"bar_db,omitempty"`
}

// lossFactor is how many times more a dB above a bar counts. A code that loses at one of five
// rates must then gain as much at each of the others.
const lossFactor = 4

// Entrant is one interleaver, in a code for each mark of a race.
type Entrant struct {
	Codes   []design.Design `json:"-"`
	Tallies []Tally         `json:"tallies"`
}

// Enter returns an entrant that has run no lap.
func Enter(codes []design.Design) *Entrant { return &Entrant{codes, make([]Tally, len(codes))} }

// Laps returns the laps that each of its codes has run.
func (e *Entrant) Laps() int { return e.Tallies[len(e.Tallies)-1].Laps }

// DrawFailure returns the wrong bits of a failure that the entrant's laps have met, the
// likelier the sooner, or nil if they have named none.
func (e *Entrant) DrawFailure(random *rand.Rand) (ones []int32) {
	total := 0.0
	for _, t := range e.Tallies {
		for _, f := range t.Failures {
			total += f.BLER
			if random.Float64()*total < f.BLER {
				ones = f.Ones
			}
		}
	}
	return ones
}

// Race compares entrants at some marks. Its results depend on its seed, and not on Workers.
type Race struct {
	Goal
	Marks   []Mark
	Seed    uint64
	Workers int
}

// Needs returns the Eb/N0 that an entrant seems to need, as a mean over its codes, and
// the standard error of that. A loss against a bar is magnified. Without a lap it is +Inf.
func (r Race) Needs(e *Entrant) (db, uncertainty float64) {
	if e.Laps() == 0 {
		return math.Inf(1), 0
	}
	codes := float64(len(r.Marks))
	for i, m := range r.Marks {
		needs := m.EbN0 + r.beyond(m, e.Tallies[i])
		if m.Bar != nil && needs > *m.Bar {
			needs = *m.Bar + float64(lossFactor*(needs-*m.Bar))
		}
		db += needs / codes
		uncertainty += r.lapSpread() / m.Slope / codes
	}
	return db, uncertainty / math.Sqrt(codes*float64(e.Laps()))
}

// beyond returns the dB that a code seems to need beyond its mark.
func (g Goal) beyond(m Mark, t Tally) float64 { return portable.Log(g.rate(t)/g.BLER) / m.Slope }

// Compare puts first the entrant that needs less, after a standard error is added to
// each. So a few lucky laps do not beat many good ones.
func (r Race) Compare(a, b *Entrant) int {
	x, dx := r.Needs(a)
	y, dy := r.Needs(b)
	return cmp.Compare(x+dx, y+dy)
}

// Run brings the entrants to so many laps. When ctx ends, some have run and others not.
func (r Race) Run(ctx context.Context, entrants []*Entrant, laps int) error {
	_, err := shard.Job[struct{}]{
		End: len(entrants), Workers: r.Workers,
		Run: func(ctx context.Context, _, i int) (none struct{}, err error) {
			e, tallies := entrants[i], slices.Clone(entrants[i].Tallies)
			for j, m := range r.Marks {
				if err := r.run(ctx, e.Codes[j], m.EbN0, r.Seed, &tallies[j], laps); err != nil {
					return none, err
				}
			}
			e.Tallies = tallies
			return none, nil
		},
	}.Do(ctx)
	return err
}

// Halve runs so many laps, and then twice as many in all with the better half, until two
// are left (successive halving: Karnin, Koren and Somekh, 2013). It returns the winner,
// or the leader when ctx ends.
func (r Race) Halve(ctx context.Context, entrants []*Entrant, laps int) (*Entrant, error) {
	for left := slices.Clone(entrants); ; laps *= 2 {
		err := r.Run(ctx, left, laps)
		slices.SortStableFunc(left, r.Compare)
		if err != nil || len(left) <= 2 {
			return left[0], err
		}
		left = left[:(len(left)+1)/2]
	}
}

// Settle doubles the laps of each entrant that is within a standard error of the
// leader, up to most.
func (r Race) Settle(ctx context.Context, entrants []*Entrant, most int) error {
	for {
		best, _ := r.Needs(slices.MinFunc(entrants, r.Compare))
		open := slices.DeleteFunc(slices.Clone(entrants), func(e *Entrant) bool {
			db, uncertainty := r.Needs(e)
			return e.Laps() >= most || e.Laps() > 0 && db-uncertainty > best
		})
		if len(open) == 0 {
			return nil
		}
		fewest := slices.MinFunc(open, func(a, b *Entrant) int { return a.Laps() - b.Laps() }).Laps()
		if err := r.Run(ctx, open, min(max(2*fewest, 2), most)); err != nil {
			return err
		}
	}
}
